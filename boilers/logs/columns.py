"""One log's table, with what the matcher took its columns for, and what a boiler's own rules add to that."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, time
from decimal import Decimal
from statistics import median

from boilers.logs import clocks, totals, words
from boilers.logs.channels import Channel, Place, Point
from boilers.logs.clocks import Clock
from boilers.logs.needs import Needs
from boilers.logs.subjects import SET_NAMES, STANDS_IN_FOR, FlowUnit, PressureUnit
from boilers.logs.vocabulary import vocabulary
from boilers.quantities import READINGS
from lab.quantities import FAHRENHEIT, Range, Unit
from lab.reading.matching import Answers, ColumnQuestion, Match, Vocabulary, match
from lab.reading.matching.asking import Asker
from lab.reading.tables import Column, Options, Table, read_table
from lab.reading.text import fold
from standards.findings import Refusal, note

BEFORE, AFTER = "before-economiser", "after-economiser"
_TEMPERATURES = ("c", "f", "k")
_COMMON_AMOUNTS = ("m3n", "m3s", "m3", "scf", "kscf", "kg", "t", "lb", "l", "usgal", "impgal")
# Two flows of one file that agree this well are one flow in two units.
_SAME_FLOW = 0.07

# The answers that were given for an earlier table with the same headers.
Recall = Callable[[Vocabulary, Table], Answers]


@dataclass(frozen=True)
class LogFile:
    name: str
    content: bytes
    options: Options = Options()  # noqa: RUF009  (it is frozen)
    starts_at: datetime | time | None = None  # the true time of its first row, where its clock cannot tell


class Log:
    """Raises what the table reader asks. Its columns raise their questions only once they are wanted."""

    def __init__(self, index: int, file: LogFile, needs: Needs, recall: Recall | None = None) -> None:
        self.index, self.file, self.needs = index, file, needs
        self.vocabulary = vocabulary(needs.fuel, needs.medium)
        self.table = read_table(file.content, file.options, recognise=self.vocabulary.recognise)
        recalled = recall(self.vocabulary, self.table) if recall and not file.options.column else Answers()
        self.is_recalled = bool(recalled.given)
        self.answers = recalled if self.is_recalled else Answers.parse(file.options.column)
        self.asker = Asker(self.answers)
        self.matching = match(self.table, self.vocabulary, self.answers)

    def names(self, subject: str) -> bool:
        return any(self.candidates(subject))

    def candidates(self, subject: str) -> list[Match]:
        """Those with some number in them: an empty column is a sensor that was not fitted."""
        return [one for one in self.matching.candidates if one.subject.key == subject and one.column.outline]

    def find(self, subject: str, boundary: str = "") -> Match | None:
        """The column of `subject`, or its question. `boundary` settles it between the two sides of an economiser."""
        if not self.names(subject):
            return None
        found = [one for one in self.matching.matches if one.subject.key == subject]
        asked = (q for q in self.matching.questions if q.subject.key == subject)
        if question := next(asked, None) or (None if found else self._about_its_column(subject)):
            found = [self._settled(question, subject, boundary)]
        if subject in ("flow", "meter"):
            return self._checked_flow(self._best_flow(found))
        chosen = min(found, key=lambda one: (not one.is_answered, one.subject.units.index(one.unit or _first(one))))
        if chosen.is_assumed and _first(chosen).key == "c" and self._has_other_degrees():
            raise self.asker.about(replace(chosen, doubt="match.which_unit"))
        return chosen

    def _about_its_column(self, subject: str) -> ColumnQuestion:
        columns = [one.column for one in self.candidates(subject)]
        return next(q for q in self.matching.questions if any(column in columns for column in q.columns))

    def _has_other_degrees(self) -> bool:
        return any(one.unit and one.unit.key in _TEMPERATURES[1:] for one in self.matching.matches)

    def _settled(self, question: ColumnQuestion, subject: str, boundary: str) -> Match:
        rivals = [one for one in self.candidates(subject) if one.column in question.columns]
        if len(rivals) > 1 and subject == "flow":
            # A total with no unit adds nothing to a flow that has one.
            rivals = [one for one in rivals if not (one.doubt and _rises(one))] or rivals
        elif len(rivals) > 1 and boundary in (BEFORE, AFTER):
            # Water goes through an economiser the other way: one inside the boundary is fed before it.
            wanted = {BEFORE: AFTER, AFTER: BEFORE}[boundary] if subject == "feedwater" else boundary
            rivals = [one for one in rivals if side_of(one) == wanted] or [one for one in rivals if not side_of(one)]
        if len(rivals) != 1 or (len(question.columns) == 1 and not rivals[0].doubt):
            raise question
        if rivals[0].doubt:
            is_flow = isinstance(_first(rivals[0]), FlowUnit)
            raise self._about_flow(rivals[0], rivals[0].doubt) if is_flow else self.asker.about(rivals[0])
        return rivals[0]

    def _best_flow(self, flows: Sequence[Match]) -> Match:
        """Of one flow logged in several ways, that which takes least converting."""

        def rank(one: Match) -> tuple[bool, ...]:
            unit = _flow_unit(one)
            other = unit.quantity != (self.needs.flow or _flow_unit(one, first=True).quantity)
            return not one.is_answered, unit.volume == "working", unit.counts != "rate", other, unit.factor != 1

        best, *others = sorted(flows, key=rank)
        own = self._kg_h(best)
        rivals = [one for one in others if own and (kg_h := self._kg_h(one)) and abs(kg_h / own - 1) > _SAME_FLOW]
        if rivals and not best.is_answered:
            raise self.asker.which_column([best, *rivals])
        return best

    def _kg_h(self, flow: Match, value: float | None = None) -> float | None:
        unit = _flow_unit(flow)
        if unit.counts != "rate" or (value is None and unit.volume == "working"):
            return None
        kg = self.needs.kg_per_unit.get(unit.quantity)
        return kg and kg * float(unit.factor or 1) * (value or median(flow.column.outline))

    def _checked_flow(self, flow: Match) -> Match:
        """A total under the name of a flow, or the reverse, is asked about; as is a meter of who knows what."""
        unit, values = _flow_unit(flow), flow.column.outline
        if ":" in self.answers.given.get(flow.column.letter, ""):
            return flow
        if flow.subject.key == "meter" and unit.volume in ("", "working") and not flow.is_answered:
            raise self._about_flow(flow, "boiler.log.which_flow")
        if unit.volume == "working" and "corrected" in flow.qualifiers and not flow.stated_at:
            raise self._about_flow(flow, "boiler.log.corrected_to_what")
        if unit.counts == "total" and len(set(values)) > 0 and not _rises(flow):
            raise self._about_flow(flow, "boiler.log.not_a_total")
        if unit.counts == "rate" and len(values) > 3 and _rises(flow) and len(set(values)) > 3:
            highest, full = self._kg_h(flow, max(values)), self.needs.full_load_kg_h
            if max(values) > 3 * min(values) or not (highest and full) or highest > 1.5 * full:
                raise self._about_flow(flow, "boiler.log.total_or_rate")
        return flow

    def _about_flow(self, flow: Match, code: str) -> ColumnQuestion:
        """Of the many units, those that its values and its own unit leave likely."""
        own, rising = flow.unit, _rises(flow)
        amounts = _COMMON_AMOUNTS
        if own and code in ("boiler.log.not_a_total", "boiler.log.total_or_rate"):
            amount = own.key if _flow_unit(flow).counts == "total" else own.key.rpartition("_")[0]
            keys = [amount, own.key] if rising else [f"{amount}_h", f"{amount}_row", amount]
        else:
            keys = [*([own.key] if own else []), *(amount if rising else f"{amount}_h" for amount in amounts)]
        units = {unit.key: unit for unit in flow.subject.units}
        offered = [units[key] for key in dict.fromkeys(keys) if key in units]
        column, values = flow.column, flow.column.outline
        answers = {f"flow:{unit.key}": f"\u2066{unit.symbol}\u2069" for unit in offered}
        leave_out = list(self.asker.about(replace(flow, doubt=code)).examples.items())[-1:]
        examples = {str(self.answers.and_also({column.letter: answer})): text for answer, text in answers.items()}
        return ColumnQuestion(
            code,
            flow.subject,
            [column],
            examples | dict(leave_out),
            column=column.label,
            name=str(flow.subject.label),
            units=", ".join(unit.symbol for unit in offered),
            first=f"{values[0]:.10g}",
            last=f"{values[-1]:.10g}",
            value=f"{median(values):.5g}",
        )

    def clocks(self) -> list[Clock]:
        """One; or one for each value, as a trend's export has them; or none."""
        said = {letter: answer.partition(":")[0] for letter, answer in self.answers.given.items()}
        free = [column for column in self.table.columns if column.letter not in said]
        named = {one.column: one for one in self.matching.candidates if one.subject.key in ("time", "date", "elapsed")}

        def of_kind(subject: str, fits: Callable[[Column], bool]) -> list[Column]:
            return [c for c in self.table.columns if said.get(c.letter) == subject] or [*filter(fits, free)]

        def holds(column: Column, kinds: tuple[str, ...]) -> bool:
            one = named.get(column)
            return column.kind in kinds or (
                one is not None and not one.naming.stated and clocks.kind_of(column) in kinds
            )

        times = [] if "elapsed" in said.values() else of_kind("time", lambda c: holds(c, ("moment", "clock")))
        day = next(iter(of_kind("date", lambda c: holds(c, ("date",)))), None)
        if times and (times[0].kind != "number" or clocks.kind_of(times[0])):
            numeric = {one.column.index for one in self.matching.candidates if one.subject.kind == "number"}
            if len(times) > 2 and sum(column.index + 1 in numeric for column in times) > 1:
                return [clocks.read_moments(column, day) for column in times]
            # A clock that counts from the start gives way to one that tells the time of day.
            best = min(
                times, key=lambda c: (clocks.kind_of(c) != "moment", c in named and named[c].subject.key != "time")
            )
            return [clocks.read_moments(best, day)]
        if (elapsed := self.find("elapsed")) and elapsed.unit:
            return [clocks.read_elapsed(elapsed.column.unrounded().without_units(), elapsed.unit)]
        if counting := next((one for one in self.candidates("time") if _rises(one)), None):
            subject = self.vocabulary.subject("elapsed")
            assert subject
            raise self.asker.about(
                replace(counting, naming=replace(counting.naming, subject=subject), doubt="match.which_unit")
            )
        return []

    def channel(self, found: Match, own_clocks: Sequence[Clock]) -> Channel:
        key, column = found.subject.key, found.column
        subject, unit = STANDS_IN_FOR.get(key, key), _with_basis(found)
        before = [clock for clock in own_clocks if clock.column.index < column.index]
        clock = before[-1] if before else next(iter(own_clocks), None)
        quantity = READINGS[SET_NAMES[subject]] if subject in SET_NAMES else None
        cells = found.numbers(self._plausible(found, subject), unrounded=True)
        low, high = unit.span(quantity.possible) if quantity else (-1, 1e15)
        points = []
        for i, value in enumerate(cells.values):
            fault, row = cells.faults.get(i), self.table.row_numbers[i]
            if value is not None and (own := found.unit_at(i)) and own != found.unit:
                value = _in_unit(value, own, unit)
            if cells.values[i] is not None and (value is None or not low <= value <= high):
                place = {"row": column.place(i)[1], "column": column.label}
                value, fault = None, Refusal("", "boiler.log.impossible", text=column.texts[i][:40], **place)
            if clock and i in clock.faults:
                value, fault = None, clock.faults[i]
            points.append(Point(self.index, row, clock.times[i] if clock else None, value, fault))
        steps = [note("boiler.log.chosen")] if found.is_answered else []
        steps += [note("boiler.log.unit_assumed")] if found.is_assumed else []
        steps += [note("boiler.log.ambient")] if key == "ambient" else []
        letter = column.letter if self.table.shape == "rows" else column.place(0)[0]
        return Channel(
            subject,
            unit,
            (Place(self.index, column.letter, column.title, letter),),
            points,
            boundary=side_of(found),
            reference_c=_reference_c(found),
            above_air=key == "flue_net",
            steps=tuple(steps),
        )

    def _plausible(self, found: Match, subject: str) -> Range | None:
        """In the subject's first unit. It settles whether 1.080 is a decimal."""
        if subject in SET_NAMES:
            return READINGS[SET_NAMES[subject]].plausible()
        if isinstance(found.unit, FlowUnit) and found.unit.counts == "rate":
            return READINGS[found.unit.quantity].plausible()
        return None


