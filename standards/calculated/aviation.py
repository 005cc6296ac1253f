"""Aviation fuels: net heat by ASTM D3338 and D4529, and hydrogen by ASTM D3343. `mean_c` is of t10, t50 and t90."""

from decimal import Decimal

from standards.calculated.ranges import outside
from standards.findings import Finding
from standards.rounding import round_to

HEAT_STEP_MJ_KG, HYDROGEN_STEP_PCT = "0.001", "0.01"
FROM_AROMATICS, FROM_ANILINE_POINT, HYDROGEN = "ASTM D3338", "ASTM D4529", "ASTM D3343"


def sulfur_free_mj_kg(density_kg_m3: Decimal, aromatics_vol_pct: Decimal, mean_c: Decimal) -> Decimal:
    a, t = aromatics_vol_pct, mean_c
    over_density = Decimal("5528.73") - Decimal("92.6499") * a + Decimal("10.1601") * t + Decimal("0.314169") * a * t
    rest = Decimal("0.0791707") * a - Decimal("0.00944893") * t - Decimal("0.000292178") * a * t + Decimal("35.9936")
    return over_density / density_kg_m3 + rest


def net_from_aromatics_mj_kg(sulfur_free: Decimal, sulfur_pct: Decimal) -> tuple[Decimal, list[Finding]]:
    net = sulfur_free * (1 - sulfur_pct / 100) + Decimal("0.10166") * sulfur_pct
    return net, outside("net", round_to(net, HEAT_STEP_MJ_KG), ("40.19", "44.73"), "MJ/kg", FROM_AROMATICS)


def net_from_aniline_point_mj_kg(density_kg_m3: Decimal, aniline_point_c: Decimal, sulfur_pct: Decimal) -> Decimal:
    p = aniline_point_c
    return (
        Decimal("22.9596")
        - Decimal("0.0126587") * p
        + (Decimal("26640.9") + Decimal("32.622") * p) / density_kg_m3
        - Decimal("6.69030e-5") * p**2
        - 9217760 / density_kg_m3**2
        - Decimal("0.1163") * sulfur_pct
    )


def hydrogen_pct(density_kg_m3: Decimal, aromatics_vol_pct: Decimal, mean_c: Decimal) -> Decimal:
    a, t = aromatics_vol_pct, mean_c
    over_density = Decimal("9201.2") + Decimal("14.49") * t - Decimal("70.22") * a
    rest = Decimal("0.02652") * a + Decimal("0.0001298") * a * t - Decimal("0.01347") * t + Decimal("2.003")
    return over_density / density_kg_m3 + rest
