"""Reads one determination's JSON into the method's units."""

from dataclasses import dataclass

from fuels import distillation, properties
from fuels.vapour import slips
from lab.reading.inputs import Inputs, number_from
from standards.findings import Finding, Refusal, note
from standards.rounding import plain, report
from standards.vapour_pressure import claims
from standards.vapour_pressure import curve as curves
from standards.vapour_pressure.line import Given, Line, Source, bubble_line
from standards.vapour_pressure.units import ATMOSPHERE_PSIA, KPA_PER_PSI, Degrees

# Beyond these lies a slip of unit or digit.
POINT_RANGE_F = (-148, 1832)
HIGHEST_PSIA = 5000


@dataclass(frozen=True)
class Determination:
    curve: curves.Curve
    unit: Degrees
    specific_gravity: float
    gravity_derived: bool
    given: Given
    line: Line
    findings: list[Finding]


def unit_of(inputs: Inputs, stem: str) -> tuple[str, Degrees]:
    """The field that holds a temperature, `stem_f` or `stem_c`, and its unit."""
    name = inputs.one_of(f"{stem}_f", f"{stem}_c")
    return name, Degrees(name[-1])


def read_fuel(inputs: Inputs) -> tuple[curves.Curve, Degrees, float, list[Finding]]:
    """The checked curve, the unit in which it was given, the specific gravity, and what was found on the way."""
    if inputs.flag("decomposed"):
        raise Refusal(inputs.field("decomposed"), "vapour.decomposed")
    name, unit = unit_of(inputs, "distillation")
    points = inputs.section(name)
    curve = curves.Curve(*(unit.to_f(points.number(point)) for point in curves.POINTS))
    for point in points.names():
        if point in ("5", "20", "40", "60", "80", "95", "fbp"):
            points.raw(point)  # the rest of a full curve is no misspelling
    distillation.read_origin(inputs)
    api_gravity, density = properties.read(inputs, "api_gravity"), properties.read(inputs, "density")
    stated = api_gravity or density
    if stated and stated is density and inputs.parent and (first := properties.read(inputs.parent, "density")):
        stated = properties.read_like(first, stated, inputs)
    try:
        findings = curves.check(curve, unit)
        if stated is None:
            raise Refusal("api_gravity", "input.missing")
        stated.check()
        to_gravity = curves.gravity_from_api if stated is api_gravity else curves.gravity_from_density
        gravity = to_gravity(float(stated.converted))
    except Refusal as refusal:
        field = density.field if density and refusal.field == "density_kg_m3" else refusal.field
        raise refusal.at(inputs.field(field)) from None
    # A conversion has been through 60 °F, so nothing needs to stand in for the gravity.
    gravity = stated.relative_density or gravity
    findings += slips.of_fuel(inputs, curve, unit, stated, gravity)
    if stated is api_gravity or stated.unit.factor is None:
        return curve, unit, gravity, findings
    derived = note("vapour.gravity_derived", gravity=f"{report(curves.api_from_gravity(gravity), '0.1')} °API")
    return curve, unit, gravity, [*findings, derived]


def read_determination(inputs: Inputs, first: Given | None = None) -> Determination:
    """A duplicate shares the `first` determination's measured and known values, unless it gives its own."""
    first = first or Given()
    curve, unit, gravity, findings = read_fuel(inputs)
    figures = _figures(inputs)
    given = Given(
        efv0_f=_temperature_f(inputs, "efv0", first.efv0_f),
        critical_f=_temperature_f(inputs, "critical", first.critical_f),
        critical_psia=_pressure_psia(inputs, "critical") or first.critical_psia,
        flash_readings_f=_flash_readings_f(figures),
        focal_point=_focal_point(figures),
        read_critical_f=_temperature_f(figures, "critical"),
    )
    try:
        line = bubble_line(curve, gravity, given, unit)
        claims.check_estimate(line, curve, unit)
    except Refusal as refusal:
        raise slips.with_hint(refusal.at(_as_given(inputs, figures, refusal.field)), findings) from None
    if not slips.among(findings):
        findings += slips.of_points_given(inputs, figures, curve, gravity, given, line)
    findings += claims.estimate_findings(line, curve, gravity, unit)
    findings += claims.possible_slips(line, curve, gravity, given, unit)
    if given.flash_readings_f and line.lower_source is Source.MEASURED:
        findings.append(note("vapour.flash_readings_unused"))
    if given.focal_point and line.upper_source is Source.KNOWN:
        findings.append(note("vapour.focal_point_unused"))
    return Determination(curve, unit, gravity, not inputs.has("api_gravity"), given, line, findings)


