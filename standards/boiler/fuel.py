"""A fuel as the balance needs it, from whichever of annex A's three routes its data allow."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import StrEnum

from standards.boiler import stoichiometry
from standards.boiler.checks import fractions, within
from standards.boiler.constants import LATENT_HEAT_KJ_KG
from standards.boiler.stoichiometry import Ratios
from standards.findings import Finding, Refusal, deviation, note
from standards.rounding import plain, report

CARBON_AND_HYDROGEN = "C+H"
SULFUR_IN_H2S = 32.06 / 34.08
# How far two stated calorific values may lie from H_G − H_N = μ_H2OF·L before the report remarks on it.
STATED_VALUES_TOLERANCE = 0.01
# Our own screens for a slip of units. Oils and coals give much the same gross heat for each kg of air that they need.
GAS_ANALYSIS_TOLERANCE = 0.03
GROSS_MJ_PER_KG_OF_AIR, ULTIMATE_ANALYSIS_TOLERANCE = 3.1, 0.12


class Kind(StrEnum):
    OIL = "oil"
    GAS = "gas"
    HARD_COAL = "hard-coal"
    BROWN_COAL = "brown-coal"

    @property
    def solid(self) -> bool:
        return self in (Kind.HARD_COAL, Kind.BROWN_COAL)


class Route(StrEnum):
    ULTIMATE_ANALYSIS = "ultimate-analysis"
    GAS_ANALYSIS = "gas-analysis"
    CALORIFIC_VALUE = "calorific-value"


class HeatSource(StrEnum):
    """Where the calorific values come from. Clause 7.5.1 asks for ISO 1928 or ISO 6976."""

    STANDARD = "standard"
    BOMB = "bomb"
    ESTIMATE = "estimate"


# The standard sets no range. These are wide enough for any such fuel, and catch kJ or kcal typed as MJ.
POSSIBLE_MJ_KG = {Kind.OIL: (10, 52), Kind.GAS: (1, 142), Kind.HARD_COAL: (3, 40), Kind.BROWN_COAL: (3, 40)}
CORRELATED_MJ_KG = {Kind.OIL: (30, 52), Kind.GAS: (20, 56)}


@dataclass(frozen=True)
class FuelData:
    """What is known of a fuel. Calorific values are per kg, or for a gas per normal m³."""

    kind: Kind
    mass_pct: Mapping[str, float] | None = None
    volume_pct: Mapping[str, float] | None = None
    net_mj_kg: float | None = None
    gross_mj_kg: float | None = None
    net_mj_m3n: float | None = None
    gross_mj_m3n: float | None = None
    density_kg_m3n: float | None = None
    sulfur_pct: float | None = None
    specific_heat_kj_kg_k: float | None = None
    heat_source: HeatSource = HeatSource.STANDARD


@dataclass(frozen=True)
class Fuel:
    kind: Kind
    route: Route
    ratios: Ratios
    net_mj_kg: float
    gross_mj_kg: float
    stated: tuple[str, ...]  # the bases whose calorific value was given and not derived
    mass_fractions: Mapping[str, float]
    sulfur: float | None
    density_kg_m3n: float | None
    specific_heat_kj_kg_k: float | None

    @property
    def ash(self) -> float:
        return self.mass_fractions.get("ash", 0)

    @property
    def water(self) -> float:
        return self.mass_fractions.get("water", 0)

    def heat_mj_kg(self, basis: str) -> float:
        return self.net_mj_kg if basis == "net" else self.gross_mj_kg

    def with_heat_scaled(self, factor: float) -> "Fuel":
        """The fuel if its stated calorific values were `factor` times as large, with all that follows from them."""
        heats = {basis: self.heat_mj_kg(basis) * factor for basis in self.stated or ("net", "gross")}
        ratios = _correlated(self.kind, heats) if self.route is Route.CALORIFIC_VALUE else self.ratios
        net, gross = _both(heats, ratios)
        return replace(self, ratios=ratios, net_mj_kg=net, gross_mj_kg=gross)


def describe(data: FuelData) -> tuple[Fuel, list[Finding]]:
    """The fuel's ratios and both calorific values; a missing one follows from H_G = H_N + μ_H2OF·L.

    >>> fuel, _ = describe(FuelData(Kind.OIL, net_mj_kg=42.7))
    >>> fuel.route.value, round(fuel.gross_mj_kg, 2)
    ('calorific-value', 45.51)
    """
    findings: list[Finding] = []
    by_mass: dict[str, float] = {}
    density = data.density_kg_m3n
    if density is not None:
        within(density, 0.08, 3, "fuel.density_kg_m3n", "kg/m³")
    if data.specific_heat_kj_kg_k is not None:
        within(data.specific_heat_kj_kg_k, 0.5, 15, "fuel.specific_heat_kj_kg_k", "kJ/(kg K)")

    if data.volume_pct is not None:
        if data.kind is not Kind.GAS:
            raise Refusal("fuel.volume_pct", "boiler.only_for_gas")
        by_volume, findings = fractions(data.volume_pct, "fuel.volume_pct")
        gas = stoichiometry.from_gases(by_volume)
        by_mass = stoichiometry.gas_mass_fractions(by_volume)[1]
        route, ratios, density = Route.GAS_ANALYSIS, gas.ratios, density or gas.density_kg_m3n
        stated = _stated_heats(data, density, POSSIBLE_MJ_KG)
        heats = stated or {"net": gas.net_mj_kg, "gross": gas.gross_mj_kg}
        for value, implied, unit in [
            *((heat, gas.net_mj_kg if basis == "net" else gas.gross_mj_kg, "MJ/kg") for basis, heat in stated.items()),
            (density, gas.density_kg_m3n, "kg/m³"),
        ]:
            findings += _against_analysis(value, implied, unit, GAS_ANALYSIS_TOLERANCE)
        sulfur: float | None = by_mass.get("H2S", 0) * SULFUR_IN_H2S
    elif data.mass_pct is not None:
        by_mass, findings = _ultimate_analysis(data.kind, data.mass_pct)
        route, ratios, sulfur = Route.ULTIMATE_ANALYSIS, stoichiometry.from_elements(by_mass), by_mass.get("S", 0)
        heats = stated = _stated_heats(data, density, POSSIBLE_MJ_KG)
    elif data.kind.solid:
        raise Refusal("fuel.mass_pct", "boiler.solid_needs_analysis")
    else:
        heats = stated = _stated_heats(data, density, CORRELATED_MJ_KG)
        route, ratios, sulfur = Route.CALORIFIC_VALUE, _correlated(data.kind, heats), _sulfur(data)

    if ratios.dry_air_kg_kg <= 0:
        raise Refusal("fuel.mass_pct" if data.volume_pct is None else "fuel.volume_pct", "boiler.nothing_to_burn")
    net, gross = _both(heats, ratios)
    findings += _compare_heats(net, gross, ratios)
    if route is Route.ULTIMATE_ANALYSIS and data.kind is not Kind.GAS:
        basis = next(iter(stated))
        implied = _both({"gross": GROSS_MJ_PER_KG_OF_AIR * ratios.dry_air_kg_kg}, ratios)[basis == "gross"]
        findings += _against_analysis(stated[basis], implied, "MJ/kg", ULTIMATE_ANALYSIS_TOLERANCE)
    if data.heat_source is HeatSource.BOMB:
        findings.append(note("boiler.heat_from_bomb"))
    elif data.heat_source is HeatSource.ESTIMATE:
        findings.append(deviation("boiler.heat_from_estimate"))
    fuel = Fuel(data.kind, route, ratios, net, gross, (*stated,), by_mass, sulfur, density, data.specific_heat_kj_kg_k)
    return fuel, findings


def _ultimate_analysis(kind: Kind, mass_pct: Mapping[str, float]) -> tuple[dict[str, float], list[Finding]]:
    """Where only C + H is known, 0.14 of it is hydrogen in an oil, and H = 0.015·(1 − ash − water) in a solid."""
    by_mass, findings = fractions(mass_pct, "fuel.mass_pct")
    if (both := by_mass.pop(CARBON_AND_HYDROGEN, None)) is None:
        return by_mass, findings
    field = f"fuel.mass_pct.{CARBON_AND_HYDROGEN}"
    if by_mass.keys() & {"C", "H"}:
        raise Refusal(field, "input.given_twice", one="C, H", other=CARBON_AND_HYDROGEN)
    if kind is Kind.GAS:
        raise Refusal(field, "boiler.shortcut_not_for_gas")
    hydrogen = 0.015 * (1 - by_mass.get("ash", 0) - by_mass.get("water", 0)) if kind.solid else 0.14 * both
    if hydrogen >= both:
        raise Refusal(field, "boiler.nothing_to_burn")
    carbon = both - hydrogen
    split = note(
        "boiler.carbon_hydrogen_split", carbon=report(100 * carbon, "0.01"), hydrogen=report(100 * hydrogen, "0.01")
    )
    return {"C": carbon, "H": hydrogen, **by_mass}, [*findings, split]


def _stated_heats(data: FuelData, density: float | None, ranges: Mapping[Kind, tuple[int, int]]) -> dict[str, float]:
    """The calorific values that were given, in MJ/kg by basis."""
    heats = {}
    low, high = ranges[data.kind]
    for basis, per_kg, per_m3n in (
        ("net", data.net_mj_kg, data.net_mj_m3n),
        ("gross", data.gross_mj_kg, data.gross_mj_m3n),
    ):
        if per_kg is not None:
            heats[basis] = within(per_kg, low, high, f"fuel.{basis}_mj_kg", "MJ/kg")
        elif per_m3n is not None:
            if data.kind is not Kind.GAS:
                raise Refusal(f"fuel.{basis}_mj_m3n", "boiler.only_for_gas")
            if density is None:
                raise Refusal("fuel.density_kg_m3n", "boiler.needs_normal_density")
            heats[basis] = within(per_m3n, low * density, high * density, f"fuel.{basis}_mj_m3n", "MJ/m³") / density
    if not heats and data.volume_pct is None:
        raise Refusal("fuel.net_mj_kg", "boiler.needs_calorific_value")
    return heats


def _sulfur(data: FuelData) -> float | None:
    if data.sulfur_pct is None:
        return 0 if data.kind is Kind.GAS else None
    return within(data.sulfur_pct, 0, 10, "fuel.sulfur_pct", "%") / 100


def _correlated(kind: Kind, heats: Mapping[str, float]) -> Ratios:
    basis = "net" if "net" in heats else "gross"
    return stoichiometry.from_calorific_value(kind, basis, heats[basis])


def _latent_mj_kg(ratios: Ratios) -> float:
    return ratios.water_kg_kg * LATENT_HEAT_KJ_KG / 1000


def _both(heats: Mapping[str, float], ratios: Ratios) -> tuple[float, float]:
    net = heats["net"] if "net" in heats else heats["gross"] - _latent_mj_kg(ratios)
    return net, heats.get("gross", net + _latent_mj_kg(ratios))


def _against_analysis(stated: float, implied: float, unit: str, tolerance: float) -> list[Finding]:
    if abs(stated - implied) <= tolerance * implied:
        return []
    return [
        note("boiler.differs_from_analysis", stated=f"{plain(stated, 4)} {unit}", implied=f"{plain(implied, 3)} {unit}")
    ]


def _compare_heats(net: float, gross: float, ratios: Ratios) -> list[Finding]:
    if gross < net:
        raise Refusal("fuel.gross_mj_kg", "boiler.gross_below_net", gross=plain(gross, 5), net=plain(net, 5))
    if net <= 0:
        raise Refusal("fuel.gross_mj_kg", "boiler.nothing_to_burn")
    expected = _latent_mj_kg(ratios)
    if abs(gross - net - expected) <= STATED_VALUES_TOLERANCE * gross:
        return []
    return [note("boiler.heats_disagree", stated=report(gross - net, "0.01"), expected=report(expected, "0.01"))]
