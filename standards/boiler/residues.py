"""What leaves a solid-fuel boiler in its bottom ash and fly ash (7.6.2, 8.5)."""

from collections.abc import Mapping
from dataclasses import dataclass

from standards.boiler.checks import within
from standards.boiler.constants import REFERENCE_C, SECONDS_PER_HOUR
from standards.boiler.fuel import Fuel, Kind
from standards.findings import Finding, Refusal, note, term

STREAMS = ("bottom", "fly")
UNBURNED_MJ_KG = {Kind.HARD_COAL: 33.0, Kind.BROWN_COAL: 27.2, Kind.WOOD: 33.0}  # wood leaves char, taken as carbon
RESIDUE_KJ_KG_K = 0.84


@dataclass(frozen=True)
class Residue:
    kg_h: float
    unburned_pct: float
    temperature_c: float | None = None


@dataclass(frozen=True)
class ResidueLoss:
    unburned_ratio: float = 0  # l_u: the part of the fuel supplied that does not burn
    unburned_mj_kg: float = 0  # H_u
    unburned_kw: float = 0
    sensible_kw: float = 0

    @property
    def total_kw(self) -> float:
        return self.unburned_kw + self.sensible_kw

    def scaled(self, factor: float) -> "ResidueLoss":
        return ResidueLoss(
            factor * self.unburned_ratio, self.unburned_mj_kg, factor * self.unburned_kw, factor * self.sensible_kw
        )


def residue_loss(
    fuel: Fuel, residues: Mapping[str, Residue], volatile_ash_pct: float, unburned_mj_kg: float | None = None
) -> tuple[ResidueLoss, list[Finding]]:
    """l_u = ash·(1 − v)/(1 − ash − water) · Σ ṁ·u / Σ ṁ·(1 − u);  Q_SF = Σ ṁ·u·H_u + Σ ṁ·0.84·(t − t_r), in kW.

    >>> from standards.boiler.fuel import FuelData, describe
    >>> coal, _ = describe(FuelData(Kind.HARD_COAL, mass_pct={"C": 85, "H": 5, "ash": 10}, net_mj_kg=32))
    >>> round(residue_loss(coal, {"bottom": Residue(kg_h=36, unburned_pct=10)}, 5)[0].total_kw, 1)
    33.0
    """
    if not fuel.kind.solid:
        if residues:
            raise Refusal("residues", "boiler.residues_only_solid")
        return ResidueLoss(), []
    for name, residue in residues.items():
        within(residue.kg_h, 0, 100_000, f"residues.{name}.kg_h", "kg/h")
        within(residue.unburned_pct, 0, 99, f"residues.{name}.unburned_pct", "%")
        if residue.temperature_c is not None:
            within(residue.temperature_c, -60, 1600, f"residues.{name}.temperature_c", "°C")
    total_kg_h = sum(residue.kg_h for residue in residues.values())
    if not total_kg_h:
        raise Refusal("residues", "boiler.solid_needs_residues")
    if unburned_mj_kg is None:
        unburned_mj_kg = UNBURNED_MJ_KG[fuel.kind]
    within(unburned_mj_kg, 3, 40, "residues.unburned_mj_kg", "MJ/kg")

    unburned_kg_h = sum(residue.kg_h * residue.unburned_pct / 100 for residue in residues.values())
    ash_per_combustible = fuel.ash * (1 - volatile_ash_pct / 100) / (1 - fuel.ash - fuel.water)
    unburned_ratio = ash_per_combustible * unburned_kg_h / (total_kg_h - unburned_kg_h)
    if unburned_ratio >= 1:
        raise Refusal("residues", "boiler.nothing_burned")
    warm = [r.kg_h * (r.temperature_c - REFERENCE_C) for r in residues.values() if r.temperature_c is not None]
    findings = [note("boiler.residue_sensible_heat")] if warm else []
    findings += [
        note("boiler.residue_not_recorded", residue=term(f"boiler.ash.{s}")) for s in STREAMS if s not in residues
    ]
    unburned_kw = 1000 * unburned_mj_kg * unburned_kg_h / SECONDS_PER_HOUR
    sensible_kw = RESIDUE_KJ_KG_K * sum(warm) / SECONDS_PER_HOUR
    return ResidueLoss(unburned_ratio, unburned_mj_kg, unburned_kw, sensible_kw), findings
