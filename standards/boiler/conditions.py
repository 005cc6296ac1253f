"""How a run must be conducted: enough readings, a steady state, and analysers that are up to it (6, 7)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from statistics import fmean, median

from standards.boiler.constants import SLACK
from standards.findings import Finding, deviation, note, term
from standards.rounding import plain, report

FEWEST_SETS = 6
TEMPERATURE_BAND_K = 10.0
O2_BAND_POINTS = 0.5
MOST_SETS_NAMED = 12
# The largest error limits allowed, by the name of the limit, with the analyser and unit for the message.
ANALYSER_LIMITS = {"o2_pct": (0.15, "O₂"), "co2_pct": (0.2, "CO₂"), "co_of_range_pct": (1.0, "CO")}

# Clause 6.2.1 wants these steady too, and gives no bands. These are ours, and a test may agree its own.
OUR_BANDS = {"flow_rel_pct": 5.0, "pressure_rel_pct": 5.0, "water_c": 3.0, "feedwater_c": 5.0, "other_c": 10.0}
# Solid fuel is weighed in batches.
SOLID_FUEL_BANDS = {"flow_rel_pct": 10.0}
# Which band holds for each column of the readings.
BAND_OF = {
    **dict.fromkeys(("fuel_kg_h", "fuel_l_h", "fuel_m3n_h", "output_kw", "gas_kg_h", "gas_m3n_h"), "flow_rel_pct"),
    "pressure_bar": "pressure_rel_pct",
    "feedwater_c": "feedwater_c",
    **dict.fromkeys(("flow_c", "return_c"), "water_c"),
    **dict.fromkeys(("steam_c", "air_c", "fuel_c"), "other_c"),
}
# A few percent of a low gauge pressure are finer than a gauge reads.
_NARROWEST_BAND_BAR = 0.2
_STANDARD_BANDS = {
    **dict.fromkeys(("flue_c", "inlet_c", "outlet_c"), TEMPERATURE_BAND_K),
    **dict.fromkeys(("o2_pct", "o2_wet_pct"), O2_BAND_POINTS),
}
# Two thermometers may differ by this much without the flue being colder than the boiler.
_THERMOMETERS_K = 3.0


class Boundary(StrEnum):
    """Where the flue gas is read, and so where the balance ends (8.2)."""

    NO_ECONOMISER = "no-economiser"
    BEFORE_ECONOMISER = "before-economiser"
    AFTER_ECONOMISER = "after-economiser"


class Sampling(StrEnum):
    """How the duct's cross-section is sampled (7.6.3)."""

    ONE_POINT = "one-point"  # a narrow duct, or one that was found to be uniform
    TRAVERSE = "traverse"
    NOT_TRAVERSED = "not-traversed"  # a wide duct, read at one point all the same


@dataclass(frozen=True)
class Band:
    """One quantity's readings against their band. `outside` counts the sets from 0.

    The standard's bands lie around the mean. Ours lie around the `median`, so that one wild set names only itself.
    """

    mean: float
    half_width: float
    largest_departure: float
    values: Sequence[float | None]  # None for a set without this reading
    outside: list[int]
    median: float | None = None


@dataclass(frozen=True)
class SteadyState:
    sets: int
    bands: Mapping[str, Band]

    @property
    def steady(self) -> bool:
        return not any(band.outside for band in self.bands.values())

    @property
    def enough_sets(self) -> bool:
        return self.sets >= FEWEST_SETS


@dataclass(frozen=True)
class Conduct:
    """What the tester recorded about the run. None is not recorded, and raises no finding."""

    blowdown: bool | None = None
    manual_adjustment: bool | None = None
    analyser_checked_before: bool | None = None
    analyser_checked_after: bool | None = None
    water_treatment_confirmed: bool | None = None
    water_level_steady: bool | None = None
    logger_checked: bool | None = None


def band(values: Sequence[float], half_width: float) -> Band:
    """Steady state (6.2.2) wants every flue temperature within 10 °C, and every O2 within 0.5 points, of its mean.

    >>> band([150, 151, 149, 150, 150, 168], TEMPERATURE_BAND_K).outside
    [5]
    """
    mean = fmean(values)
    departures = [abs(value - mean) for value in values]
    outside = [i for i, departure in enumerate(departures) if departure > half_width + SLACK]
    return Band(mean, half_width, max(departures), list(values), outside)


