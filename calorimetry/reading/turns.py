"""A scanner's log: one reading a row, with its channels taking turns."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from statistics import median

from lab.reading.tables import Column, Table
from standards.findings import Refusal

_MOST_CHANNELS = 20


def by_channel(table: Table) -> dict[str, Table]:
    """A table for each channel's name; or the table itself under no name, where it is not such a log."""
    for label in table.columns if len(table.columns) > 2 else ():
        names = dict.fromkeys(text for text in label.texts if text)
        if not 1 < len(names) <= min(_MOST_CHANNELS, len(table) // 12):
            continue
        takes_turns = sum(one != other for one, other in pairwise(label.texts)) > 0.9 * len(table)
        # A jacket that flickers between two readings takes turns too, but its values are no names.
        if takes_turns and (label.kind == "text" or all(name.isdecimal() for name in names)):
            rows = {name: [i for i, text in enumerate(label.texts) if text == name] for name in names}
            if any(_zigzags(column, rows.values()) for column in table.columns if column is not label):
                return {name[:60]: _only(table, own, label) for name, own in rows.items()}
    return {"": table}


def _zigzags(column: Column, groups: Iterable[Sequence[int]]) -> bool:
    """As a whole, and far less within each group. Beside seconds that run 0, 30, 0, nothing does."""
    values: Sequence[Decimal | None] = ()
    if column.kind == "number":
        with suppress(Refusal):
            values = column.numbers((-60, 400)).values
    whole = _steps(values)
    own = [step for rows in groups for step in _steps(values[i] for i in rows)] if whole else []
    return any(step % 1 for step in own) and median(whole) > 3 * median(own)


def _steps(values: Iterable[Decimal | None]) -> list[Decimal]:
    return [abs(later - earlier) for earlier, later in pairwise(value for value in values if value is not None)]


def _only(table: Table, rows: Sequence[int], label: Column) -> Table:
    shared = label.context
    numbers = [shared.row_numbers[i] for i in rows]
    misfits = frozenset(place for place, i in enumerate(rows) if i in shared.misfits)
    context = replace(shared, row_numbers=numbers, misfits=misfits)
    others = (column for column in table.columns if column is not label)
    columns = [replace(column, texts=[column.texts[i] for i in rows], context=context) for column in others]
    return replace(table, columns=columns, row_numbers=numbers)
