"""Gross and net heat of combustion of a fuel (10.4, 10.5), and the precision of the result."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from standards.bomb.corrections import Corrections, require_percentage, require_positive
from standards.bomb.energy_equivalent import released_j
from standards.findings import Finding, deviation, note
from standards.products import ProductClass
from standards.rounding import plain, report, round_to

STEP_MJ_KG = "0.002"
TAPE_NEEDED_UP_TO_C = 180  # initial boiling point
ESTIMATE_WITHIN_MJ_KG = 0.35
USUAL_RISE_C = 3.2

# A·1e5 for 43.00, 43.25 … 48.00 MJ/kg.
_A = (157, 167, 178, 188, 199, 209, 219, 230, 240, 250, 261, 271, 282, 292, 302, 313, 323, 333, 344, 354, 365)
_A_FROM, _A_TO, _A_STEP = 43.0, 48.0, 0.25
_LIQUID_FUELS_MJ_KG = (10, 55)
# These may start to boil at 180 °C or below, unless their distillation says otherwise.
_LIGHT = (ProductClass.KEROSENE, ProductClass.TURBINE_FUEL, ProductClass.AROMATIC, ProductClass.PURE_HYDROCARBON)


@dataclass(frozen=True)
class Precision:
    """Repeatability and reproducibility, in MJ/kg."""

    gross_repeatability: float
    net_repeatability: float
    gross_reproducibility: float
    net_reproducibility: float


NON_VOLATILE = Precision(0.096, 0.099, 0.239, 0.234)
VOLATILE = Precision(0.100, 0.091, 0.207, 0.450)


@dataclass(frozen=True)
class FuelRun:
    at_final_mj_kg: float
    a_factor: float
    gross_mj_kg: float
    findings: Sequence[Finding] = ()


@dataclass(frozen=True)
class Heat:
    gross_mj_kg: float
    net_mj_kg: float | None
    gross_constant_pressure_mj_kg: float | None
    range_mj_kg: float | None
    precision: Precision
    findings: Sequence[Finding]


def a_factor(heat_mj_kg: float) -> float:
    """A, in MJ/(kg·°C), interpolated in the table; beyond 43 to 48 MJ/kg its end segment is extended.

    >>> round(a_factor(45.125) * 1e5, 1), round(a_factor(42.0) * 1e5, 1)
    (245.0, 117.0)
    """
    position = (heat_mj_kg - _A_FROM) / _A_STEP
    row = min(max(int(position), 0), len(_A) - 2)
    return (_A[row] + (_A[row + 1] - _A[row]) * (position - row)) * 1e-5


def fuel_run(
    sample_g: float, rise_c: float, final_c: float, energy_equivalent_j_c: float, corrections: Corrections
) -> FuelRun:
    """Qg(t) = (Δt·W − e1 − e2 − e3 − e4) / (1000·m), and gross = Qg(t) + A·(t − 25): MJ/kg at constant volume.

    >>> round(fuel_run(0.65, 3.0, 28.0, 10000, Corrections(e1_j=100)).gross_mj_kg, 5)
    46.00846
    """
    require_positive(sample_g=sample_g)
    at_final = released_j(rise_c, energy_equivalent_j_c, corrections, "energy_equivalent_j_c") / (1000 * sample_g)
    findings = []
    if not _LIQUID_FUELS_MJ_KG[0] <= at_final <= _LIQUID_FUELS_MJ_KG[1]:
        findings.append(deviation("bomb.unlikely_heat", heat=report(at_final, "0.01")))
    if not _A_FROM <= at_final <= _A_TO:
        findings.append(note("bomb.outside_a_table"))
    a = a_factor(at_final)
    return FuelRun(at_final, a, at_final + a * (final_c - 25), findings)


def heat(gross_runs_mj_kg: Sequence[float], hydrogen_pct: float | None, *, volatile: bool) -> Heat:
    """The mean of the accepted runs; net = gross − 0.2122·H; gross at constant pressure = gross + 0.006145·H.

    `volatile` (tape was used) picks the precision. Gross and net values have one range, so the smaller r decides.

    >>> round(heat([46.00, 46.04], 13.5, volatile=False).net_mj_kg, 4)
    43.1553
    """
    gross = fmean(gross_runs_mj_kg)
    precision = VOLATILE if volatile else NON_VOLATILE
    findings = []
    net = constant_pressure = None
    limit = precision.gross_repeatability
    if hydrogen_pct is None:
        findings.append(deviation("bomb.no_hydrogen"))
    else:
        require_percentage(hydrogen_pct=hydrogen_pct)
        net, constant_pressure = gross - 0.2122 * hydrogen_pct, gross + 0.006145 * hydrogen_pct
        limit = min(limit, precision.net_repeatability)
    spread = max(gross_runs_mj_kg) - min(gross_runs_mj_kg) if len(gross_runs_mj_kg) > 1 else None
    if spread is not None and float(round_to(spread, "0.001")) > limit:
        findings.append(deviation("bomb.not_repeatable", range=report(spread, "0.001"), limit=report(limit, "0.001")))
    return Heat(gross, net, constant_pressure, spread, precision, findings)


def needs_tape(product_class: str | None, initial_boiling_c: float | None) -> bool:
    """Whether the fuel may start to boil at 180 °C or below (8.2). Gasoline and crude oil always do.

    >>> needs_tape("kerosene", None), needs_tape("kerosene", 185), needs_tape("diesel", None), needs_tape(None, 180)
    (True, False, False, True)
    """
    if product_class in (ProductClass.GASOLINE, ProductClass.CRUDE_OIL):
        return True
    return product_class in _LIGHT if initial_boiling_c is None else initial_boiling_c <= TAPE_NEEDED_UP_TO_C


def reference_check(gross_mj_kg: float, certified_mj_kg: float, *, volatile: bool) -> list[Finding]:
    """2,2,4-trimethylpentane should come within r of its lot's certified gross heat (8.1).

    >>> reference_check(47.80, 47.788, volatile=True)
    []
    """
    limit = (VOLATILE if volatile else NON_VOLATILE).gross_repeatability
    difference = round_to(gross_mj_kg - certified_mj_kg, "0.001")
    if float(abs(difference)) <= limit:
        return []
    values = {"difference": str(difference), "certified": plain(certified_mj_kg), "limit": report(limit, "0.001")}
    return [deviation("bomb.reference_missed", **values)]


def suggested_volume_cm3(
    energy_equivalent_j_c: float, expected_mj_kg: float, density_g_cm3: float, rise_c: float = USUAL_RISE_C
) -> float:
    """cm³ = 0.0032·W / (Q·ρ), which aims at 3.2 °C, scaled to the calibration's own rise (9.5.1).

    >>> round(suggested_volume_cm3(10000, 46.0, 0.8), 3), round(suggested_volume_cm3(10000, 46.0, 0.8, 3.0), 3)
    (0.87, 0.815)
    """
    require_positive(expected_mj_kg=expected_mj_kg, density_g_cm3=density_g_cm3)
    return 0.0032 * energy_equivalent_j_c / (expected_mj_kg * density_g_cm3) * rise_c / USUAL_RISE_C
