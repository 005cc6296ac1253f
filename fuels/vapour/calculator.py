"""`calculate vapour-pressure`: one or two determinations, and the pressure at each temperature asked for."""

from dataclasses import asdict, astuple
from statistics import fmean
from typing import Any

from django.utils.translation import gettext_lazy as _

from fuels.vapour import slips
from fuels.vapour.reading import Determination, read_determination, read_pressures_psia, unit_of
from lab.calculators import Calculator, Outcome
from lab.reading.inputs import Inputs
from standards.findings import Finding, Level, Refusal, note
from standards.rounding import plain, report
from standards.vapour_pressure import estimates, pressures
from standards.vapour_pressure.curve import POINTS, api_from_gravity, figure_entries
from standards.vapour_pressure.line import Source
from standards.vapour_pressure.units import KPA_PER_PSI, Degrees

MOST_TEMPERATURES = 50


def compute(inputs: Inputs) -> Outcome:
    sets = parts(inputs)
    first = read_determination(inputs)
    determinations = [first, *(read_determination(each, first.given) for each in sets[1:])]
    findings = [finding for determination in determinations for finding in determination.findings]
    range_f = pressures.common_range_f(determination.line for determination in determinations)
    if range_f[0] >= range_f[1]:
        raise Refusal("duplicate", "vapour.no_common_range")
    name, unit = unit_of(inputs, "at")
    temperatures = inputs.numbers(name) if isinstance(inputs.raw(name), list) else [inputs.number(name)]
    if len(temperatures) > MOST_TEMPERATURES:
        raise Refusal(name, "vapour.too_many_temperatures", most=MOST_TEMPERATURES)
    readings = [read_pressures_psia(each, len(temperatures)) for each in sets]
    results = []
    for i, temperature in enumerate(temperatures):
        try:
            pressures.check_in_range(temperature, unit, range_f, f"{name}[{i}]")
        except Refusal as refusal:
            raise slips.with_hint(refusal, findings) from None
        result, found = _pressure(temperature, unit, determinations, [each[i] for each in readings])
        results.append(result)
        findings += found
    if any(result["source"] != "read" for result in results):
        findings.append(note("vapour.cox_scale"))
    values = _line_values(determinations[0])
    values.update(at_unit=unit.value, pressures=results)
    if len(determinations) == 2:
        values["duplicate"] = _line_values(determinations[1])
    values["range_f"] = list(range_f)
    values["reported"] |= {f"range_{each}": list(pressures.reported_range(range_f, each)) for each in Degrees}
    # Here too, because the history follows only `reported`.
    values["reported"] |= {f"pressure_{each}": [r["reported"][each] for r in results] for each in ("kpa", "psia")}
    distinct = (finding for i, finding in enumerate(findings) if finding not in findings[:i])
    return Outcome(values, sorted(distinct, key=lambda finding: finding.level is not Level.DEVIATION))


def parts(inputs: Inputs) -> list[Inputs]:
    """The inputs of each determination."""
    return [inputs, inputs.section("duplicate")] if inputs.has("duplicate") else [inputs]


def _pressure(
    temperature: float, unit: Degrees, determinations: list[Determination], readings: list[tuple[float | None, str]]
) -> tuple[dict[str, Any], list[Finding]]:
    at_f, written = unit.to_f(temperature), f"{plain(temperature)} {unit.symbol}"
    each_psia, findings = [], []
    for determination, (read_psia, field) in zip(determinations, readings, strict=True):
        psia = determination.line.psia_at(at_f)
        if read_psia is not None:
            findings += pressures.check_read_pressure(
                read_psia, determination.line, at_f, determination.given.critical_psia, written, field
            )
            findings += slips.of_read_pressure(read_psia, psia, field)
        each_psia.append(psia if read_psia is None else read_psia)
    psia = fmean(each_psia)
    sources = {"computed" if read_psia is None else "read" for read_psia, _ in readings}
    reported: dict[str, Any] = {f"at_{each}": report(each.from_f(at_f), "0.1") for each in Degrees}
    reported |= {f"at_{unit}": plain(temperature)} | pressures.reported(psia)
    result = {
        "at_f": at_f,
        "at_c": Degrees.C.from_f(at_f),
        "psia": psia,
        "kpa": psia * KPA_PER_PSI,
        "source": sources.pop() if len(sources) == 1 else "mixed",
        "repeatability_psia": pressures.repeatability_psia(psia),
        "reproducibility_psia": pressures.reproducibility_psia(psia),
        "reported": reported,
    }
    if len(each_psia) == 2:
        beyond = pressures.check_repeat(each_psia[0], each_psia[1], written)
        findings += beyond
        result |= {"determinations_psia": each_psia, "is_repeatable": not beyond}
        reported |= {
            "determinations_psia": [report(value, "0.01") for value in each_psia],
            "difference_psia": report(abs(each_psia[0] - each_psia[1]), "0.01"),
            "repeatability_psia": report(pressures.repeatability_psia(psia), "0.01"),
        }
    return result, findings


def _line_values(determination: Determination) -> dict[str, Any]:
    curve, gravity, line = determination.curve, determination.specific_gravity, determination.line
    critical = estimates.critical_point(curve, gravity)
    points = {"efv0": line.efv0_f, "upper": line.upper_f}
    reported = {f"{name}_{unit}": report(unit.from_f(t_f), "0.1") for name, t_f in points.items() for unit in Degrees}
    reported |= {"upper_psia": report(line.upper_psia, "1"), "upper_kpa": report(line.upper_psia * KPA_PER_PSI, "1")}
    values = {
        "distillation_f": dict(zip(POINTS, astuple(curve), strict=True)),
        "specific_gravity": gravity,
        "api_gravity": api_from_gravity(gravity),
        "gravity_derived": determination.gravity_derived,
        "slope_10_70": curve.slope_10_70,
        "slope_10_90": curve.slope_10_90,
        "vabp_f": curve.vabp_f,
        "ratio": curve.ratio,
        "differences_f": list(curve.differences_f),
        "efv0_f": line.efv0_f,
        "efv0_source": line.lower_source.value,
        "upper_f": line.upper_f,
        "upper_psia": line.upper_psia,
        "upper_source": line.upper_source.value,
        "highest_f": line.highest_f,
        "range_limit": line.limit.value,
        "estimates": {"efv0_f": estimates.efv0_f(curve.ibp_f, gravity), **(asdict(critical) if critical else {})},
        "reported": figure_entries(curve, gravity) | reported,
    }
    if line.lower_source is Source.READ and determination.given.flash_readings_f:
        offset_f, *differences_f = determination.given.flash_readings_f
        values["flash_readings"] = {"offset_50_f": offset_f, "differences_f": differences_f}
    return values


VAPOUR_PRESSURE = Calculator("vapour-pressure", compute, title=_("True vapour pressure"))
