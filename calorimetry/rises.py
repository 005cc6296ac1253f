"""The corrected rise from a firing's JSON fields, and the `temperature-rise` calculation."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from decimal import Decimal
from typing import Any, Self

from django.utils.translation import gettext_lazy as _

from calorimetry import rise_wording
from calorimetry.quantities import FIELDS
from calorimetry.reading.traces import rise_input
from lab.calculators import Calculator, Outcome
from lab.reading.inputs import Inputs, number_from
from standards.bomb import rise
from standards.bomb.drift import Line, Reading
from standards.bomb.noise import between, coarse_step_c
from standards.bomb.ordering import in_order
from standards.bomb.rise import Periods, Rise
from standards.bomb.window import Given
from standards.findings import Finding, Refusal, deviation, note
from standards.rounding import plain, report, round_to

MODES = ("isoperibol", "adiabatic", "automatic")
MOST_READINGS = 200_000
# The times that an analyst may set on a trace, in their order.
HANDLES = ("start_min", "fired_min", "final_from_min", "end_min")
# Results name the rules by which their periods were found. The first edition used every reading, and gave no number.
SEARCH_EDITION = 2
_AS_GOOD_WITHIN = 0.0005
# The step to which each value is reported.
STEPS = {
    **dict.fromkeys(("rise_c", "initial_c", "final_c", "mean_c"), "0.0001"),
    **dict.fromkeys(("fired_min", "b_min", "final_from_min"), "0.01"),
    **dict.fromkeys(("initial_drift_c_min", "final_drift_c_min"), "0.00001"),
}


@dataclass(frozen=True)
class KeptRise(Rise):
    """A rise as the first edition stored it. Given as `kept_rise`, it stands in for the readings."""

    @classmethod
    def of(cls, values: Mapping[str, Any], findings: Sequence[Finding]) -> Self:
        a, c = values["fired_min"], values["final_from_min"]
        initial = Line(a, values["initial_c"], values["initial_drift_c_min"])
        final = Line(c, values["final_c"], values["final_drift_c_min"])
        periods = Periods(values["start_min"], a, values["b_min"], c, values["end_min"], initial, final)
        return cls(values["rise_c"], values["initial_c"], values["final_c"], periods, findings)


def is_first_edition(values: Mapping[str, Any]) -> bool:
    return "b_min" in values and "search_edition" not in values


def read_rise(inputs: Inputs) -> Rise:
    usual = {"trace": "isoperibol", "rise_c": "automatic", "initial_c": "adiabatic"}
    mode = inputs.choice("mode", MODES, next((mode for name, mode in usual.items() if inputs.has(name)), None))
    base_c = inputs.number("base_c", 0.0)
    if mode == "automatic" or (inputs.has("rise_c") and inputs.one_of(*usual) == "rise_c"):
        return rise.automatic(inputs.number("rise_c"), inputs.number("final_c") + base_c)
    if mode == "adiabatic":
        found = rise.adiabatic(inputs.number("initial_c") + base_c, inputs.number("final_c") + base_c)
        return replace(found, findings=_coarse(_typed_step_c(inputs)))
    if isinstance(kept := inputs.raw("kept_rise"), KeptRise):
        return kept
    trace, notes = read_log(inputs)
    given = Given(**{name: inputs.optional_number(name) for name in HANDLES}, run=_run(inputs))
    if inputs.has("run_id") and not inputs.has("search_edition"):
        # A test's run holds the periods that were found for it, here by the first edition.
        by_hand = inputs.flag("periods_set_by_hand")
        found = _worked(trace, given if by_hand else replace(given, fired_min=None, final_from_min=None))
        found = _as_first_edition(trace, given, found)
    else:
        found = _worked(trace, given)
    step_c = coarse_step_c(reading_c for _time, reading_c in used(trace, found))
    return replace(found, findings=[*_reading_notes(inputs), *notes, *found.findings, *_coarse(step_c)])


def is_confirmed(stored_c: float, found: Rise) -> bool:
    """Whether a rise of the first edition is as good as the one found now, so that nothing needs correcting."""
    return abs(stored_c / found.rise_c - 1) <= _AS_GOOD_WITHIN


def _worked(trace: Sequence[Reading], given: Given) -> Rise:
    return rise.isoperibol(trace, **asdict(given))


def _as_first_edition(trace: Sequence[Reading], given: Given, found: Rise) -> Rise:
    """The first edition used every reading. Where that did no harm, its figure stands."""
    start_min = trace[0][0] if given.start_min is None else given.start_min
    end_min = trace[-1][0] if given.end_min is None else given.end_min
    with suppress(Refusal):
        whole = _worked(trace, replace(given, start_min=start_min, end_min=end_min))
        if is_confirmed(whole.rise_c, found):
            return whole
    return found


def read_log(inputs: Inputs) -> tuple[list[Reading], list[Finding]]:
    """All the readings in order of time, with `base_c` added."""
    base_c = inputs.number("base_c", 0.0)
    ordered, notes = in_order(read_pairs(inputs))
    return [(time, reading_c + base_c) for time, reading_c in ordered] if base_c else ordered, notes


def used(trace: Sequence[Reading], found: Rise) -> list[Reading]:
    """The readings that a rise was worked from."""
    if found.periods is None:
        return []
    gone = {r for part in found.periods.left_out for r in between(trace, part.first_min, part.last_min)}
    return [r for r in between(trace, found.periods.start_min, found.periods.end_min) if r not in gone]


def _reading_notes(inputs: Inputs) -> list[Finding]:
    """What the reader of the file said, as `calorimetry.reading.traces.as_input` gives it."""
    notes = []
    for row in inputs.rows("reading_notes") if inputs.raw("reading_notes") else ():
        code, values = row.choice("code", rise_wording.READING_NOTES), row.raw("values") or {}
        given = Inputs(values, row.field("values"))
        names = re.findall(r"%\((\w+)\)", str(rise_wording.READING_NOTES[code]))
        notes.append(note(code, **{name: given.text(name)[:300] for name in sorted(names)}))
    return notes


def _run(inputs: Inputs) -> int | None:
    number = inputs.optional_number("run")
    if number is not None and number != int(number):
        raise Refusal("run", "input.not_a_number", text=plain(number))
    return None if number is None else int(number)


def _typed_step_c(inputs: Inputs) -> float | None:
    """By the decimals typed. One of two temperatures may well end in a zero that a spreadsheet has dropped."""
    decimals = max(-int(inputs.decimal(name).as_tuple().exponent) for name in ("initial_c", "final_c"))
    return 10.0 ** -max(decimals, 0) if decimals < 3 else None


def _coarse(step_c: float | None) -> list[Finding]:
    return [deviation("bomb.coarse_thermometer", step=plain(step_c, 3))] if step_c else []


def read_readings(inputs: Inputs) -> tuple[list[Reading], list[Finding]]:
    """The readings in order of time, between `start_min` and `end_min`, with `base_c` added."""
    ordered, notes = read_log(inputs)
    return list(between(ordered, inputs.number("start_min", -1e12), inputs.number("end_min", 1e12))), notes


def read_pairs(inputs: Inputs) -> list[Reading]:
    pairs = inputs.values("trace")
    if len(pairs) > MOST_READINGS:
        raise Refusal("trace", "bomb.too_many_readings", most=MOST_READINGS)
    return [_reading(pair, i) for i, pair in enumerate(pairs)]


def _reading(pair: Any, index: int) -> Reading:
    if not isinstance(pair, list | tuple) or len(pair) != 2:
        raise Refusal(f"trace[{index}]", "bomb.not_a_reading")
    time, reading_c = pair
    # Long traces are mostly plain floats, which need no parsing.
    if type(time) is float and type(reading_c) is float and abs(time) < 1e9 and abs(reading_c) < 1e9:
        return time, reading_c
    return float(number_from(time, f"trace[{index}][0]")), float(number_from(reading_c, f"trace[{index}][1]"))


def values_of(found: Rise) -> dict[str, Any]:
    values: dict[str, Any] = {name: getattr(found, name) for name in ("rise_c", "initial_c", "final_c", "mean_c")}
    if periods := found.periods:
        values |= {name: getattr(periods, name) for name in ("start_min", "fired_min", "b_min", "final_from_min")}
        values |= {"end_min": periods.end_min}
        values |= {"initial_drift_c_min": periods.initial.slope, "final_drift_c_min": periods.final.slope}
        if not isinstance(found, KeptRise):
            unused = [[part.first_min, part.last_min, part.reason.value] for part in periods.left_out]
            values |= {"unused_readings": unused, "search_edition": SEARCH_EDITION}
    return values


def _slips(inputs: Inputs, found: Rise) -> list[Finding]:
    """A rise alone needs no base, so readings far below a bucket's temperature are none."""
    if found.final_c > rise.BUCKET_C[1] and inputs.optional_number("base_c") != 0:
        return [deviation("bomb.unlikely_temperature", final=report(found.final_c, "0.001"))]
    # A semi-micro calorimeter's own file has a small rise, and nothing is calculated from it here.
    return [] if inputs.has("rise_c") and found.rise_c < 1 else of_size(inputs, found)


def of_size(inputs: Inputs, found: Rise) -> list[Finding]:
    """A rise that is unusual in itself, named by the field that it came from."""
    source = next((name for name in ("rise_c", "trace") if inputs.has(name)), "final_c")
    rise_c = Decimal(plain(round_to(found.rise_c, STEPS["rise_c"])))
    return FIELDS["rise_c"].quantity.judge(rise_c, at=inputs.field(source))


def _temperature_rise(inputs: Inputs) -> Outcome:
    found = read_rise(inputs)
    blank_rows = int(inputs.number("blank_rows", 0))
    skipped = [note("trace.blank_rows", count=blank_rows)] if blank_rows else []
    values = values_of(found)
    reported = {name: report(value, STEPS[name]) for name, value in values.items() if name in STEPS}
    return Outcome(values | {"reported": reported}, [*_slips(inputs, found), *found.findings, *skipped])


TEMPERATURE_RISE = Calculator("temperature-rise", _temperature_rise, read_table=rise_input, title=_("Corrected rise"))
