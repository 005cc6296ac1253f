"""The worked calculation, from stored results, with the numbers filled in."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from fuels.vapour.details import temperature
from fuels.vapour.picture import determinations
from lab.methods import Json, Step
from standards.rounding import plain
from standards.vapour_pressure.curve import POINTS
from standards.vapour_pressure.units import KPA_PER_PSI, Degrees


def steps(results: Json) -> list[Step]:
    each, found = determinations(results), []
    for i, values in enumerate(each):
        which = f"{_('Determination %(number)s') % {'number': i + 1}} · " if len(each) > 1 else ""
        found += [Step(f"{which}{step.label}", step.formula) for step in _line_steps(values)]
    found.append(
        Step(_("Bubble-point line"), "P = 14.7 × (P1 / 14.7) ^ [(t − EFV0)(T1 + 382) / ((T1 − EFV0)(t + 382))]")
    )
    return found + [_pressure_step(pressure, each, Degrees(results["at_unit"])) for pressure in results["pressures"]]


def _n(value: float) -> str:
    return plain(value, 6)


def _line_steps(values: Json) -> Iterator[Step]:
    ibp, t10, t30, t50, t70, t90 = (_n(values["distillation_f"][point]) for point in POINTS)
    sg, vabp, slope = (_n(values[name]) for name in ("specific_gravity", "vabp_f", "slope_10_90"))
    by = f"{_n(values['specific_gravity'] * 999.0)} / 999.0"
    by = by if values["gravity_derived"] else f"141.5 / ({_n(values['api_gravity'])} + 131.5)"
    yield Step(_("Specific gravity"), f"SG = {by} = {sg}")
    yield Step(
        _("Slopes and average boiling point"),
        f"S(10/70) = ({t70} − {t10}) / 60 = {_n(values['slope_10_70'])}\nS = ({t90} − {t10}) / 80 = {slope}\n"
        f"VABP = ({t10} + {t30} + {t50} + {t70} + {t90}) / 5 = {vabp} °F\n"
        f"VABP / (S + 16.0) = {_n(values['ratio'])}",
    )
    lower = ""
    if values["efv0_source"] == "estimated":
        lower = f"[2.9747 × (({ibp} + 459.67) / 1.8)^0.8466 × {sg}^0.4209] K = "
    elif readings := values.get("flash_readings"):
        lower = f"{t50} + ({_n(readings['offset_50_f'])}) − ({' + '.join(map(_n, readings['differences_f']))}) = "
    yield Step(_("Lower point"), f"EFV0 = {lower}{_n(values['efv0_f'])} °F")
    yield Step(_("Upper point"), _upper(values))


def _upper(values: Json) -> str:
    t1, p1 = _n(values["upper_f"]), _n(values["upper_psia"])
    if values["upper_source"] != "estimated":
        return f"T1 = {t1} °F, P1 = {p1} psia"
    e = {name: _n(value) for name, value in values["estimates"].items()}
    return (
        f"D = SG × (VABP + 100) = {_n(values['specific_gravity'] * (values['vabp_f'] + 100))}\n"
        f"T1 = 186.16 + 1.6667 D − 0.7127×10⁻³ D² = {t1} °F\n"
        f"MABP = {e['mabp_f']} °F, MeABP = {e['meabp_f']} °F\n"
        f"Tpc = {e['pseudo_critical_f']} °F, Ppc = {e['pseudo_critical_psia']} psia, ω = {e['acentric_factor']}\n"
        f"P1 = Ppc × [1 + (5.808 + 4.93 ω)((T1 + 459.67) / (Tpc + 459.67) − 1)] = {p1} psia"
    )


def _pressure_step(pressure: Json, each: list[Json], unit: Degrees) -> Step:
    lines, t = [], _n(pressure["at_f"])
    psias = pressure.get("determinations_psia", [pressure["psia"]])
    for values, psia in zip(each, psias, strict=True):
        t0, t1, p1 = (_n(values[name]) for name in ("efv0_f", "upper_f", "upper_psia"))
        formula = f"14.7 × ({p1} / 14.7) ^ [({t} − {t0})({t1} + 382) / (({t1} − {t0})({t} + 382))] = "
        lines.append(f"P = {formula if pressure['source'] == 'computed' else ''}{_n(psia)} psia")
    mean = f"({' + '.join(map(_n, psias))}) / 2 = " if len(psias) > 1 else ""
    lines.append(f"{mean}{_n(pressure['psia'])} → {pressure['reported']['psia']} psia")
    lines.append(f"{_n(pressure['psia'])} × {KPA_PER_PSI} = {_n(pressure['kpa'])} → {pressure['reported']['kpa']} kPa")
    return Step(figure_label(pressure, unit), "\n".join(lines))


def figure_label(pressure: Json, unit: Degrees) -> str:
    return _("True vapour pressure at %(temperature)s") % {"temperature": temperature(pressure, unit)}
