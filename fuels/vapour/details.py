"""What the page and the certificate show of a vapour pressure, besides its headline figures."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from fuels import distillation, properties
from fuels.vapour.calculator import parts
from fuels.vapour.picture import bubble_chart, determinations
from lab.methods import Json
from lab.reading.inputs import Inputs
from standards.rounding import plain
from standards.vapour_pressure.units import ATMOSPHERE_PSIA, Degrees

_LOWER_SOURCES = {
    "measured": gettext_lazy("Measured equilibrium flash temperature"),
    "read": gettext_lazy("Read from the laboratory's copy of figures 2 and 3"),
    "estimated": gettext_lazy("Estimated by a published correlation"),
}
_UPPER_SOURCES = {
    "known": gettext_lazy("Known critical point"),
    "read": gettext_lazy("Focal point, read from the laboratory's copy of figure 1"),
    "estimated": gettext_lazy("Critical point, estimated by published correlations"),
}
_LIMITS = {
    "known_critical_temperature": gettext_lazy("Up to the known critical temperature"),
    "read_critical_temperature": gettext_lazy("Up to the critical temperature read from figure 4"),
    "estimated_critical_temperature": gettext_lazy("Up to the estimated critical temperature"),
    "known_critical_pressure": gettext_lazy("Up to the known critical pressure"),
    "focal_point": gettext_lazy("Up to the focal point"),
}


def details(inputs: Json, results: Json) -> Json:
    unit, each = Degrees(results["at_unit"]), determinations(results)
    given = [_given(part, values) for part, values in zip(parts(Inputs(inputs)), each, strict=True)]
    low, high = results["reported"][f"range_{unit}"]
    limit = min(each, key=lambda values: values["highest_f"])["range_limit"]
    return {
        "headings": [distillation.heading(properties.KINDS[name]) for name in distillation.NAMES],
        "determinations": given,
        "origins": (origins := _origins(Inputs(inputs), results)),
        "has_external": any(origin["is_external"] for origin in origins),
        "points": [
            _point(_("Lower point"), each, unit, "efv0", _LOWER_SOURCES),
            _point(_("Upper point"), each, unit, "upper", _UPPER_SOURCES),
            {"label": _("Valid range"), "values": [f"{low} – {high} {unit.symbol}"], "source": str(_LIMITS[limit])},
        ],
        "repeats": [
            {"at": temperature(pressure, unit), "is_repeatable": pressure["is_repeatable"], **pressure["reported"]}
            for pressure in results["pressures"]
            if "is_repeatable" in pressure
        ],
        "read_at": " · ".join(temperature(p, unit) for p in results["pressures"] if p["source"] != "computed"),
        "chart": bubble_chart(results),
    }


def temperature(pressure: Json, unit: Degrees) -> str:
    return f"{pressure['reported'][f'at_{unit}']} {unit.symbol}"


def _given(inputs: Inputs, values: Json) -> Json:
    curve = [stated for stated in distillation.read(inputs).values() if stated]
    gravity = properties.read(inputs, "api_gravity")
    return {
        "curve": [str(stated.measured) for stated in curve],
        "unit": curve[0].unit.symbol,
        "api_gravity": str(gravity.measured) if gravity else values["reported"]["api_gravity"],
        "gravity_derived": values["gravity_derived"],
        "entries": values["reported"],
    }


def _origins(inputs: Inputs, results: Json) -> list[Json]:
    curve = distillation.summary(distillation.read(inputs))
    assert curve is not None
    gravity = properties.need(inputs, "density" if results["gravity_derived"] else "api_gravity")
    return [
        {**properties.row(curve), "label": _("Distillation"), "value": ""},
        {**properties.row(gravity), **({} if results["gravity_derived"] else {"value": ""})},
    ]


def _point(label: str, each: list[Json], unit: Degrees, name: str, sources: dict) -> Json:
    written = []
    for values in each:
        if name == "efv0":
            pressure = "101.4 kPa" if unit is Degrees.C else f"{plain(ATMOSPHERE_PSIA)} psia"
        else:
            pressure = ("{upper_kpa} kPa" if unit is Degrees.C else "{upper_psia} psia").format(**values["reported"])
        written.append(f"{values['reported'][f'{name}_{unit}']} {unit.symbol} · {pressure}")
    named = dict.fromkeys(str(sources[values[f"{name}_source"]]) for values in each)
    return {"label": label, "values": list(dict.fromkeys(written)), "source": " / ".join(named)}
