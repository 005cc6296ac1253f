"""The rows of a sample sheet, each with its values or its faults."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.utils import timezone

from fuels.sheets.headers import recognise
from fuels.sheets.mapping import Mapping, check, guess
from fuels.sheets.targets import DUPLICATE, ESTIMATE_NEEDS, TARGETS, Target
from lab.reading.numbers import Measured
from lab.reading.tables import Cells, Column, Options, Table, read_table
from standards.findings import Refusal, term

# What people put in a cell to say that there is nothing to put.
_NOTHING = {"-", "–", "—", "--", "n/a", "na"}


@dataclass
class SheetRow:
    number: int  # in the file
    values: dict[str, Measured | date | str] = field(default_factory=dict)  # by target, without the blanks
    faults: dict[str, Refusal] = field(default_factory=dict)

    def estimate_input(self) -> dict[str, Any]:
        """The row as the JSON input of the heat estimate."""
        data: dict[str, Any] = {}
        for key, value in self.values.items():
            if _serves_estimate(TARGETS[key]):
                into = data.setdefault("duplicate", {}) if TARGETS[key].duplicate else data
                into[key.removeprefix(DUPLICATE)] = str(value)
        return data


def read_sheet(source: bytes | str, options: Options | None = None) -> Table:
    return read_table(source, options, recognise=recognise)


def read_rows(table: Table, mapping: Mapping) -> list[SheetRow]:
    """Raises a `Question` where a whole column is ambiguous."""
    check(table, mapping)
    rows = [SheetRow(number) for number in table.row_numbers]
    for column in table.columns:
        if key := mapping.get(column.letter):
            cells = _read(column, TARGETS[key])
            for row, value in zip(rows, cells.values, strict=True):
                if value is not None:
                    row.values[key] = value
            for index, fault in cells.faults.items():
                if fault.code == "table.misfit" or column.texts[index].lower() not in _NOTHING:
                    rows[index].faults[key] = fault
    return rows


def heat_estimate_inputs(data: bytes, options: Options | None = None) -> list[dict[str, Any] | Refusal]:
    """One input object for each row, or the row's first fault. There is nobody to confirm a doubtful column."""
    table = read_sheet(data, options)
    guessed, doubts = guess(table)
    mapping = {letter: key for letter, key in guessed.items() if _serves_estimate(TARGETS[key])}
    columns = {mapping[column.letter]: column for column in table.columns if column.letter in mapping}
    found = {TARGETS[key].quantity for key in columns if not TARGETS[key].duplicate}
    for column in table.columns:
        header, doubt = recognise(column.name), doubts.get(column.letter)
        if header and doubt and (header.subject not in found or header.duplicate or doubt.code == "sheet.column_twice"):
            raise doubt
    check(table, mapping)
    for target in TARGETS.values():
        if target.quantity in ESTIMATE_NEEDS and target.quantity not in found:
            raise Refusal(target.key, "sheet.no_column", name=term(f"sheet.{target.quantity}"))
    return [_input(index, row, columns) for index, row in enumerate(read_rows(table, mapping))]


def _input(index: int, row: SheetRow, columns: dict[str, Column]) -> dict[str, Any] | Refusal:
    for key, fault in row.faults.items():
        return fault.at(key)
    given = {TARGETS[key].quantity for key in row.values if not TARGETS[key].duplicate}
    for key, column in columns.items():
        if TARGETS[key].quantity in ESTIMATE_NEEDS and TARGETS[key].quantity not in given:
            return column.fault(index, Refusal(key, "input.missing")).at(key)
    return row.estimate_input()


def _serves_estimate(target: Target) -> bool:
    return target.quantity in ESTIMATE_NEEDS or target.key in ("sample", "product_class")


def _read(column: Column, target: Target) -> Cells[Any]:
    if target.kind == "number":
        return column.measured(target.plausible, unit="%" if "%" in target.unit else target.unit)
    if target.kind == "date":
        return column.dates()
    if target.kind == "moment":
        return column.moments(timezone.get_current_timezone())
    return column.words()
