"""Typing slips that would move the line: each is a deviation that names its field, and the likely slip if there is one.

The ranges are Joulebook's own, and wider than any specification. They never change a result.
"""

from collections.abc import Iterable
from dataclasses import astuple, replace
from decimal import Decimal
from itertools import pairwise

from django.utils.translation import gettext_lazy as _

from fuels import distillation, slips
from fuels.properties import KINDS, Stated, product_class_in
from fuels.vapour.wording import PRESSURES, TEMPERATURES
from lab.quantities import ANY, CELSIUS, FAHRENHEIT, KELVIN, Quantity, Range, Unit, described
from lab.reading.inputs import Inputs
from lab.wording import Text
from standards.findings import Finding, Level, Refusal, Value, deviation, term
from standards.products import ProductClass
from standards.rounding import as_decimal, plain, report
from standards.vapour_pressure import estimates
from standards.vapour_pressure.curve import POINTS, Curve, api_from_gravity, watson_factor
from standards.vapour_pressure.line import Given, Line, Source
from standards.vapour_pressure.units import KPA_PER_PSI, Degrees

_POINTS = [KINDS[name] for name in distillation.NAMES]
# No distillate's curve rises further from one point to the next: 110 °C.
_GREATEST_STEP_F = 198
# Watson's factor. A curve in the wrong unit moves it by about 1, and a gravity off by ten by 2 or more.
_USUAL_WATSON, _TYPICAL_WATSON, _ANY_WATSON = (11.05, 12.85), (11.3, 12.6), (9.5, 13.4)
# Other products may be wholly aromatic or paraffinic.
_ORDINARY = ("", ProductClass.GASOLINE, ProductClass.KEROSENE, ProductClass.TURBINE_FUEL, ProductClass.DIESEL)

_PSI_PER_KPA = 1 / as_decimal(KPA_PER_PSI)
_PRESSURE_UNITS = (Unit("psia", "psia"), Unit("kpa", "kPa", _PSI_PER_KPA))
_BAR_AND_MPA = (Unit("bar", "bar", 100 * _PSI_PER_KPA), Unit("mpa", "MPa", 1000 * _PSI_PER_KPA))


def _temperature(key: str) -> Quantity:
    return Quantity(key, TEMPERATURES[key], (CELSIUS, FAHRENHEIT), mistaken=(KELVIN,))


def _pressure(key: str) -> Quantity:
    return Quantity(key, PRESSURES[key], _PRESSURE_UNITS, mistaken=_BAR_AND_MPA)


def _span(key: str, label: Text) -> Quantity:
    return Quantity(key, label, (Unit("f", "°F"), Unit("c", "°C", Decimal("1.8"))))


# What is usual for these depends on the fuel, so each is judged in a range around its estimate.
_EFV0, _CRITICAL, _FOCAL = map(_temperature, ("efv0", "critical", "focal"))
_CRITICAL_PRESSURE, _FOCAL_PRESSURE, _READ_PRESSURE = map(_pressure, ("critical", "focal", "pressures"))
_OFFSET = _span("offset_50", TEMPERATURES["offset_50"])
_DIFFERENCE = _span("differences", _("Difference"))
OF_THE_LINE = (_EFV0, _CRITICAL, _FOCAL, _CRITICAL_PRESSURE, _FOCAL_PRESSURE, _READ_PRESSURE, _OFFSET, _DIFFERENCE)
described(*OF_THE_LINE)


def of_fuel(inputs: Inputs, curve: Curve, unit: Degrees, gravity: Stated, specific_gravity: float) -> list[Finding]:
    """Of the curve and the gravity. One slip upsets several checks, so only the first to find one speaks."""
    product_class, field = product_class_in(inputs), inputs.field(f"distillation_{unit}")
    typed = [unit.from_f(temperature_f) for temperature_f in astuple(curve)]
    found = _of_points(typed, unit, field, product_class, specific_gravity) or _of_steps(curve, unit, field)
    found += slips.judge(inputs, gravity)
    return found if among(found) else found + _of_watson_factor(inputs, typed, unit, gravity, specific_gravity)


def among(findings: Iterable[Finding]) -> list[Finding]:
    return [finding for finding in findings if finding.level is Level.DEVIATION and "field" in finding.values]


def with_hint(refusal: Refusal, findings: Iterable[Finding]) -> Refusal:
    """A slip moves the line, and so can lead to a refusal that would not mention it."""
    if "hint" not in refusal.values or not (found := among(findings)):
        return refusal
    hint = found[0].values.get("hint", term("vapour.hint.unusual"))
    return Refusal(refusal.field, refusal.code, **(refusal.values | {"hint": hint}))


def _of_points(typed: list[float], unit: Degrees, field: str, product_class: str, sg: float) -> list[Finding]:
    found = [
        finding
        for kind, point, temperature in zip(_POINTS, POINTS, typed, strict=True)
        for finding in kind.judge(Decimal(plain(temperature)), kind.unit(unit), f"{field}.{point}", product_class)
    ]
    is_whole_curve = len(found) > 1 or (found and _is_typical(typed, unit.other, sg))
    if is_whole_curve and _is_usual(typed, unit.other, product_class):
        first, last = (f"{plain(temperature)} {unit.symbol}" for temperature in (typed[0], typed[-1]))
        return [deviation("vapour.unusual_curve", field=field, first=first, last=last, hint=_curve_hint(unit))]
    return found[:1]


def _is_usual(typed: list[float], unit: Degrees, product_class: str) -> bool:
    spans = (kind.unit(unit).span(kind.usual_by_product.get(product_class, kind.usual or ANY)) for kind in _POINTS)
    return all(low <= temperature <= high for temperature, (low, high) in zip(typed, spans, strict=True))


