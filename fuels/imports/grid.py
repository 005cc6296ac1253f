"""A table on its preview: the sheet's rows and cells, with what the import would make of each."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from fuels.imports import edits, telling
from fuels.imports.choices import Choices
from fuels.imports.known import Match
from fuels.imports.rows import Plan, Row
from fuels.sheets import TARGETS, own
from lab import days
from lab.reading.tables import Column, Table
from lab.reading.tables.cells import Row as FileRow
from standards.findings import Finding

PAGE_ROWS = 200
# On a table of several pages, what needs a look comes first.
_ORDER = ("faulty", "changed", "dropped", "passed", "hidden", "new", "joined", "known")


class Cell(NamedTuple):
    name: str  # in the table, such as C7
    label: str
    text: str
    written: str | None = None  # what the file has, if that was corrected
    read_as: str = ""  # where that differs from the text: a date, or a converted density
    is_used: bool = False
    is_faulty: bool = False


@dataclass
class Line:
    number: int
    status: str  # one of `_ORDER`
    index: int | None = None  # among the table's rows
    left_out: FileRow | None = None  # a row that is not among them
    row: Row | None = None
    match: Match | None = None
    place: str = ""
    cells: list[Cell] = field(default_factory=list)
    text: str = ""  # of a row that does not follow the columns

    @property
    def is_taken(self) -> bool:
        return self.status in ("new", "faulty", "joined")

    @property
    def kind(self) -> str:
        """Which of the page's lists holds it; see `fuels.forms.posted_rows`."""
        is_known = self.status == "known" or (self.match and self.match.is_same)
        return "passed" if self.left_out else "known" if is_known else "new"

    @property
    def changes(self) -> list[Finding]:
        match = self.match
        return [telling.about_change(match, change) for change in match.changes] if match and not self.row else []


class Grid:
    def __init__(self, table: Table, choices: Choices, plan: Plan | None, page_number: int) -> None:
        self.table, self.choices, self.plan = table, choices, plan
        self.mapping = choices.mapping or {}
        self.corrections = edits.corrections_of(table, choices.corrections)
        lines = sorted(self._lines(), key=lambda line: line.number)
        self.is_sorted = len(lines) > PAGE_ROWS
        if self.is_sorted:
            lines.sort(key=lambda line: _ORDER.index(line.status))
        self.number = min(page_number, (len(lines) - 1) // PAGE_ROWS + 1)
        self.has_next = len(lines) > self.number * PAGE_ROWS
        self.lines = lines[(self.number - 1) * PAGE_ROWS : self.number * PAGE_ROWS]
        for line in self.lines:
            self._fill(line)

    @property
    def titles(self) -> list[tuple[int, str]]:
        return [(row.number, _joined(row)) for row in self.table.titles[:10]]

    @property
    def can_keep(self) -> bool:
        """A row that was passed over can be taken, unless the table's rows are not the file's."""
        return self.table.shape != "long"

    def state(self) -> Iterator[tuple[str, str]]:
        """Hidden fields."""
        for kind in ("new", "known", "passed"):
            yield f"{kind}_rows", ",".join(str(line.number) for line in self.lines if line.kind == kind)
        yield "page", str(self.number)
        for name in ("dropped", "anew"):
            yield name, ",".join(map(str, getattr(self.choices, name)))
        for number, cells in self.corrections.items():
            if number not in self._editable:
                yield from ((f"cell_{letter}{number}", each.new) for letter, each in cells.items())

    @cached_property
    def _editable(self) -> set[int]:
        return {line.number for line in self.lines if line.is_taken}

    def _lines(self) -> Iterator[Line]:
        plan, dropped = self.plan, set(self.choices.dropped)
        rows = {row.number: row for row in plan.rows} if plan else {}
        is_known = False  # the sample above
        for index, number in enumerate(self.table.row_numbers):
            row, match = rows.get(number), plan.matches.get(number) if plan else None
            if number in dropped:
                status = "dropped"
            elif row or not plan:
                status = "faulty" if row and row.faults else "new"
            elif match:
                status = "changed" if match.changes else "known"
            else:
                status = "known" if is_known else "joined"
            is_known = status in ("known", "changed") or (is_known and status == "dropped")
            yield Line(number, status, index, row=row, match=match)
        yield from (Line(row.number, "passed", left_out=row) for row in self.table.skipped)
        if self.table.shape == "rows":
            yield from (Line(row.number, "hidden", left_out=row) for row in self.table.hidden)

    def _fill(self, line: Line) -> None:
        table = self.table
        line.place = telling.place_of(table, line.number)
        if line.index is not None:
            line.cells = [self._cell(line, column, line.index) for column in table.columns]
        elif line.left_out:
            cells = dict(enumerate(line.left_out.cells))
            texts = [cells.get(column.index, "") for column in table.columns]
            if table.shape != "long" and 1 < sum(map(bool, texts)) == line.left_out.filled:
                line.cells = [Cell("", "", text[: edits.MAX_CHARACTERS]) for text in texts]
            else:
                line.text = _joined(line.left_out)

    def _cell(self, line: Line, column: Column, index: int) -> Cell:
        key, row = self.mapping.get(column.letter, ""), line.row
        correction = self.corrections.get(line.number, {}).get(column.letter)
        text = correction.new if correction else edits.one_line(column.texts[index])
        read_as = _read_as(row, key) if row and text and (key in TARGETS or key in own.targets()) else ""
        return Cell(
            f"{column.letter}{line.number}",
            "{}{} {}".format(*column.place(index), column.title[:60]),
            text,
            correction.old if correction else None,
            "" if text.startswith(read_as) else read_as,
            is_used=bool(key),
            is_faulty=bool(row and column.letter in row.faulty_columns),
        )


def _read_as(row: Row, key: str) -> str:
    if field := own.targets().get(key):
        stored = (row.details.get("own_fields", {}) | row.of_request).get(field.key, "")
        return field.shown(stored) if field.kind in (field.Kind.DATE, field.Kind.CHOICE) else ""
    target = TARGETS[key]
    if target.kind == "time":
        return days.show_time(row.details.get(key))
    if target.kind in ("date", "moment"):
        return days.show_day(row.tested_on if key == "tested_on" else row.details.get(key))
    density = row.stated.get("density")
    if density and key == density.field and density.needs_conversion and not row.faults:
        first = density.kind.units[0]
        return f"{density.in_unit(first)} {first.symbol} · 15 °C"
    return ""


def _joined(row: FileRow) -> str:
    return " · ".join(filter(None, row.cells))[: edits.MAX_CHARACTERS]
