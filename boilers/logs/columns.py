"""One log's table, with what the matcher took its columns for, and what a boiler's own rules add to that."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, time
from functools import cached_property
from statistics import median

from boilers.logs import clocks, words
from boilers.logs.channels import Channel, Place, Point
from boilers.logs.clocks import Clock
from boilers.logs.meanings import (
    AFTER,
    BEFORE,
    first_unit,
    flow_unit,
    has,
    in_unit,
    reference_c,
    rises,
    side_of,
    with_basis,
    with_state,
)
from boilers.logs.needs import Needs
from boilers.logs.subjects import SET_NAMES, STANDS_IN_FOR, FlowUnit
from boilers.logs.vocabulary import vocabulary
from boilers.quantities import READINGS
from lab.quantities import Range
from lab.reading.matching import Answers, ColumnQuestion, Match, Vocabulary, match
from lab.reading.matching.asking import Asker
from lab.reading.tables import Column, Options, Table, read_table
from lab.reading.tables.heads import Part
from lab.reading.text import fold
from standards.findings import Refusal, note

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
        self.table = self._without_plant(read_table(file.content, file.options, recognise=self.vocabulary.recognise))
        recalled = recall(self.vocabulary, self.table) if recall and not file.options.column else Answers()
        self.is_recalled = bool(recalled.given)
        self.answers = recalled if self.is_recalled else Answers.parse(file.options.column)
        self.asker = Asker(self.answers)
        self.matching = match(self.table, self.vocabulary, self.answers)

    def _without_plant(self, table: Table) -> Table:
        """A name that most tags start with says nothing of any, even if it has "Water" or "High" in it."""
        numeric = [column for column in table.columns if column.outline and len(column.heading) == 1]
        starts = {
            c: found[0] for c in numeric if (found := re.match(words.PLANT, c.heading[0].text[:300], re.IGNORECASE))
        }
        plant, count = next(iter(Counter(starts.values()).most_common(1)), ("", 0))
        if count < 3 or 3 * count <= 2 * len(numeric):
            return table
        columns = [
            replace(c, heading=(Part(c.heading[0].text.removeprefix(plant)),))
            if starts.get(c) == plant and not self.vocabulary.namings(c.heading)
            else c
            for c in table.columns
        ]
        return replace(table, columns=columns)

    @cached_property
    def _not_measuring(self) -> dict[int, str]:
        """The rows that the analyser itself marks, each with its word."""
        marks = fold(words.NOT_MEASURING).split("|")
        for column in (column for column in self.table.columns if column.kind == "text"):
            marked = {text for text in set(column.texts) if fold(text) in marks}
            rows = {i: text for i, text in enumerate(column.texts) if text in marked}
            if 0 < 2 * len(rows) < len(column.texts):
                return rows
        return {}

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
            return self._checked_flow(self._best_flow([with_state(one) for one in found]))
        chosen = min(found, key=lambda one: (not one.is_answered, one.subject.units.index(one.unit or first_unit(one))))
        if chosen.is_assumed and first_unit(chosen).key == "c" and self._has_other_degrees():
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
            rivals = [one for one in rivals if not (one.doubt and rises(one))] or rivals
        elif len(rivals) > 1 and boundary in (BEFORE, AFTER):
            # Water goes through an economiser the other way: one inside the boundary is fed before it.
            wanted = {BEFORE: AFTER, AFTER: BEFORE}[boundary] if subject == "feedwater" else boundary
            rivals = [one for one in rivals if side_of(one) == wanted] or [one for one in rivals if not side_of(one)]
        if len(rivals) != 1 or (len(question.columns) == 1 and not rivals[0].doubt):
            raise question
        if rivals[0].doubt:
            is_flow = isinstance(first_unit(rivals[0]), FlowUnit)
            raise self._about_flow(rivals[0], rivals[0].doubt) if is_flow else self.asker.about(rivals[0])
        return rivals[0]

    def _best_flow(self, flows: Sequence[Match]) -> Match:
        """Of one flow logged in several ways, that which takes least converting."""

        def rank(one: Match) -> tuple[bool, ...]:
            unit = flow_unit(one)
            other = unit.quantity != (self.needs.flow or flow_unit(one, first=True).quantity)
            return not one.is_answered, unit.volume == "working", unit.counts != "rate", other, unit.factor != 1

        best, *others = sorted(flows, key=rank)
        own = self._kg_h(best)
        rivals = [one for one in others if own and (kg_h := self._kg_h(one)) and abs(kg_h / own - 1) > _SAME_FLOW]
        if rivals and not best.is_answered:
            raise self.asker.which_column([best, *rivals])
        return best

    def _kg_h(self, flow: Match, value: float | None = None) -> float | None:
        unit = flow_unit(flow)
        if unit.counts != "rate" or (value is None and unit.volume == "working"):
            return None
        kg = self.needs.kg_per_unit.get(unit.quantity)
        return kg and kg * float(unit.factor or 1) * (value or median(flow.column.outline))

    def _checked_flow(self, flow: Match) -> Match:
        """A total under the name of a flow, or the reverse, is asked about; as is a meter of who knows what."""
        unit, values = flow_unit(flow), flow.column.outline
        if ":" in self.answers.given.get(flow.column.letter, ""):
            return flow
        if flow.subject.key == "meter" and unit.volume in ("", "working") and not flow.is_answered:
            raise self._about_flow(flow, "boiler.log.which_flow")
        if unit.volume == "working" and "corrected" in flow.qualifiers and not flow.stated_at:
            raise self._about_flow(flow, "boiler.log.corrected_to_what")
        if unit.counts == "total" and len(set(values)) > 0 and not rises(flow):
            raise self._about_flow(flow, "boiler.log.not_a_total")
        if unit.counts == "rate" and len(values) > 3 and rises(flow) and len(set(values)) > 3:
            highest, full = self._kg_h(flow, max(values)), self.needs.full_load_kg_h
            if max(values) > 3 * min(values) or not (highest and full) or highest > 1.5 * full:
                raise self._about_flow(flow, "boiler.log.total_or_rate")
        return flow

    def _about_flow(self, flow: Match, code: str) -> ColumnQuestion:
        """Of the many units, those that its values and its own unit leave likely."""
        own, rising = flow.unit, rises(flow)
        amounts = _COMMON_AMOUNTS
        if own and code in ("boiler.log.not_a_total", "boiler.log.total_or_rate"):
            amount = own.key if flow_unit(flow).counts == "total" else own.key.rpartition("_")[0]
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
            is_elapsed = best in named and has(named[best], words.ELAPSED)
            if best.kind == "clock" and not day and (is_elapsed or clocks.counts_minutes(best)):
                return [clocks.read_stopwatch(best)]
            return [clocks.read_moments(best, day)]
        if (elapsed := self.find("elapsed")) and elapsed.unit:
            return [clocks.read_elapsed(elapsed.column.unrounded().without_units(), elapsed.unit)]
        if counting := next((one for one in self.candidates("time") if rises(one)), None):
            subject = self.vocabulary.subject("elapsed")
            assert subject
            raise self.asker.about(
                replace(counting, naming=replace(counting.naming, subject=subject), doubt="match.which_unit")
            )
        return []

    def channel(self, found: Match, own_clocks: Sequence[Clock]) -> Channel:
        key, column = found.subject.key, found.column
        subject, unit = STANDS_IN_FOR.get(key, key), with_basis(found)
        before = [clock for clock in own_clocks if clock.column.index < column.index]
        clock = before[-1] if before else next(iter(own_clocks), None)
        quantity = READINGS[SET_NAMES[subject]] if subject in SET_NAMES else None
        cells = found.numbers(self._plausible(found, subject), unrounded=True)
        low, high = unit.span(quantity.possible) if quantity else (-1, 1e15)
        points = []
        for i, value in enumerate(cells.values):
            fault, row = cells.faults.get(i), self.table.row_numbers[i]
            if value is not None and (own := found.unit_at(i)) and own != found.unit:
                value = in_unit(value, own, unit)
            if cells.values[i] is not None and (value is None or not low <= value <= high):
                value, text = None, column.texts[i][:40]
                fault = Refusal("", "boiler.log.impossible", text=text, row=column.place(i)[1], column=column.label)
            if subject in ("o2", "o2_wet", "co2") and i in self._not_measuring:
                value, fault = None, Refusal("", "boiler.log.not_measuring", row=row, text=self._not_measuring[i])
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
            reference_c=reference_c(found),
            is_scaled=subject == "flow" and any(heading.is_scaled for heading in found.naming.headings),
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
