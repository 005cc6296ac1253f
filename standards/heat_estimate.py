"""Estimated heat of combustion of burner and diesel fuels: INSO 19541, COVENIN 3093, ASTM D4868.

The arithmetic is decimal, so that a result which lies exactly on a tie rounds as it would on paper.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from standards.findings import Finding, Refusal, deviation, note, term
from standards.products import ProductClass
from standards.rounding import plain, report

STEP_MJ_KG = Decimal("0.01")
REPEATABILITY_MJ_KG = Decimal("0.05")
REPRODUCIBILITY_MJ_KG = Decimal("0.15")
MJ_KG_PER_BTU_LB = Decimal("0.002326")
MJ_KG_PER_CAL_G = Decimal("0.0041868")
WATER_DENSITY_KG_M3 = Decimal("999.1")
LARGEST_DETECTION_LIMIT_PCT = Decimal("0.05")

_REFUSED = (ProductClass.PURE_HYDROCARBON, ProductClass.NON_PETROLEUM)
_COVERED = (
    ProductClass.KEROSENE,
    ProductClass.TURBINE_FUEL,
    ProductClass.DIESEL,
    ProductClass.LIGHT_FUEL_OIL,
    ProductClass.HEAVY_FUEL_OIL,
)


@dataclass(frozen=True)
class Determination:
    """One set of inputs. Contents are in mass %; one below its detection limit is zero."""

    density_kg_m3: Decimal
    sulfur_pct: Decimal
    water_pct: Decimal
    ash_pct: Decimal

    def __post_init__(self) -> None:
        check_density(self.density_kg_m3)
        contents = {"sulfur_pct": self.sulfur_pct, "water_pct": self.water_pct, "ash_pct": self.ash_pct}
        for field, pct in contents.items():
            if pct < 0:
                raise Refusal(field, "heat.negative_content")
        if self.hydrocarbon_fraction <= 0:
            largest = max(contents, key=contents.__getitem__)
            raise Refusal(largest, "heat.nothing_to_burn", total=plain(sum(contents.values(), Decimal(0)), 5))

    @property
    def hydrocarbon_fraction(self) -> Decimal:
        """1 − x − y − s"""
        return 1 - (self.water_pct + self.ash_pct + self.sulfur_pct) / 100

    @property
    def gross_mj_kg(self) -> Decimal:
        """At constant volume (INSO 19541, 7.1): (51.916 − 8.792e-6·d²)·(1 − x − y − s) + 9.420·s"""
        hydrocarbon_mj_kg = Decimal("51.916") - Decimal("8.792e-6") * self.density_kg_m3**2
        return hydrocarbon_mj_kg * self.hydrocarbon_fraction + Decimal("9.420") * self.sulfur_pct / 100

    @property
    def net_mj_kg(self) -> Decimal:
        """At constant pressure (7.2): (46.423 − 8.792e-6·d² + 3.170e-3·d)·(1 − x − y − s) + 9.420·s − 2.449·x"""
        d = self.density_kg_m3
        hydrocarbon_mj_kg = Decimal("46.423") - Decimal("8.792e-6") * d**2 + Decimal("3.170e-3") * d
        corrections_mj_kg = (Decimal("9.420") * self.sulfur_pct - Decimal("2.449") * self.water_pct) / 100
        return hydrocarbon_mj_kg * self.hydrocarbon_fraction + corrections_mj_kg


@dataclass(frozen=True)
class Estimate:
    gross_mj_kg: Decimal
    net_mj_kg: Decimal
    density_kg_m3: Decimal
    # Between two determinations: the larger of the gross and the net difference.
    difference_mj_kg: Decimal | None
    findings: list[Finding]


def estimate(determinations: Sequence[Determination], product_class: ProductClass | None = None) -> Estimate:
    """The result of one determination, or the mean of two checked against repeatability (8.1.1).

    >>> diesel = Determination(Decimal("845.3"), Decimal("0.05"), Decimal("0.05"), Decimal("0.01"))
    >>> report(estimate([diesel]).gross_mj_kg, STEP_MJ_KG), report(estimate([diesel]).net_mj_kg, STEP_MJ_KG)
    ('45.59', '42.78')
    """
    findings = check_product(product_class)
    densities = [determination.density_kg_m3 for determination in determinations]
    gross = [determination.gross_mj_kg for determination in determinations]
    net = [determination.net_mj_kg for determination in determinations]
    outside = (density for density in dict.fromkeys(densities) if not covers(density))
    findings += [deviation("heat.density_outside_range", density=f"{density:f}") for density in outside]
    difference = max(max(gross) - min(gross), max(net) - min(net)) if len(determinations) > 1 else None
    if difference is not None and difference > REPEATABILITY_MJ_KG:
        # More digits where three decimals would show the limit itself.
        shown = report(difference, "0.001") if difference > Decimal("0.0505") else plain(difference, 5)
        findings.append(deviation("heat.beyond_repeatability", difference=shown))
    return Estimate(_mean(gross), _mean(net), _mean(densities), difference, findings)


def check_product(product_class: ProductClass | None) -> list[Finding]:
    if product_class is None or product_class in _COVERED:
        return []
    name = term(f"choice.product_class.{product_class}")
    if product_class in _REFUSED:
        raise Refusal("product_class", "heat.product_refused", product_class=name)
    return [deviation("heat.product_outside_scope", product_class=name)]


def covers(density_kg_m3: Decimal) -> bool:
    return 750 <= density_kg_m3 <= 1000


def check_density(density_kg_m3: Decimal) -> None:
    """The method covers 750 to 1000 kg/m³; from 600 to 1100 it still gives a result, with a deviation."""
    if Decimal("0.6") <= density_kg_m3 <= Decimal("1.1"):
        meant = plain(density_kg_m3 * 1000)
        raise Refusal("density_kg_m3", "heat.density_in_g_cm3", density=plain(density_kg_m3), meant=meant)
    if not 600 <= density_kg_m3 <= 1100:
        raise Refusal("density_kg_m3", "heat.density_refused", density=plain(density_kg_m3))


def water_mass_pct(water_vol_pct: Decimal, density_kg_m3: Decimal) -> Decimal:
    """
    >>> report(water_mass_pct(Decimal("0.5"), Decimal("985.6")), "0.0001")
    '0.5068'
    """
    return water_vol_pct * WATER_DENSITY_KG_M3 / density_kg_m3


def below_detection(name: str, limit_pct: Decimal, typed: str) -> list[Finding]:
    """What follows from counting a content below its detection limit as zero."""
    findings = [note("heat.below_detection", property=term(f"field.{name}"), value=typed)]
    if limit_pct > LARGEST_DETECTION_LIMIT_PCT:
        findings.append(deviation("heat.detection_limit_high", property=term(f"field.{name}"), value=typed))
    return findings


def _mean(values: Sequence[Decimal]) -> Decimal:
    return sum(values, Decimal(0)) / len(values)