def side_of(found: Match) -> str:
    """Which side of an economiser its heading names, if it names one."""
    said = {word for heading in found.naming.headings for word in heading.words}

    def has(listed: str) -> bool:
        return not said.isdisjoint(fold(listed).split("|"))

    if not has(words.ECONOMISER):
        return ""
    # In "outlet temperature before the economiser" the outlet is the boiler's.
    for before, after in ((words.BEFORE, words.AFTER), (words.INLET, words.OUTLET)):
        if has(before) != has(after):
            return BEFORE if has(before) else AFTER
    return ""


def _first(found: Match) -> Unit:
    return found.subject.units[0]


def _flow_unit(flow: Match, *, first: bool = False) -> FlowUnit:
    unit = _first(flow) if first else flow.unit
    assert isinstance(unit, FlowUnit)
    return unit


def _rises(found: Match) -> bool:
    values = found.column.outline
    # Some historians write the newest row first.
    return any(totals.rises([Decimal(value) for value in each]) for each in (values, values[::-1]))


def _with_basis(found: Match) -> Unit:
    unit = found.unit or _first(found)
    said = found.qualifiers & {"gauge", "absolute"}
    if not said and (letter := re.search(r"\(([ga])\)", found.column.title.lower())):
        said = frozenset({"gauge" if letter[1] == "g" else "absolute"})
    if not isinstance(unit, PressureUnit) or unit.basis or len(said) != 1:
        return unit
    return next(each for each in found.subject.units if each.key == f"{unit.key}_{min(said)[0]}")


def _reference_c(found: Match) -> Decimal | None:
    at = found.stated_at
    if not (isinstance(found.unit, FlowUnit) and found.unit.volume) or at is None or at.temperature is None:
        return None
    celsius = FAHRENHEIT.to_first(at.temperature) if at.scale == "f" or at.temperature > 31 else at.temperature
    return celsius if 0 <= celsius <= 30 else None


def _in_unit(value: Decimal, own: Unit, unit: Unit) -> Decimal | None:
    """A cell that states another unit than the rest of its column."""
    if isinstance(own, FlowUnit) and isinstance(unit, FlowUnit):
        alike = (own.quantity, own.counts, own.volume == "working") == (
            unit.quantity,
            unit.counts,
            unit.volume == "working",
        )
        if not alike:
            return None
    return Decimal(f"{unit.from_first(own.to_first(value)):.6g}") + 0
