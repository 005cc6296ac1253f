"""What an import would register: each row's sample and result, or its faults. Nothing is written."""

import hashlib
import json
from bisect import bisect
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache

from django.utils.translation import gettext as _

from fuels import sheets
from fuels.imports import edits, known, telling
from fuels.imports.checking import Checker
from fuels.imports.choices import Choices
from fuels.imports.rows import ESTIMATE, Plan, Row
from lab.errors import Refused
from lab.reading.matching import Answers
from lab.reading.tables import Column, Options, Table
from lab.services import layouts
from standards.findings import Refusal

__all__ = ["ESTIMATE", "Plan", "Row", "digest", "guessed_mapping", "plan", "read"]

MAX_SAMPLES = 10_000
PROGRESS_ROWS = 500


def read(content: bytes, options: dict[str, str]) -> Table:
    table = _read(bytes(content), Options.from_mapping(options))
    if len(table) > MAX_SAMPLES:
        raise Refusal("file", "table.too_many_rows", rows=MAX_SAMPLES)
    return table


@lru_cache(maxsize=1)
def _read(content: bytes, options: Options) -> Table:
    """The upload, each change on the preview and the import itself all read the same table."""
    return sheets.read_sheet(content, options)


def digest(table: Table) -> str:
    """The same for a table that was saved again in another format, encoding or decimal mark."""

    def plain(text: str) -> str:
        text = text.replace(",", ".")
        return text.rstrip("0").rstrip(".") if "." in text else text

    def written_out(column: Column) -> list[str]:
        with suppress(Refusal):
            if column.kind == "date":
                return [str(day) for day in column.dates().optional()]
        return [plain(text) for text in column.texts]

    cells = [written_out(column) for column in table.columns]
    return hashlib.sha256(json.dumps(cells).encode()).hexdigest()


def guessed_mapping(table: Table, answers: Answers | None = None) -> tuple[sheets.Mapping, dict[str, Refusal]]:
    """A sample takes its class from its product, so a column of classes can only stand in for one of products."""
    mapping, doubts = sheets.guess(table, answers)
    instead = "" if "product" in mapping.values() else "product"
    return {letter: instead if key == "product_class" else key for letter, key in mapping.items()}, doubts


def plan(table: Table, choices: Choices, progress: Callable[[int], object] | None = None) -> Plan:
    """In the lab's time zone and the user's language. A fault of the whole table raises a `Refusal`.

    Without a mapping in `choices`, that includes a doubtful column, unless it has been answered before.
    """
    corrections = edits.corrections_of(table, choices.corrections)
    taken = edits.edited(table, choices.dropped, corrections)
    if not len(taken):
        raise Refused(_("Every row has been left out."))
    mapping, is_recalled = choices.mapping, choices.is_recalled
    if mapping is None:
        recalled = None if choices.options.get("column") else layouts.recall(sheets.SAMPLES, table)
        mapping, doubts = guessed_mapping(taken, recalled)
        is_recalled = bool(recalled and recalled.given)
        if doubts:
            raise next(iter(doubts.values()))

    rows = sheets.read_rows(taken, mapping)
    checker = Checker(taken, mapping, choices)
    result = checker.plan
    result.said = {given.number: checker.said(given, taken) for given in rows}
    by_sample: dict[int, list[edits.Correction]] = defaultdict(list)
    firsts = sorted(result.said)
    for number in corrections.keys() - set(choices.dropped):
        # A row that gives no sample of its own is the second determination of the one above.
        by_sample[firsts[bisect(firsts, number) - 1]] += corrections[number].values()
    if by_sample:
        as_written = edits.edited(table, choices.dropped, {})
        with suppress(Refusal):  # a correction may be what made its column readable
            own = (given for given in sheets.read_rows(as_written, mapping) if given.number in by_sample)
            result.written = {given.number: checker.said(given, as_written) for given in own}
    result.last_row_id = known.last_row_id()
    result.matches = recognise(result)

    left_out = set() if choices.again else result.known.keys() - set(choices.anew)
    for done, given in enumerate(rows):
        if progress and done % PROGRESS_ROWS == 0:
            progress(done)
        if given.number not in left_out:
            row = checker.add(given)
            row.corrections = by_sample.get(given.number, [])
            row.notes += telling.about_row(row, table, result.matches.get(given.number))
    result.notes = [
        *sheets.assumptions(taken, mapping),
        *telling.about_choices(table, choices, is_recalled),
        *telling.about_known({number: result.matches[number] for number in sorted(left_out)}),
    ]
    return result


def recognise(planned: Plan) -> dict[int, known.Match]:
    """A corrected row is also the earlier one that it was written as."""
    matches = known.recognise(list(planned.said.values()))
    if planned.written:
        as_written = known.recognise(list((planned.said | planned.written).values()))
        used = {match.sample_id for match in matches.values() if match.is_same}
        matches |= {
            number: match
            for number, match in as_written.items()
            if number in planned.written and match.is_same and match.sample_id not in used
        }
    return matches
