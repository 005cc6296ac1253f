"""The pictures: individuals, EWMA, moving range, and proficiency scores."""

from collections.abc import Callable, Sequence
from datetime import datetime
from itertools import groupby

from django.utils.translation import gettext as _

from lab import charts, days
from lab.charts import Description
from lab.wording import Text
from quality.models import Baseline, Chart, Round
from quality.series import Row
from standards.quality.charts import EWMA

_TICKS = 5
Placed = Sequence[tuple[int, Row]]


def of_chart(chart: Chart, rows: Sequence[Row], width: int = 760) -> list[Description]:
    """Results stand at equal steps, as the rules count them."""
    if not rows:
        return []
    placed, unit = list(enumerate(rows)), chart.measured.unit.symbol
    counted = [(x, row) for x, row in placed if not row.point.excluded_at]
    judged = [(x, row.judged) for x, row in counted if row.judged]
    by_ewma = [(x, row) for x, row in counted if row.baseline and row.baseline.inputs["rules"] == EWMA]
    across = _across([row.point.tested_at for row in rows])

    def picture(title: Text, height: int, layers: list[Description]) -> Description:
        drawn = [layer for layer in layers if layer["data"]]
        up = charts.axis("", unit)
        return charts.chart(title, across, up, drawn, height=height, width=width, summary=f"{title} · {chart}")

    def values(keep: Callable[[Row], bool]) -> list[tuple[int, float]]:
        return [(x, float(row.point.value)) for x, row in placed if keep(row)]

    individuals = [
        *_limits(placed, lambda row: row.baseline or row.forms, "centre", "lower", "upper"),
        *_tolerance(chart, placed),
        charts.line(values(lambda row: row.state != "excluded"), width=0.8),
        charts.points(
            values(lambda row: bool(row.forms) and row.state != "excluded"), _("In the baseline"), hollow=True
        ),
        charts.points(values(lambda row: not row.forms and row.state not in ("excluded", "out")), _("Result")),
        charts.points(values(lambda row: row.state == "excluded"), _("Excluded"), colour="grey", symbol="cross"),
        _out(values(lambda row: row.state == "out")),
    ]
    pictures = [picture(_("Individual results"), 250, individuals)]
    if by_ewma:
        smoothed = [(x, row.judged.ewma, row) for x, row in by_ewma if row.judged]
        layers = [
            *_limits(by_ewma, lambda row: row.baseline, "centre", "ewma_lower", "ewma_upper", is_named=False),
            *(
                charts.line([(x, z) for x, z, _row in own], width=1.4)
                for _pk, own in groupby(smoothed, lambda each: each[2].baseline)
            ),
            _out([(x, z) for x, z, row in smoothed if "ewma" in row.broken]),
        ]
        pictures.append(picture(_("Exponentially weighted moving average (EWMA)"), 170, layers))
    if judged:
        high = [(x, each.moving_range) for x, each in judged if each.is_range_high]
        layers = [
            *_limits(placed, lambda row: row.baseline, "mean_range", "range_upper", is_named=False),
            charts.line([(x, each.moving_range) for x, each in judged], width=1),
            charts.points(high, _("High moving range"), colour="orange", symbol="triangle"),
        ]
        pictures.append(picture(_("Moving range"), 150, layers))
    return pictures


def of_rounds(title: str, rounds: Sequence[Round], width: int = 760) -> Description:
    scored = [(each.tested_on, each.scored().values) for each in rounds]
    data = [(day, values[values["leading"]]) for day, values in scored]
    reach = max(3.6, *(abs(score) * 1.15 for _day, score in data))
    layers = [
        charts.band(y=(-2, 2), label=_("Acceptable")),
        *(charts.marker(y=bound, colour="red") for bound in (-3, 3)),
        charts.line(data, symbol="circle"),
    ]
    across = charts.date_axis("", [day for day, _score in data], days.show_day)
    up = charts.axis(_("Score"), low=-reach, high=reach)
    return charts.chart(title, across, up, layers, height=200, width=width, summary=f"{_('Score')} · {title}")


def _across(moments: Sequence[datetime]) -> Description:
    last = len(moments) - 1
    room = max(0.5, last * 0.03)
    places = sorted({round(last * (step + 0.5) / _TICKS) for step in range(_TICKS)})
    return charts.axis("", low=-room, high=last + room, ticks=[(x, days.show_day(moments[x])) for x in places])


def _out(data: Sequence[tuple[int, float]]) -> Description:
    return charts.points(data, _("Out of control"), colour="red", symbol="diamond")


def _limits(
    placed: Placed, whose: Callable[[Row], Baseline | None], middle: str, *bounds: str, is_named: bool = True
) -> list[Description]:
    """Each baseline's lines over its own stretch."""
    layers: list[Description] = []
    for baseline, own in groupby(placed, lambda each: whose(each[1])):
        places = [x for x, _row in own]
        if baseline is None:
            continue
        ends, is_first = (places[0] - 0.5, places[-1] + 0.5), is_named and not layers
        level = [(x, baseline.results[middle]) for x in ends]
        layers.append(charts.line(level, _("Centre") if is_first else "", colour="green", width=1))
        for name in bounds:
            label = _("Control limits") if is_first and name == bounds[0] else ""
            level = [(x, baseline.results[name]) for x in ends]
            layers.append(charts.line(level, label, colour="red", dash="dashed", width=1))
    return layers


def _tolerance(chart: Chart, placed: Placed) -> list[Description]:
    places = [x for x, row in placed if row.has_tolerance and not row.forms]
    if not places or chart.certified_value is None or chart.tolerance is None:
        return []
    ends = (places[0] - 0.5, places[-1] + 0.5)
    levels = {chart.certified_value - chart.tolerance: _("Tolerance"), chart.certified_value + chart.tolerance: ""}
    return [
        charts.line([(x, level) for x in ends], label, colour="orange", dash="dotted", width=1.2)
        for level, label in levels.items()
    ]