def _is_typical(typed: list[float], unit: Degrees, sg: float) -> bool:
    return _TYPICAL_WATSON[0] <= watson_factor(Curve(*map(unit.to_f, typed)).vabp_f, sg) <= _TYPICAL_WATSON[1]


def _of_steps(curve: Curve, unit: Degrees, field: str) -> list[Finding]:
    for i, (lower_f, upper_f) in enumerate(pairwise(astuple(curve))):
        if round(upper_f - lower_f, 6) > _GREATEST_STEP_F:
            # Only an end of a rising curve can be far out.
            blamed, value_f, next_f = (0, lower_f, upper_f) if i == 0 else (i + 1, upper_f, lower_f)
            values = {"value": unit.write(value_f), "neighbour": unit.write(next_f)}
            quantity = term(f"quantity.{distillation.NAMES[blamed]}")
            return [deviation("vapour.curve_jump", field=f"{field}.{POINTS[blamed]}", quantity=quantity, **values)]
    return []


def _of_watson_factor(inputs: Inputs, typed: list[float], unit: Degrees, gravity: Stated, sg: float) -> list[Finding]:
    vabp_f = Curve(*map(unit.to_f, typed)).vabp_f
    low, high = _USUAL_WATSON if product_class_in(inputs) in _ORDINARY else _ANY_WATSON
    if low <= (factor := watson_factor(vabp_f, sg)) <= high:
        return []
    field, api = gravity.field, api_from_gravity(sg)
    is_api = gravity.unit.symbol == "°API"
    hint: Value = term("vapour.hint.check_both")
    if is_api and api > 0 and _is_typical(typed, unit, api):
        hint = term("vapour.hint.relative_density")
    elif is_api and api > 0 and any(_is_typical(typed, unit, 141.5 / (api * shift + 131.5)) for shift in (10, 0.1)):
        hint = term("vapour.hint.gravity_decimal")
    elif _is_typical(typed, unit.other, sg) and _is_usual(typed, unit.other, product_class_in(inputs)):
        field, hint = f"distillation_{unit}", _curve_hint(unit)
    values = {"gravity": f"{report(api, '0.1')} °API", "average": unit.write(vabp_f), "hint": hint}
    return [deviation("vapour.gravity_and_curve", field=inputs.field(field), factor=report(factor, "0.1"), **values)]


def _curve_hint(typed_in: Degrees) -> Value:
    return term(f"vapour.hint.curve_in_{typed_in.other}")


def of_points_given(
    inputs: Inputs, figures: Inputs, curve: Curve, specific_gravity: float, given: Given, line: Line
) -> list[Finding]:
    """Of measured and known values and readings of the figures, against the estimates from a sound curve."""
    efv0_f = estimates.efv0_f(curve.ibp_f, specific_gravity)
    critical_f = estimates.critical_f(curve.vabp_f, specific_gravity)
    usual_efv0_c, usual_critical_c = _around(efv0_f, 30, 30), _around(critical_f, 60, 60)
    found = _judged(inputs, _EFV0, usual_efv0_c) + _judged(inputs, _CRITICAL, usual_critical_c)
    found += _judged(figures, _CRITICAL, usual_critical_c) + _judged(figures, _FOCAL, _around(critical_f, 60, 200))
    if point := estimates.critical_point(curve, specific_gravity):
        found += _judged(inputs, _CRITICAL_PRESSURE, _times(point.critical_psia, 0.4, 2.5))
        found += _judged(figures, _FOCAL_PRESSURE, _times(point.critical_psia, 0.5, 4))
    if given.flash_readings_f and line.lower_source is Source.READ:
        found += _of_flash_readings(figures, curve, line.efv0_f, usual_efv0_c)
    return found


def _of_flash_readings(figures: Inputs, curve: Curve, efv0_f: float, usual_efv0_c: Range) -> list[Finding]:
    found = _judged(figures, _OFFSET, (-90, 90))
    name = figures.one_of(*_DIFFERENCE.fields())
    # A flash curve is flatter than the distillation's, but not flat.
    for i, (read, distilled_f) in enumerate(zip(figures.numbers(name), curve.differences_f, strict=True)):
        usual_f = int(0.15 * distilled_f), round(1.5 * distilled_f + 5)
        at = f"{figures.field(name)}[{i}]"
        found += replace(_DIFFERENCE, usual=usual_f).judge(Decimal(plain(read)), _DIFFERENCE.fields()[name], at)
    at = figures.field(figures.one_of(*_OFFSET.fields()))
    together = replace(_EFV0, usual=usual_efv0_c, mistaken=()).judge(Decimal(plain(efv0_f)), FAHRENHEIT, at)
    return found or together


def of_read_pressure(psia: float, line_psia: float, field: str) -> list[Finding]:
    unit = _READ_PRESSURE.unit("kpa" if "_kpa[" in field else "psia")
    typed = Decimal(plain(float(unit.from_first(as_decimal(psia)))))
    return replace(_READ_PRESSURE, usual=_times(line_psia, 0.5, 2)).judge(typed, unit, field)


def _judged(inputs: Inputs, quantity: Quantity, usual: Range) -> list[Finding]:
    name = inputs.one_of(*quantity.fields())
    if not inputs.has(name):
        return []
    return replace(quantity, usual=usual).judge(inputs.decimal(name), quantity.fields()[name], inputs.field(name))


def _around(estimate_f: float, below_c: int, above_c: int) -> Range:
    """In °C, to a multiple of 5, which is a whole number in °F too."""
    centre_c = 5 * round(Degrees.C.from_f(estimate_f) / 5)
    return centre_c - below_c, centre_c + above_c


def _times(psia: float, least: float, most: float) -> Range:
    return round(least * psia), round(most * psia)
