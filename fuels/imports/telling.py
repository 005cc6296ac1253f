"""The notes that say what an import assumed, corrected or left out. They show before saving, and are stored."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import date

from fuels.imports.choices import Choices
from fuels.imports.known import Change, Match
from fuels.imports.rows import Row
from fuels.models import Product
from fuels.sheets import TARGETS, own
from fuels.sheets.results import vocabulary
from lab import days, own_fields
from lab.reading.tables import Table
from lab.reading.tables.cells import column_letter
from standards.findings import Finding, note, term

_MOST_LISTED = 50


def about_row(row: Row, table: Table, match: Match | None) -> Iterator[Finding]:
    for each in row.corrections:
        place = {"cell": each.cell, "column": each.title, "new": each.new}
        yield note("import.corrected", old=each.old, **place) if each.old else note("import.filled_in", **place)
    options = table.columns[0].context.options
    if options.keep_rows and row.number in options.kept_rows:
        yield note("import.kept")
    if match:
        yield note("import.anew" if match.is_same else "import.like", sample=match.sample_number)


def about_choices(table: Table, choices: Choices, is_recalled: bool) -> Iterator[Finding]:
    if dropped := sorted(set(choices.dropped).intersection(table.row_numbers)):
        names = [place_of(table, number) for number in dropped]
        listed = ", ".join(names[:_MOST_LISTED]) + ("…" if names[_MOST_LISTED:] else "")
        is_turned = table.shape == "columns"
        yield note("import.dropped_columns", columns=listed) if is_turned else note("import.dropped", rows=listed)
    if is_recalled:
        yield note("import.recalled")
    for name in ("decimal_mark", "date_order"):
        if answer := choices.options.get(name):
            yield note("import.answered", answer=term(f"table.answer.{answer}"))
    if degrees := choices.options.get("density_temperature"):
        yield note("import.density_temperature", temperature=degrees + " °C" * degrees[-1].isdigit())


def about_known(left_out: Mapping[int, Match]) -> Iterator[Finding]:
    if left_out:
        yield note("import.known", count=len(left_out))
    changes = [(match, change) for match in left_out.values() for change in match.changes]
    yield from (about_change(match, change) for match, change in changes[:_MOST_LISTED])


def about_change(match: Match, change: Change) -> Finding:
    if own.is_own(change.key):
        field = own_fields.defined()[change.key.removeprefix(own_fields.PREFIX)]
        old, new = (f"\u2068{field.shown(text) or '—'}\u2069" for text in (change.old, change.new))
        return note("import.changed", sample=match.sample_number, name=str(field), old=old, new=new)
    if vocabulary.is_result(change.key):
        target = vocabulary.current().targets.get(change.key)
        names = dict(target.result.names) if target else change.key.rpartition(".")[2]
        old, new = (f"\u2068{text or '—'}\u2069" for text in (change.old, change.new))
        return note("import.changed", sample=match.sample_number, name=names, old=old, new=new)
    old, new = _shown(change.old_key, change.old), _shown(change.key, change.new)
    name = term(f"sheet.target.{change.key}")
    return note("import.changed", sample=match.sample_number, name=name, old=old, new=new)


def place_of(table: Table, number: int) -> str:
    """Where a row of the table is in its file, which may have its samples in columns."""
    return column_letter(number - 1) if table.shape == "columns" else str(number)


def _shown(key: str, text: str) -> str:
    if key == "product":
        text = str(Product.objects.filter(pk=text).first() or "")
    elif TARGETS[key].kind in ("date", "moment"):
        with suppress(ValueError):  # a cell with a fault is shown as written
            text = days.show_day(date.fromisoformat(text[:10])) + text[10:]
    if text and TARGETS[key].unit:
        return f"\u2066{text} {TARGETS[key].unit}\u2069"
    return f"\u2068{text or '—'}\u2069"
