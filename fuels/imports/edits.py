"""A table after the user has dropped rows and corrected cells on its preview. The file itself is kept as it came."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import NamedTuple

from lab.reading.tables import Table
from lab.reading.tables.cells import tidy

MAX_CHARACTERS = 300


class Correction(NamedTuple):
    cell: str  # in the file
    title: str  # of its column
    old: str
    new: str


def one_line(text: str) -> str:
    """As a field on a page holds it."""
    return " ".join(text.split())


def corrections_of(table: Table, typed: Mapping[str, str]) -> dict[int, dict[str, Correction]]:
    """By row number and column letter. What changes nothing, or names no cell, is none."""
    columns = {column.letter: column for column in table.columns}
    places = {str(number): index for index, number in enumerate(table.row_numbers)} if typed else {}
    found: dict[int, dict[str, Correction]] = {}
    for name, text in typed.items():
        letter = name.rstrip("0123456789")
        column, index = columns.get(letter), places.get(name[len(letter) :])
        if column and index is not None:
            old, new = one_line(column.texts[index]), one_line(tidy(text))
            if new != old:
                cell = "".join(map(str, column.place(index)))
                found.setdefault(table.row_numbers[index], {})[letter] = Correction(
                    cell, column.title[:200], old[:MAX_CHARACTERS], new[:MAX_CHARACTERS]
                )
    return found


def edited(table: Table, dropped: Collection[int], corrections: Mapping[int, Mapping[str, Correction]]) -> Table:
    if not dropped and not corrections:
        return table
    gone, old = set(dropped), table.columns[0].context
    kept = [(index, number) for index, number in enumerate(table.row_numbers) if number not in gone]
    context = replace(
        old,
        row_numbers=[number for _index, number in kept],
        misfits=frozenset(place for place, (index, _number) in enumerate(kept) if index in old.misfits),
        texts=[],
    )
    columns = []
    for column in table.columns:
        own = {number: cells[column.letter].new for number, cells in corrections.items() if column.letter in cells}
        texts = [own.get(number, column.texts[index]) for index, number in kept]
        context.texts.append(texts)
        columns.append(replace(column, texts=texts, context=context))
    return replace(table, columns=columns, row_numbers=context.row_numbers)
