"""What a sheet says beside a value: the temperature at which it was read, or a footnote's mark."""

import re
from dataclasses import replace
from decimal import Decimal

from fuels.properties import Observed
from fuels.sheets.vocabulary import SAMPLES
from lab.quantities import CELSIUS, FAHRENHEIT
from lab.reading.matching import Match, headings
from lab.reading.tables import Table
from lab.reading.tables.table import footnotes_in
from lab.reading.tables.values import AT_TEMPERATURE, split_aside
from lab.reading.text import fold
from lab.reading.units import kind_of
from standards.findings import Finding, note

_WARMEST_C = 100  # at which a fuel's density is read
_DEGREES = re.compile("[°º˚@]|درجه|deg|grado", re.IGNORECASE)
# A footnote such as these makes the figure something else than it looks.
_CHANGES_IT = re.compile(r"[<>×]|detec|lo[dq]\b|less than|below|menor|inferior|کمتر|تشخیص|\bx ?10")
_OF_THE_ROOM = re.compile(r"room|ambient|\blab|environment|storage|almacen|recep|receipt|محیط|آزمایشگاه|اتاق|نگهداری")


def temperature_in(text: str) -> Observed | None:
    heading = headings.read(text)
    if heading.temperature is None:
        return None
    is_fahrenheit = heading.scale == "f" if heading.scale else heading.temperature == 60
    below_zero = re.search(r"[@( ][-−][0-9]", text)
    return Observed(heading.temperature * Decimal(-1 if below_zero else 1), FAHRENHEIT if is_fahrenheit else CELSIUS)


class Asides:
    """Of one column. `bare` is the column without them; one that is not understood stays, and is a fault."""

    def __init__(self, table: Table, found: Match) -> None:
        self.temperatures: dict[int, Observed] = {}
        self.notes: dict[int, Finding] = {}
        texts, beside = list(found.column.texts), list(found.beside or [""] * len(table))
        footnotes = footnotes_in(table.remarks)
        for index, text in enumerate(texts):
            value, aside = split_aside(text)
            if not aside:
                continue
            said = footnotes.get(aside, "")
            units = headings.read(said).units
            if _CHANGES_IT.search(fold(said)) or (units and (len(units) > 1 or headings.read(said).has_number)):
                continue
            if at := temperature_in(said or aside.lstrip("/ ").replace("/", ".")):
                self.temperatures[index] = at
            elif said or not aside.strip("*†‡"):
                self.notes[index] = note("sheet.marked", text=f"{text} {said}".strip()[:200], value=str(value))
            else:
                continue
            texts[index], beside[index] = value, beside[index] or next(iter(units), "")
        self.bare = found
        if self.temperatures or self.notes:
            self.bare = replace(found, column=replace(found.column, texts=texts), beside=beside if any(beside) else ())


def remarked_temperatures(table: Table, found: Match) -> dict[int, Observed]:
    """By row, from remarks such as "density at 31 °C", or from "kg/m³ at 20 °C" in the cell after the density."""
    density = SAMPLES.subject("density")
    assert density
    return {
        index: at
        for column in table.columns
        if column.kind == "text"
        for index, text in enumerate(column.texts)
        if _DEGREES.search(text) and (at := temperature_in(text))
        if SAMPLES.is_named(density, text) or (column.index == found.column.index + 1 and _is_only_a_basis(text))
    }


def _is_only_a_basis(text: str) -> bool:
    heading = headings.read(text)
    return bool(AT_TEMPERATURE.search(text)) and not heading.words and {*map(kind_of, heading.units)} <= {"density"}


def stated_temperature(table: Table, *, of_the_room: bool) -> Observed | None:
    """From a line such as "Test temperature: 20 °C" above or below the table."""
    temperature, density = SAMPLES.subject("density_temperature"), SAMPLES.subject("density")
    assert temperature and density
    for row in (*table.titles[:60], *table.skipped[-40:]):
        cells = [text for text in row.cells if text]
        for label, after in zip(cells, [*cells[1:], ""], strict=True):
            if SAMPLES.is_named(temperature, label) and (of_the_room or not _OF_THE_ROOM.search(fold(label))):
                unit = "°F" if "°f" in headings.read(label).units else "°C"
                at = temperature_in(label) or temperature_in(after) or temperature_in(f"{after} {unit}")
                if at and at.temperature_c <= _WARMEST_C:
                    return at
            elif not of_the_room and SAMPLES.is_named(density, label):
                clauses = (each for each in re.split("[;؛]|[,،.] ", label) if SAMPLES.is_named(density, each))
                if at := next(filter(None, map(temperature_in, clauses)), None):
                    return at
    return None
