"""The charts: a run's trace, and a calibration's control chart."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _

from calorimetry.inputs import read_readings
from calorimetry.models import Run
from calorimetry.standing import Life
from lab import charts
from lab.charts.scales import thinned
from lab.methods import Json
from lab.reading.inputs import Inputs
from standards.bomb.drift import Reading
from standards.bomb.series import RSD_LIMIT_PCT, Status
from standards.findings import Refusal
from standards.rounding import report

MOST_RUNS_DRAWN = 60
_LEAD_IN_MIN = 3


def readings_of(inputs: Json) -> list[Reading]:
    """As the calculation saw them: in order, trimmed, and with any base temperature added."""
    return read_readings(Inputs(inputs))[0]


def with_close_ups(inputs: Json, values: Json) -> list[Json]:
    """For a run's own pages: the trace and both enlargements, as far as they can be drawn."""
    try:
        readings = readings_of(inputs)
    except Refusal:
        return []
    return [trace(readings, values), *_close_ups(readings, values)] if len(readings) > 1 else []


def trace(readings: Sequence[Reading], values: Json, title: str = "", *, height: int = 270, width: int = 640) -> Json:
    """With a result in `values`, also a, b, c and both drift lines, carried on to b."""
    layers = [_curve(readings, _("Readings"))]
    if "b_min" in values:
        b = values["b_min"]
        level_c = values["initial_c"] + 0.63 * (values["final_c"] - values["initial_c"])
        layers += [
            _drift(values, "initial", values["start_min"], b),
            _drift(values, "final", b, values["end_min"]),
            _marker(values, "fired_min"),
            _marker(values, "final_from_min"),
            charts.points([(b, level_c)], _("63 % of the rise"), colour="black", values=[f"b = {report(b, '0.01')}"]),
        ]
    return _chart(title or _("Temperature trace"), layers, height, width)


def _close_ups(readings: Sequence[Reading], values: Json) -> list[Json]:
    """Each drift period on a scale that shows whether it is straight."""
    if "b_min" not in values:
        return []
    a, c = values["fired_min"], values["final_from_min"]
    before = [reading for reading in readings if reading[0] <= a + 1e-9]
    after = [reading for reading in readings if reading[0] >= max(values["b_min"], c - _LEAD_IN_MIN)]
    initial = [_curve(before), _drift(values, "initial", before[0][0], a, named=False)]
    final = [_curve(after), _drift(values, "final", after[0][0], after[-1][0], named=False)]
    return [
        _chart(_("Initial period, enlarged"), initial, 150, 320),
        _chart(_("Final period, enlarged"), [*final, _marker(values, "final_from_min")], 150, 320),
    ]


def control_chart(life: Life, *, height: int = 250) -> Json | None:
    """Each run's W about the approved value, or about the mean so far, with the W in force after each run."""
    runs = [run for run in life.runs if not run.is_rejected][-MOST_RUNS_DRAWN:]
    centre = (life.approved or life.now).mean_j_c
    if not runs or centre is None:
        return None
    limit = centre * RSD_LIMIT_PCT / 100
    in_force = sorted(
        (run.number, standing.mean_j_c)
        for standing in life.standings
        if standing.status is Status.VALID and standing.mean_j_c
        for run in runs
        if run.pk == standing.runs[-1].key
    )

    def points(chosen: Sequence[Run]) -> list[tuple[int, float]]:
        return [(run.number, run.results["energy_equivalent_j_c"]) for run in chosen]

    layers = [
        charts.band(y=(centre - limit, centre + limit), label=_("Limit of the standard deviation"), value="±0.1 %"),
        charts.marker(y=centre + 3 * limit, value="+0.3 %", colour="red"),
        charts.marker(y=centre - 3 * limit, value="−0.3 %", colour="red"),
        charts.marker(y=centre, colour="grey", dash="dotted"),
    ]
    if len(in_force) > 1:
        layers.append(charts.line(in_force, _("W in force"), colour="orange"))
    layers.append(charts.points(points([run for run in runs if run.is_accepted]), _("Benzoic acid run")))
    if excluded := [run for run in runs if run.excluded_at]:
        layers.append(charts.points(points(excluded), _("Excluded"), colour="red", symbol="cross"))
    numbers = [run.number for run in runs]
    x = charts.axis(_("Run"), whole=True, low=min(numbers) - 0.5, high=max(*numbers, 6) + 0.5)
    return charts.chart(_("Control chart of W"), x, charts.axis("W", "J/°C"), layers, height=height)


def _curve(readings: Any, label: str = "") -> Json:
    # Thinned first: describing 50,000 points takes longer than calculating with them.
    return charts.line(thinned(readings), label)


def _drift(values: Json, period: str, start: float, end: float, *, named: bool = True) -> Json:
    anchor = values["fired_min" if period == "initial" else "final_from_min"]
    ends = [(time, values[f"{period}_c"] + values[f"{period}_drift_c_min"] * (time - anchor)) for time in (start, end)]
    if period == "initial":
        return charts.line(ends, _("Initial drift") if named else "", colour="green", dash="dashed")
    return charts.line(ends, _("Final drift") if named else "", colour="orange", dash="dash-dot")


def _marker(values: Json, name: str) -> Json:
    symbol = "a" if name == "fired_min" else "c"
    return charts.marker(x=values[name], value=f"{symbol} = {report(values[name], '0.01')}", name=name, dash="dotted")


def _chart(title: str, layers: list[Json], height: int, width: int) -> Json:
    x, y = charts.axis(_("Time"), "min"), charts.axis(_("Temperature"), "°C")
    return charts.chart(title, x, y, layers, height=height, width=width)
