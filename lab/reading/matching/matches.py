"""A column taken for a subject, with the unit of each of its cells."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import TypeVar

from lab.quantities import Range, Unit
from lab.reading import units
from lab.reading.matching.headings import Heading
from lab.reading.matching.vocabulary import Naming, Subject
from lab.reading.numbers import Measured
from lab.reading.tables import Cells, Column
from lab.reading.tables.values import roughly
from standards.findings import Refusal

T = TypeVar("T")


@dataclass(frozen=True)
class Match:
    column: Column
    naming: Naming
    unit: Unit | None = None  # of the cells that have none of their own
    beside: Sequence[str] = ()  # for each row, the unit in its cell or in a column of units
    is_assumed: bool = False  # the file states no unit
    is_answered: bool = False  # the user said what it holds
    doubt: str = ""  # the code of the question that it raises

    @property
    def subject(self) -> Subject:
        return self.naming.subject

    @property
    def qualifiers(self) -> frozenset[str]:
        return self.naming.qualifiers

    @property
    def stated_at(self) -> Heading | None:
        """The nearest part of its heading that names a temperature, as "at 20 °C" does."""
        return next((each for each in reversed(self.naming.headings) if each.temperature is not None), None)

    @property
    def methods(self) -> list[str]:
        return [method for each in reversed(self.naming.headings) for method in each.methods]

    def unit_at(self, index: int) -> Unit | None:
        own = self.beside[index] if self.beside else ""
        return self.unit if not own or agrees(own, self.unit) else self.subject.unit_for(own)

    def numbers(self, plausible: Range | None = None, *, unrounded: bool = False) -> Cells[Decimal]:
        """Each in the unit that `unit_at` gives. `plausible` is in the subject's first unit."""
        column = self.column.unrounded() if unrounded else self.column
        return self._checked(column.without_units().numbers(self._plausible(plausible)))

    def measured(self, plausible: Range | None = None) -> Cells[Measured]:
        return self._checked(self.column.without_units().measured(self._plausible(plausible)))

    def _plausible(self, first: Range | None) -> Range:
        return self.unit.span(first or self.subject.possible) if self.unit else first or self.subject.possible

    def _checked(self, cells: Cells[T]) -> Cells[T]:
        for index, own in enumerate(self.beside if self.subject.units else ()):
            if own and cells.values[index] is not None and self.unit_at(index) is None:
                symbols = ", ".join(unit.symbol for unit in self.subject.units)
                refusal = Refusal("", "input.foreign_unit", text=self.column.texts[index][:40], units=symbols)
                cells.values[index], cells.faults[index] = None, self.column.fault(index, refusal)
        return cells


def agrees(stated: str, unit: Unit | None) -> bool:
    """A bare % agrees with % by volume."""
    own = units.unit_of(unit.symbol) if unit else ""
    return own in units.readings_of(stated) or (stated == "%" and own.startswith("%"))


def with_unit(match: Match, remarked: Sequence[str] = ()) -> Match:
    """Find the unit in all that stands round the column. `remarked` are the units that titles and notes suggest."""
    subject, naming, column = match.subject, match.naming, match.column
    if not subject.units:
        return match
    if any(heading.is_scaled for heading in naming.headings[-2:]):
        return replace(match, doubt="match.other_unit")
    rows = list(zip(column.texts, match.beside or [""] * len(column.texts), strict=True))
    own = [unit for text, unit in rows if text and unit]
    usual = max(set(own), key=own.count) if own else ""
    bare = [text for text, unit in rows if text and not unit] if own else []
    values = [value for text in bare[:300] if (value := roughly(text)) is not None] if own else column.outline
    if naming.stated:
        # Under "% m/m", "Water (%)" is by mass; under "Metals (mg/kg)", it is still in %.
        stated = (
            next((s for s in naming.stated if s.startswith("% ")), "%") if naming.stated[0] == "%" else naming.stated[0]
        )
        unit = subject.unit_for(stated) or next(filter(None, map(subject.unit_for, _nearest(naming))), None)
        if unit is None:
            return replace(match, doubt="match.other_unit")
        offered = {subject.unit_for(each) for each in _nearest(naming)} - {None}
        if own and not values and not any(agrees(each, unit) for each in own):
            return replace(match, unit=unit, doubt="match.which_unit")
        return replace(match, unit=unit, doubt="match.which_unit" if len(offered) > 1 and not own else "")
    if own and not values:
        unit = subject.unit_for(usual)
        if usual == "%":
            unit = next(
                (
                    each
                    for hint in (*naming.hinted, *remarked)
                    if hint.startswith("% ") and (each := subject.unit_for(hint))
                ),
                unit,
            )
        return replace(match, unit=unit, doubt="" if unit else "match.other_unit")
    if naming.has_brackets and subject.other_words != "always":
        return replace(match, doubt="match.other_unit")
    hint = next(filter(None, map(subject.unit_for, filter(None, (usual, *naming.hinted, *remarked)))), None)
    fitting = [
        unit
        for unit in subject.units
        if unit.key in subject.unstated and _mostly_in(values, subject.unstated[unit.key])
    ]
    if hint and (fitting == [hint] or (not fitting and is_borne_out(replace(match, unit=hint)))):
        return replace(match, unit=hint)
    if not values and subject.unstated:
        return replace(match, unit=hint or next(unit for unit in subject.units if unit.key in subject.unstated))
    if hint in fitting:
        return replace(match, unit=hint, is_assumed=True)
    if len(fitting) == 1 and (hint is None or not is_borne_out(replace(match, unit=hint))):
        return replace(match, unit=fitting[0], is_assumed=True)
    return replace(match, doubt="match.which_unit")


def _nearest(naming: Naming) -> tuple[str, ...]:
    return next((each.units for each in reversed(naming.headings) if each.units), ())


def is_borne_out(match: Match) -> bool:
    subject, values = match.subject, match.column.outline
    if subject.kind != "number" or not values or len(set(match.beside) - {""}) > 1:
        return True
    possible = match.unit.span(subject.possible) if match.unit else subject.possible
    return _mostly_in(values, possible) and (subject.bears is None or subject.bears(values, match.unit))


def _mostly_in(values: Sequence[float], span: Range) -> bool:
    return 2 * sum(span[0] <= value <= span[1] for value in values) > len(values)
