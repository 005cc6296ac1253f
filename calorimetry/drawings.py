"""The charts: a run's trace, and a calibration's control chart."""

from collections.abc import Sequence
from math import inf
from typing import Any

from django.utils.translation import gettext as _

from calorimetry.models import Run
from calorimetry.rises import read_log
from calorimetry.standing import Life
from lab import charts
from lab.charts.scales import thinned
from lab.methods import Json
from lab.reading.inputs import Inputs
from standards.bomb.drift import Reading
from standards.bomb.noise import between
from standards.bomb.screening import Reason, screened
from standards.bomb.series import RSD_LIMIT_PCT, Status
from standards.findings import Refusal
from standards.rounding import report

MOST_RUNS_DRAWN = 60
_LEAD_IN_MIN = 3
# Of a log that ran for hours, this much is drawn on either side of the run.
_DRAWN_BESIDE_MIN = 50
_MOST_STRETCHES = 40
_HEADROOM = 0.35


def readings_of(inputs: Json) -> list[Reading]:
    """The whole log, in order and with any base temperature added."""
    return read_log(Inputs(inputs))[0]


def with_close_ups(inputs: Json, values: Json, *, handles: bool = False) -> list[Json]:
    """For a run's own pages: the trace and both enlargements, as far as they can be drawn.

    `handles` adds the window's two ends. They are there without a result too, as moving them may give one.
    """
    try:
        readings = readings_of(inputs)
        given = {name: Inputs(inputs).optional_number(name) for name in ("start_min", "end_min")}
    except Refusal:
        return []
    if len(readings) < 2:
        return []
    whole = trace(readings, values)
    if handles:
        for name, label, end in (("start_min", _("From"), readings[0]), ("end_min", _("Until"), readings[-1])):
            at: Any = values.get(name, end[0] if given[name] is None else given[name])
            at = min(max(at, readings[0][0]), readings[-1][0])
            whole["layers"].append(charts.marker(x=at, label=label, name=name, colour="grey", dash="solid"))
    return [whole, *_close_ups(_used(readings, values), values)]


def trace(readings: Sequence[Reading], values: Json, title: str = "", *, height: int = 270, width: int = 640) -> Json:
    """With a result in `values`, also a, b, c and both drift lines, carried on to b. What was left out is grey."""
    title = title or _("Temperature trace")
    if "b_min" not in values:
        # One error code would flatten the rest.
        return _chart(title, [_curve(screened(readings)[0].readings, _("Readings"))], height, width)
    b = values["b_min"]
    level_c = values["initial_c"] + 0.63 * (values["final_c"] - values["initial_c"])
    layers = [
        *_left_out(readings, values),
        _curve(_used(readings, values), _("Readings")),
        _drift(values, "initial", values["start_min"], b),
        _drift(values, "final", b, values["end_min"]),
        _marker(values, "fired_min"),
        _marker(values, "final_from_min"),
        charts.points([(b, level_c)], _("63 % of the rise"), colour="black", values=[f"b = {report(b, '0.01')}"]),
    ]
    # Room for the markers' labels, which would cover the final period.
    top_c = values["final_c"] + _HEADROOM * (values["final_c"] - values["initial_c"])
    highest_c = max(c for layer in layers for _time, c in layer.get("data", ()))
    return _chart(title, layers, height, width, top_c if top_c > highest_c else None)


def sketch(readings: Sequence[Reading], title: str) -> Json:
    """A small chart by which to tell one run or channel of a file from another."""
    ordered = screened(sorted(dict(readings).items()))[0].readings
    return _chart(title, [_curve(ordered)], 130, 320) | {"show_title": False}


def _used(readings: Sequence[Reading], values: Json) -> Sequence[Reading]:
    gone = {each for first, last, _why in values.get("unused_readings", ()) for each in between(readings, first, last)}
    window = between(readings, values.get("start_min", readings[0][0]), values.get("end_min", readings[-1][0]))
    return [reading for reading in window if reading not in gone] if gone else window


def _left_out(readings: Sequence[Reading], values: Json) -> list[Json]:
    """Held within reach of the run's own temperatures, so that an error code does not flatten it."""
    reach_c = 0.6 * (values["final_c"] - values["initial_c"])
    low_c, high_c = values["initial_c"] - reach_c, values["final_c"] + reach_c / 2
    near = between(readings, values["start_min"] - _DRAWN_BESIDE_MIN, values["end_min"] + _DRAWN_BESIDE_MIN)

    def held(first_min: float, last_min: float) -> list[Reading]:
        return [(time, min(max(c, low_c), high_c)) for time, c in between(near, first_min, last_min)]

    stretches = [held(-inf, values["start_min"]), held(values["end_min"], inf)]
    dropouts: list[Reading] = []
    for first, last, why in values.get("unused_readings", [])[:_MOST_STRETCHES]:
        if values["start_min"] < first < values["end_min"]:
            part = held(first, last)
            if why == Reason.DROPOUT or len(part) == 1:
                dropouts += part[:: len(part) // 10 + 1]
            else:
                stretches.append(part)
    drawn = [part for part in stretches if len(part) > 1]
    layers = [
        charts.line(thinned(part), "" if i else _("Left out"), colour="grey", width=1.2) for i, part in enumerate(drawn)
    ]
    return layers + ([charts.points(dropouts, _("Dropout"), colour="grey", symbol="cross")] if dropouts else [])


def _close_ups(readings: Sequence[Reading], values: Json) -> list[Json]:
    """Each drift period on a scale that shows whether it is straight."""
    if "b_min" not in values:
        return []
    a, c = values["fired_min"], values["final_from_min"]
    before, after = between(readings, last_min=a), between(readings, max(values["b_min"], c - _LEAD_IN_MIN))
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


def _chart(title: str, layers: list[Json], height: int, width: int, top_c: float | None = None) -> Json:
    x, y = charts.axis(_("Time"), "min"), charts.axis(_("Temperature"), "°C", high=top_c)
    return charts.chart(title, x, y, layers, height=height, width=width)
