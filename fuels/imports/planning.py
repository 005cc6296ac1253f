"""What an import would register: each row's sample and result, or its faults. Nothing is written."""

import hashlib
import json
from bisect import bisect
from collections import defaultdict
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from django.utils.translation import gettext as _

from fuels import sheets
from fuels.imports import edits, known, own, results, telling
from fuels.imports.checking import Checker
from fuels.imports.choices import Choices
from fuels.imports.rows import ESTIMATE, Plan, Row
from fuels.kinds import Source
from fuels.sheets import own as own_columns
from fuels.sheets.results import columns, vocabulary
from fuels.sheets.targets import ESTIMATE_NEEDS
from lab.errors import Refused
from lab.reading.matching import Answers, Vocabulary
from lab.reading.tables import Column, Options, Table, read_table
from lab.services import layouts
from standards.findings import Finding, Refusal, note

__all__ = ["ESTIMATE", "Plan", "Row", "digest", "guessed_mapping", "plan", "read"]

MAX_SAMPLES = 10_000
PROGRESS_ROWS = 500


def read(content: bytes, options: dict[str, str]) -> Table:
    table = _read(bytes(content), Options.from_mapping(options), vocabulary.current(), own_columns.vocabulary())
    if len(table) > MAX_SAMPLES:
        raise Refusal("file", "table.too_many_rows", rows=MAX_SAMPLES)
    return table


@lru_cache(maxsize=1)
def _read(content: bytes, options: Options, named: vocabulary.Results, fields: Vocabulary) -> Table:
    """The upload, each change on the preview and the import itself all read the same table."""
    table = sheets.read_sheet(content, options, fields)
    # The results' names help to find the layout only where the properties' have not settled it.
    subjects = {each.subject.key for column in table.columns for each in sheets.SAMPLES.namings(column.heading)}
    if not subjects >= set(ESTIMATE_NEEDS[1:]):
        with suppress(Refusal):
            other = read_table(content, options, recognise=lambda text: named.recognise(text) or fields.recognise(text))
            if len(columns.guess(other).sure) > len(columns.guess(table).sure):
                return other
    return table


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
    mapping, doubts = own.guess(table, answers or Answers.parse(table.columns[0].context.options.column), _with_results)
    instead = "" if "product" in mapping.values() else "product"
    return {letter: instead if key == "product_class" else key for letter, key in mapping.items()}, doubts


def _with_results(table: Table, answers: Answers) -> tuple[sheets.Mapping, dict[str, Refusal]]:
    """The properties choose first, from all but the columns that are plainly the catalogue's."""
    given, told = results.split(dict(answers.given))
    # An answer that is remembered may name a test that has been retired since.
    told = {letter: key if key in vocabulary.current().targets else "" for letter, key in told.items()}
    spare = {column.letter for column in table.columns if columns.is_spare(column)} - answers.given.keys()
    found = columns.guess(table) if spare else None
    hidden = {*told, *(spare & found.sure.keys() if found else ())}
    rest = [column for column in table.columns if column.letter not in hidden]
    mapping, doubts = (
        sheets.guess(replace(table, columns=rest) if hidden else table, Answers(given)) if rest else ({}, {})
    )
    asked = {column.letter for doubt in doubts.values() for column in getattr(doubt, "columns", ())}
    if free := {column.letter for column in table.columns} - {*mapping, *answers.given, *asked}:
        mapping |= (found or columns.guess(table)).mapping(free, told.values())
        named = {} if doubts else columns.properties_by_designation(table, mapping)
        mapping |= {letter: key for letter, key in named.items() if letter in free}
    return mapping | told, doubts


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

    mapping, of_own = own_columns.split({letter: key for letter, key in mapping.items() if key})
    mapping, of_results = results.split(mapping)
    if naming := None if "sample" in mapping.values() else own_columns.naming_column(taken, of_own):
        mapping[naming.letter] = "sample"
    is_bare = not mapping and (of_results or of_own)
    rows = list(map(sheets.SheetRow, taken.row_numbers)) if is_bare else sheets.read_rows(taken, mapping)
    fields = own.OwnColumns(taken, of_own, [row.number for row in rows])
    checker = _checker(taken, mapping, of_results, choices, rows)
    result = checker.plan
    result.said = {given.number: checker.said(given, taken, fields.said(given.number)) for given in rows}
    by_sample: dict[int, list[edits.Correction]] = defaultdict(list)
    firsts = sorted(result.said)
    for number in corrections.keys() - set(choices.dropped):
        # A row that gives no sample of its own is the second determination of the one above.
        by_sample[firsts[bisect(firsts, number) - 1]] += corrections[number].values()
    if by_sample:
        as_written = edits.edited(table, choices.dropped, {})
        with suppress(Refusal):  # a correction may be what made its column readable
            written = sheets.read_rows(as_written, mapping)
            reader = _checker(as_written, mapping, of_results, choices, written) if of_results else checker
            first = own.OwnColumns(as_written, of_own, [row.number for row in written])
            edited = (given for given in written if given.number in by_sample)
            result.written = {each.number: reader.said(each, as_written, first.said(each.number)) for each in edited}
    result.last_row_id = known.last_row_id()
    result.matches = recognise(result)

    left_out = set() if choices.again else result.known.keys() - set(choices.anew)
    for done, given in enumerate(rows):
        if progress and done % PROGRESS_ROWS == 0:
            progress(done)
        if given.number not in left_out:
            row = checker.add(given)
            fields.add(row)
            row.corrections = by_sample.get(given.number, [])
            row.notes += telling.about_row(row, table, result.matches.get(given.number))
    result.notes = [
        *_assumptions(_without(taken, of_own.keys() - mapping.keys()), mapping, of_results, choices),
        *fields.notes(result.rows),
        *([note("import.also_names", column=naming.label)] if naming else []),
        *telling.about_choices(table, choices, is_recalled),
        *telling.about_known({number: result.matches[number] for number in sorted(left_out)}),
    ]
    return result


def _checker(
    table: Table, mapping: sheets.Mapping, of_results: sheets.Mapping, choices: Choices, rows: list[sheets.SheetRow]
) -> Checker:
    if not of_results:
        return Checker(table, mapping, choices)
    has_properties = any(sheets.TARGETS[key].quantity for key in mapping.values())
    firsts = [row.number for row in rows]
    return Checker(table, mapping, choices, results.ResultColumns(table, of_results, choices, firsts, has_properties))


def _without(table: Table, letters: Collection[str]) -> Table:
    return replace(table, columns=[each for each in table.columns if each.letter not in letters]) if letters else table


def _assumptions(table: Table, mapping: sheets.Mapping, of_results: sheets.Mapping, choices: Choices) -> list[Finding]:
    notes = sheets.assumptions(_without(table, of_results), mapping) if mapping else list(table.notes)
    if len(mapping) < len(table.columns):
        notes += columns.assumptions(table, of_results, mapping.keys())
    return notes + [note("import.not_own_results")] * bool(of_results and choices.source != Source.LAB)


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
