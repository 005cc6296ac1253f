"""One log's table, with what the matcher took its columns for, and what a boiler's own rules add to that."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, time
from functools import cached_property
from statistics import median

from boilers.logs import clocks, marks, remarks, words
from boilers.logs.channels import Channel, Place, Point
from boilers.logs.clocks import Clock
from boilers.logs.meanings import (
    AFTER,
    BEFORE,
    first_unit,
    flow_unit,
    has,
    in_unit,
    names_no_gas,
    reference,
    rises,
    side_of,
    with_basis,
    with_state,
)
from boilers.logs.needs import Needs
from boilers.logs.subjects import SET_NAMES, STANDS_IN_FOR, FlowUnit
from boilers.logs.tidying import tidied
from boilers.logs.vocabulary import fuel_words, vocabulary
from boilers.quantities import READINGS
from lab.quantities import Range
from lab.reading import units
from lab.reading.matching import Answers, ColumnQuestion, Match, Vocabulary, match
from lab.reading.matching.asking import Asker
from lab.reading.tables import Column, Options, Table, read_table
from lab.reading.text import fold
from standards.findings import Refusal, note

_TEMPERATURES = ("c", "f", "k")
_ANALYSES = ("o2", "o2_wet", "co2")
_COMMON_AMOUNTS = ("m3n", "m3s", "m3", "scf", "kscf", "kg", "t", "lb", "l", "usgal", "impgal")
# Two flows of one file that agree this well are one flow in two units.
_SAME_FLOW = 0.07
# A column of these that holds only zeros is a sensor that was not fitted.
_NEVER_ZERO = ("co2", "feedwater", "steam", "supply", "return", "pressure", "output")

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
        table = read_table(file.content, file.options, recognise=self.vocabulary.recognise)
        self.table = tidied(table, self.vocabulary)
        recalled = recall(self.vocabulary, self.table) if recall and not file.options.column else Answers()
        self.is_recalled = bool(recalled.given)
        self.answers = recalled if self.is_recalled else Answers.parse(file.options.column)
        self._repeated: dict[str, set[int]] = {}
        self.asker = Asker(self.answers)
        self.matching = match(self.table, self.vocabulary, self.answers)

    def names(self, subject: str) -> bool:
        return any(self.candidates(subject))

    def candidates(self, subject: str) -> list[Match]:
        """Those with some number in them: an empty column is a sensor that was not fitted."""
        found = [one for one in self.matching.candidates if one.subject.key == subject and one.column.outline]
        if subject in _NEVER_ZERO:
            return [one for one in found if one.is_answered or any(one.column.outline)]
        return [one for one in found if one not in self._water] if subject == "flue" else found

    @cached_property
    def _ends(self) -> dict[str, Match]:
        """By its side, each end of an economiser that is named as neither gas nor water."""
        flues = (one for one in self.matching.candidates if one.subject.key == "flue" and one.column.outline)
        return {side_of(one): one for one in flues if names_no_gas(one) and not one.is_answered}

    @cached_property
    def _water(self) -> list[Match]:
        """Gas cools in an economiser, and water warms."""
        if not {BEFORE, AFTER} <= self._ends.keys():
            return []
        inlet, outlet = self._ends[BEFORE], self._ends[AFTER]
        return [inlet, outlet] if median(inlet.column.outline) < median(outlet.column.outline) else []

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
        if list(self._ends.values()) == [chosen]:
            raise self._whether(chosen, "boiler.log.gas_or_water")
        if subject in ("o2", "o2_wet") and self._may_be_a_set_point(chosen):
            raise self._whether(chosen, "boiler.log.never_changes")
        return chosen

    def ask_about_foreign_flow(self) -> None:
        """Where no flow was found: a fuel in heat units, or in unknown ones, is not just passed over."""
        subject = self.vocabulary.subject("flow")
        assert subject
        for column in (c for c in self.table.columns if any(c.outline) and c.letter not in self.answers.given):
            one = Match(column, naming := self.vocabulary.named_by_user(subject, column.heading))
            kinds = {units.kind_of(unit) for unit in naming.stated}
            is_foreign = kinds <= {"power", "energy"} and bool(kinds or naming.has_brackets)
            if is_foreign and has(one, fuel_words(self.needs.fuel)) and not one.qualifiers & subject.refuses:
                raise self._about_flow(one, "match.other_unit")

    def other_fuels(self) -> list[Column]:
        """The columns that show a flow of oil to a boiler on gas, or the reverse."""
        if not (other := {"gas": "oil", "oil": "gas"}.get(self.needs.fuel)) or self.needs.medium == "thermal_oil":
            return []
        return [
            column
            for column in self.table.columns
            if column.letter not in self.answers.given
            and not self.vocabulary.namings(column.heading)
            and any(one.subject.key == "flow" and one.stated for one in vocabulary(other).namings(column.heading))
            and len(set(column.outline)) > 1
            and median(column.outline) > 0
        ]

    def _whether(self, found: Match, code: str) -> ColumnQuestion:
        """Yes, in its own unit; or no."""
        own = replace(found.subject, units=(found.unit or first_unit(found),))
        return self.asker.about(replace(found, naming=replace(found.naming, subject=own), doubt=code))

    def _may_be_a_set_point(self, o2: Match) -> bool:
        """No list holds every word for one. But it stands still while the flue moves, and has a word of its own."""
        flues = self.candidates("flue")
        if o2.is_answered or len(set(o2.column.outline)) > 1 or all(len(set(f.column.outline)) < 3 for f in flues):
            return False
        shared = {word for flue in flues for heading in flue.naming.headings for word in heading.words}
        own = set(o2.naming.other_words) - shared - set(fold(words.OF_AN_ANALYSIS).split("|"))
        return any(word.isalpha() and len(word) > 2 for word in own)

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
        day_above = remarks.day_of(self.table, self.file.options.date_order)
        free = [column for column in self.table.columns if column.letter not in said]
        named = {one.column: one for one in self.matching.candidates if one.subject.key in ("time", "date", "elapsed")}

        def of_kind(subject: str, fits: Callable[[Column], bool]) -> list[Column]:
            return [c for c in self.table.columns if said.get(c.letter) == subject] or [*filter(fits, free)]

        def holds(column: Column, kinds: tuple[str, ...]) -> bool:
            one = named.get(column)
            if one and "moment" in kinds and clocks.is_unix(column):
                return True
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
            return [clocks.on_day(clocks.read_moments(best, day), day_above)]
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
        idle = marks.not_measuring(self.table) if subject in _ANALYSES else {}
        bad = marks.bad_quality(self.table, column)
        points, copies = [], self._copies(clock.column) if clock else set()
        for i, value in enumerate(cells.values):
            fault, row = cells.faults.get(i), self.table.row_numbers[i]
            if value is not None and (own := found.unit_at(i)) and own != found.unit:
                value = in_unit(value, own, unit)
            if cells.values[i] is not None and (value is None or not low <= value <= high):
                value, text = None, column.texts[i][:40]
                fault = Refusal("", "boiler.log.impossible", text=text, row=column.place(i)[1], column=column.label)
            if i in bad:
                value, fault = None, Refusal("", "boiler.log.bad_quality", row=row, column=column.label, text=bad[i])
            if i in idle:
                value, fault = None, Refusal("", "boiler.log.not_measuring", row=row, text=idle[i])
            if clock and i in clock.faults:
                value, fault = None, clock.faults[i]
            if row not in copies:
                points.append(Point(self.index, row, clock.times[i] if clock else None, value, fault))
        steps = [note("boiler.log.chosen")] if found.is_answered else []
        steps += [note("boiler.log.unit_assumed")] if found.is_assumed else []
        steps += [note("boiler.log.repeated", count=len(copies))] if copies and subject in ("flue", "inlet") else []
        steps += [note("boiler.log.ambient")] if key == "ambient" else []
        reference_c, reference_pressure = reference(found, remarks.volumes_reference(self.table))
        letter = column.letter if self.table.shape == "rows" else column.place(0)[0]
        return Channel(
            subject,
            unit,
            (Place(self.index, column.letter, column.title, letter),),
            points,
            boundary=side_of(found),
            reference_c=reference_c,
            reference_pressure=reference_pressure,
            is_scaled=subject == "flow" and any(heading.is_scaled for heading in found.naming.headings),
            above_air=key == "flue_net",
            steps=tuple(steps),
        )

    def _copies(self, clock: Column) -> set[int]:
        if clock.letter not in self._repeated:
            self._repeated[clock.letter] = marks.repeated(self.table, clock)
        return self._repeated[clock.letter]

    def _plausible(self, found: Match, subject: str) -> Range | None:
        """In the subject's first unit. It settles whether 1.080 is a decimal."""
        if subject in SET_NAMES:
            return READINGS[SET_NAMES[subject]].plausible()
        if isinstance(found.unit, FlowUnit) and found.unit.counts == "rate":
            return READINGS[found.unit.quantity].plausible()
        return None
