"""The bubble-point line as a chart. On its Cox scale the line is straight, as the standard draws it."""

from django.utils.translation import gettext as _

from lab import charts
from lab.methods import Json
from standards.vapour_pressure.line import COX_OFFSET_F, Limit, Line, Source
from standards.vapour_pressure.units import ATMOSPHERE_PSIA, KPA_PER_PSI, Degrees

MOST_LABELLED = 8


def determinations(results: Json) -> list[Json]:
    return [results, *([results["duplicate"]] if "duplicate" in results else [])]


def pressure_unit(results: Json) -> tuple[str, str]:
    """The key and symbol of the unit that goes with the temperatures asked for."""
    return ("kpa", "kPa") if results["at_unit"] == "c" else ("psia", "psia")


def bubble_chart(results: Json) -> charts.Description:
    unit, (key, symbol) = Degrees(results["at_unit"]), pressure_unit(results)

    def at(t_f: float, psia: float) -> tuple[float, float]:
        return unit.from_f(t_f), psia * (KPA_PER_PSI if key == "kpa" else 1)

    low, high = results["reported"][f"range_{unit}"]
    span = unit.from_f(results["range_f"][0]), unit.from_f(results["range_f"][1])
    layers = [charts.band(x=span, label=_("Valid range"), colour="grey")]
    ends: dict[bool, list[tuple[float, float]]] = {False: [], True: []}
    for i, line in enumerate(map(_line, each := determinations(results))):
        lower, upper = at(line.efv0_f, ATMOSPHERE_PSIA), at(line.upper_f, line.upper_psia)
        highest = at(line.highest_f, line.psia_at(line.highest_f))
        label = _("Determination %(number)s") % {"number": i + 1} if len(each) > 1 else ""
        layers.append(charts.line([lower, highest], label, dash="dashed" if i else "solid"))
        if line.upper_f > line.highest_f:
            layers.append(charts.line([highest, upper], dash="dotted", width=1.2))
        ends[line.lower_source is Source.ESTIMATED].append(lower)
        ends[line.upper_source is Source.ESTIMATED].append(upper)
    for estimated, label in ((False, _("Point measured, known or read")), (True, _("Estimated point"))):
        if ends[estimated]:
            layers.append(charts.points(ends[estimated], label, symbol="square", hollow=estimated))
    asked = results["pressures"]
    values = [f"{pressure['reported'][key]} {symbol}" for pressure in asked[:MOST_LABELLED]]
    layers.append(charts.points([at(p["at_f"], p["psia"]) for p in asked], colour="orange", values=values))
    return charts.chart(
        _("Bubble-point line"),
        charts.axis(_("Temperature"), unit.symbol, scale="reciprocal", offset=-unit.from_f(-COX_OFFSET_F)),
        charts.axis(_("True vapour pressure"), symbol, scale="log"),
        layers,
        summary=_("The line holds from %(low)s to %(high)s.") % {"low": low, "high": f"{high} {unit.symbol}"},
        width=400,
        height=150,
        show_title=False,
        text_scale=1.6,  # on a certificate, and on a phone, its plot is about 200 pixels wide
    )


def _line(values: Json) -> Line:
    return Line(
        values["efv0_f"],
        Source(values["efv0_source"]),
        values["upper_f"],
        values["upper_psia"],
        Source(values["upper_source"]),
        values["highest_f"],
        Limit(values["range_limit"]),
    )