def half_width(name: str, level: float, agreed: Mapping[str, float] | None = None) -> float | None:
    """How far a column may stray from its `level`, in its own unit; None for one that is not judged.

    >>> half_width("flue_c", 200), half_width("fuel_kg_h", 300), half_width("fuel_kg_h", 300, {"flow_rel_pct": 2})
    (10.0, 15.0, 6.0)
    """
    if name not in BAND_OF:
        return _STANDARD_BANDS.get(name)
    key, agreed = BAND_OF[name], agreed or {}
    width = agreed.get(key, OUR_BANDS[key])
    if not key.endswith("_rel_pct"):
        return width
    narrowest = _NARROWEST_BAND_BAR if name == "pressure_bar" and key not in agreed else 0
    return max(abs(level) * width / 100, narrowest)


def plant_bands(sets: Sequence[Mapping[str, float]], agreed: Mapping[str, float]) -> dict[str, Band]:
    """The flows, pressure and temperatures of 6.2.1, each over the sets that hold it.

    >>> plant_bands([{"fuel_kg_h": flow} for flow in (230, 231, 730, 229)], {})["fuel_kg_h"].outside
    [2]
    """
    bands = {}
    for name in BAND_OF:
        if read := {i: one[name] for i, one in enumerate(sets) if name in one}:
            middle = median(read.values())
            width = half_width(name, middle, agreed) or 0
            departures = {i: abs(value - middle) for i, value in read.items()}
            outside = [i for i, departure in departures.items() if departure > width + SLACK]
            values = [one.get(name) for one in sets]
            bands[name] = Band(fmean(read.values()), width, max(departures.values()), values, outside, middle)
    return bands


def cold_flue_findings(
    gas_c: float, boiler_c: float, inflow_c: float | None, boundary: Boundary | None
) -> list[Finding]:
    """Gas leaves hotter than what it heats: the boiler's contents, or in an economiser the water that flows in."""
    gas = report(gas_c, "0.1")
    if boundary is not Boundary.AFTER_ECONOMISER:
        if gas_c < boiler_c - _THERMOMETERS_K:
            return [deviation("boiler.colder_than_boiler", gas=gas, boiler=report(boiler_c, "0.1"))]
    elif inflow_c is not None and gas_c < inflow_c - _THERMOMETERS_K:
        return [note("boiler.colder_than_inflow", gas=gas, inflow=report(inflow_c, "0.1"))]
    return []


def steady_state_findings(state: SteadyState, labels: Sequence[str]) -> list[Finding]:
    findings = []
    if not state.enough_sets:
        findings.append(deviation("boiler.too_few_sets", count=state.sets, sets=sets_named(range(state.sets), labels)))
    for name, one in state.bands.items():
        if not one.outside:
            continue
        sets = sets_named(one.outside, labels)
        if name == "o2_pct":
            findings.append(deviation("boiler.unsteady_o2", mean=report(one.mean, "0.01"), sets=sets))
        else:
            quantity = term(f"boiler.quantity.{name}")
            mean = report(one.mean, "0.1")
            findings.append(deviation("boiler.unsteady_temperature", quantity=quantity, mean=mean, sets=sets))
    return findings


def conduct_findings(conduct: Conduct, error_limits: Mapping[str, float]) -> list[Finding]:
    broken = {
        "boiler.blowdown": conduct.blowdown,
        "boiler.manual_adjustment": conduct.manual_adjustment,
        "boiler.not_checked_before": conduct.analyser_checked_before is False,
        "boiler.not_checked_after": conduct.analyser_checked_after is False,
        "boiler.water_not_treated": conduct.water_treatment_confirmed is False,
        "boiler.water_level_unsteady": conduct.water_level_steady is False,
        "boiler.logger_not_checked": conduct.logger_checked is False,
    }
    findings = [deviation(code) for code, is_broken in broken.items() if is_broken]
    for name, (allowed, gas) in ANALYSER_LIMITS.items():
        if error_limits.get(name, 0) > allowed + SLACK:
            code = "boiler.co_analyser_too_coarse" if gas == "CO" else "boiler.analyser_too_coarse"
            findings.append(deviation(code, gas=gas, limit=plain(error_limits[name], 3), allowed=plain(allowed)))
    return findings


def sets_named(indices: Sequence[int], labels: Sequence[str]) -> str:
    names = [labels[i] or str(i + 1) for i in indices[:MOST_SETS_NAMED]]
    more = len(indices) - len(names)
    return ", ".join(names) + (f", … (+{more})" if more else "")