def read_pressures_psia(inputs: Inputs, count: int) -> list[tuple[float | None, str]]:
    """For each temperature, the pressure read from the drawn line, if any, and its field."""
    figures = _figures(inputs)
    name = figures.one_of("pressures_psia", "pressures_kpa")
    values = figures.values(name) if figures.has(name) else [None] * count
    if len(values) != count:
        raise Refusal(figures.field(name), "vapour.one_pressure_each", count=count)
    fields = [f"{figures.field(name)}[{i}]" for i in range(count)]
    return [
        (None if value in (None, "") else _psia(float(number_from(value, field)), name, field), field)
        for value, field in zip(values, fields, strict=True)
    ]


def _figures(inputs: Inputs) -> Inputs:
    name = "chart_readings"
    return inputs.section(name) if inputs.has(name) else Inputs({}, inputs.field(name))


def _as_given(inputs: Inputs, figures: Inputs, field: str) -> str:
    """The method names its inputs in °F; the caller may have used °C."""
    section, _, name = field.rpartition(".")
    owner = figures if section else inputs
    return owner.field(unit_of(owner, name[:-2])[0])


def _temperature_f(inputs: Inputs, stem: str, default_f: float | None = None) -> float | None:
    name, unit = unit_of(inputs, stem)
    if not inputs.has(name):
        return default_f
    temperature_f = unit.to_f(inputs.number(name))
    curves.check_temperature(temperature_f, inputs.field(name), unit, POINT_RANGE_F)
    return temperature_f


def _pressure_psia(inputs: Inputs, stem: str) -> float | None:
    name = inputs.one_of(f"{stem}_psia", f"{stem}_kpa")
    if not inputs.has(name):
        return None
    psia = _psia(inputs.number(name), name, inputs.field(name))
    if psia <= ATMOSPHERE_PSIA:
        raise Refusal(inputs.field(name), "vapour.upper_pressure_too_low")
    return psia


def _psia(pressure: float, name: str, field: str) -> float:
    per_psi, symbol = (KPA_PER_PSI, "kPa") if name.endswith("_kpa") else (1.0, "psia")
    if pressure / per_psi > HIGHEST_PSIA:
        value, low, high = (
            f"{plain(number, 5)} {symbol}" for number in (pressure, ATMOSPHERE_PSIA * per_psi, HIGHEST_PSIA * per_psi)
        )
        raise Refusal(field, "vapour.implausible", value=value, low=low, high=high)
    return pressure / per_psi


def _flash_readings_f(figures: Inputs) -> tuple[float, float, float, float] | None:
    offset, offset_unit = unit_of(figures, "offset_50")
    name, unit = unit_of(figures, "differences")
    if not figures.has(offset) and not figures.has(name):
        return None
    offset_f = offset_unit.span_to_f(figures.number(offset))
    differences = figures.numbers(name)
    if len(differences) != 3:
        raise Refusal(figures.field(name), "vapour.three_differences")
    for i, difference in enumerate(differences):
        if difference < 0:
            raise Refusal(f"{figures.field(name)}[{i}]", "vapour.negative_difference")
    first, second, third = map(unit.span_to_f, differences)
    return offset_f, first, second, third


def _focal_point(figures: Inputs) -> tuple[float, float] | None:
    focal_f, focal_psia = _temperature_f(figures, "focal"), _pressure_psia(figures, "focal")
    if focal_f is None and focal_psia is None:
        return None
    if focal_f is None or focal_psia is None:
        raise Refusal(figures.field("focal_f" if focal_f is None else "focal_psia"), "input.missing")
    return focal_f, focal_psia
