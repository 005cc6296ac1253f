"""A long table is stored in parts, so that others can save in between. What is stored tells where to go on."""

import zlib
from collections.abc import Iterator, Sequence
from typing import TypedDict

from fuels.imports import writing
from fuels.imports.rows import Plan, Row
from lab.methods import Json

# A part takes about a second at most. Opening a request costs as much as this many tests.
_MOST_TESTS, _REQUEST_AS_TESTS = 1000, 10


class Group(TypedDict):
    """The rows that share a request."""

    request: Json  # its values, with the client and the contact by their ids
    rows: list[int]  # by their numbers in the file
    marks: list[int]  # see `mark`


def mark(plan: Plan, row: Row) -> int:
    """By which another import knows that this row is about to be stored."""
    said = plan.said[row.number]
    return zlib.crc32(repr((said.names[0], sorted(said.values.items()))).encode())


def split(rows: Sequence[Row], groups: Sequence[Group]) -> Iterator[list[Row]]:
    firsts, part, tests = {group["rows"][0] for group in groups}, list[Row](), 0
    for row in rows:
        if len(part) >= writing.BATCH_ROWS or tests >= _MOST_TESTS:
            yield part
            part, tests = [], 0
        part.append(row)
        tests += len(row.method_keys) + _REQUEST_AS_TESTS * (row.number in firsts)
    yield part
