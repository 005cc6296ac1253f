"""How a run must be conducted: enough readings, a steady state, and analysers that are up to it (6, 7)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from standards.boiler.constants import SLACK
from standards.findings import Finding, deviation, term
from standards.rounding import plain, report

FEWEST_SETS = 6
TEMPERATURE_BAND_K = 10.0
O2_BAND_POINTS = 0.5
MOST_SETS_NAMED = 12
# The largest error limits allowed, by the name of the limit, with the analyser and unit for the message.
ANALYSER_LIMITS = {"o2_pct": (0.15, "O₂"), "co2_pct": (0.2, "CO₂"), "co_of_range_pct": (1.0, "CO")}


@dataclass(frozen=True)
class Band:
    """One quantity's readings against the band around their mean. `outside` counts the sets from 0."""

    mean: float
    half_width: float
    largest_departure: float
    values: list[float]
    outside: list[int]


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


def band(values: Sequence[float], half_width: float) -> Band:
    """Steady state (6.2.2) wants every flue temperature within 10 °C, and every O2 within 0.5 points, of its mean.

    >>> band([150, 151, 149, 150, 150, 168], TEMPERATURE_BAND_K).outside
    [5]
    """
    mean = fmean(values)
    departures = [abs(value - mean) for value in values]
    outside = [i for i, departure in enumerate(departures) if departure > half_width + SLACK]
    return Band(mean, half_width, max(departures), list(values), outside)


def steady_state_findings(state: SteadyState, labels: Sequence[str]) -> list[Finding]:
    findings = []
    if not state.enough_sets:
        findings.append(deviation("boiler.too_few_sets", count=state.sets, sets=_named(range(state.sets), labels)))
    for name, one in state.bands.items():
        if not one.outside:
            continue
        sets = _named(one.outside, labels)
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
    }
    findings = [deviation(code) for code, is_broken in broken.items() if is_broken]
    for name, (allowed, gas) in ANALYSER_LIMITS.items():
        if error_limits.get(name, 0) > allowed + SLACK:
            code = "boiler.co_analyser_too_coarse" if gas == "CO" else "boiler.analyser_too_coarse"
            findings.append(deviation(code, gas=gas, limit=plain(error_limits[name], 3), allowed=plain(allowed)))
    return findings


def _named(indices: Sequence[int], labels: Sequence[str]) -> str:
    names = [labels[i] or str(i + 1) for i in indices[:MOST_SETS_NAMED]]
    more = len(indices) - len(names)
    return ", ".join(names) + (f", … (+{more})" if more else "")
