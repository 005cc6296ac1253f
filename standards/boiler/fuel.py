"""A fuel as the balance needs it, from whichever of annex A's three routes its data allow."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import StrEnum

from standards.boiler import stoichiometry
from standards.boiler.checks import fractions, within
from standards.boiler.constants import LATENT_HEAT_KJ_KG
from standards.boiler.stoichiometry import Ratios
from standards.findings import Finding, Refusal, deviation, note, term
from standards.rounding import plain, report

CARBON_AND_HYDROGEN = "C+H"
SULFUR_IN_H2S = 32.06 / 34.08
# How far two stated calorific values may lie from H_G − H_N = μ_H2OF·L before the report remarks on it.
STATED_VALUES_TOLERANCE = 0.01
# Our own screens for a slip, as parts of the gross value that the analysis implies. The last is for a bare C + H.
GAS_ANALYSIS_TOLERANCE = 0.03
_OIL_TOLERANCE, _SOLID_TOLERANCE, ULTIMATE_ANALYSIS_TOLERANCE = 0.04, 0.08, 0.12
# A value this far off that lies nearer to the other basis was most likely typed under the wrong one.
_OTHER_BASIS_TOLERANCE = 0.025
# Oils and coals give much the same gross heat for each kg of air, which serves where the hydrogen is not known.
GROSS_MJ_PER_KG_OF_AIR = 3.1


class Kind(StrEnum):
    OIL = "oil"
    GAS = "gas"
    HARD_COAL = "hard-coal"
    BROWN_COAL = "brown-coal"
    WOOD = "wood"

    @property
    def solid(self) -> bool:
        return self not in (Kind.OIL, Kind.GAS)


class WhichGas(StrEnum):
    """What a gas without an analysis is. The correlation of A.3 holds for natural gas alone."""

    NATURAL = "natural"
    PROPANE = "propane"
    BUTANE = "butane"
    OTHER = "other"


PURE_GASES = {WhichGas.PROPANE: "C3H8", WhichGas.BUTANE: "C4H10"}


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
POSSIBLE_MJ_KG[Kind.WOOD] = (3, 35)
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
    gas: WhichGas | None = None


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

    def with_hydrogen_scaled(self, factor: float) -> "Fuel":
        """The fuel if it held `factor` times the hydrogen, in place of carbon. Its stated heats stay."""
        hydrogen, carbon = stoichiometry.ELEMENTS["H"], stoichiometry.ELEMENTS["C"]
        more = (factor - 1) * (self.ratios.water_kg_kg - self.water) / hydrogen.water_kg_kg
        ratios = Ratios(*(own + more * (h - c) for own, h, c in zip(self.ratios, hydrogen, carbon, strict=True)))
        net, gross = _both({basis: self.heat_mj_kg(basis) for basis in self.stated or ("net",)}, ratios)
        return replace(self, ratios=ratios, net_mj_kg=net, gross_mj_kg=gross)

    def with_water_added(self, share: float) -> "Fuel":
        """A solid fuel if `share` more of its mass were water, and the dry matter the same."""
        dry = 1 - share / (1 - self.water)
        by_mass = {name: dry * part for name, part in self.mass_fractions.items()} | {"water": self.water + share}
        ratios = stoichiometry.from_elements(by_mass)
        net = dry * (self.net_mj_kg + _latent_mj_kg(self.ratios)) - _latent_mj_kg(ratios)
        return replace(self, ratios=ratios, mass_fractions=by_mass, net_mj_kg=net, gross_mj_kg=dry * self.gross_mj_kg)


def describe(data: FuelData) -> tuple[Fuel, list[Finding]]:
    """The fuel's ratios and both calorific values; a missing one follows from H_G = H_N + μ_H2OF·L.

    >>> fuel, _ = describe(FuelData(Kind.OIL, net_mj_kg=42.7))
    >>> fuel.route.value, round(fuel.gross_mj_kg, 2)
    ('calorific-value', 45.51)
    """
    data, findings = _gas_settled(data)
    by_mass: dict[str, float] = {}
    density = data.density_kg_m3n
    if density is not None:
        within(density, 0.08, 3, "fuel.density_kg_m3n", "kg/m³")
    if data.specific_heat_kj_kg_k is not None:
        within(data.specific_heat_kj_kg_k, 0.5, 15, "fuel.specific_heat_kj_kg_k", "kJ/(kg K)")

    if data.volume_pct is not None:
        if data.kind is not Kind.GAS:
            raise Refusal("fuel.volume_pct", "boiler.only_for_gas")
        by_volume, notes = fractions(data.volume_pct, "fuel.volume_pct")
        findings += notes
        gas = stoichiometry.from_gases(by_volume)
        by_mass = stoichiometry.gas_mass_fractions(by_volume)[1]
        route, ratios, density = Route.GAS_ANALYSIS, gas.ratios, density or gas.density_kg_m3n
        stated = _stated_heats(data, density, POSSIBLE_MJ_KG)
        heats = stated or {"net": gas.net_mj_kg, "gross": gas.gross_mj_kg}
        implied = {"net": gas.net_mj_kg, "gross": gas.gross_mj_kg}
        findings += _heats_against_analysis(data, density, stated, implied, GAS_ANALYSIS_TOLERANCE)
        if abs(density / gas.density_kg_m3n - 1) > GAS_ANALYSIS_TOLERANCE:
            findings.append(_contradicted("density_kg_m3n", density, gas.density_kg_m3n, "kg/m³"))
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
        if CARBON_AND_HYDROGEN in (data.mass_pct or ()):
            heat, tolerance = {"gross": GROSS_MJ_PER_KG_OF_AIR * ratios.dry_air_kg_kg}, ULTIMATE_ANALYSIS_TOLERANCE
        else:
            heat = {"net": stoichiometry.net_heat_of_elements(by_mass)}
            tolerance = _SOLID_TOLERANCE if data.kind.solid else _OIL_TOLERANCE
        implied = dict(zip(("net", "gross"), _both(heat, ratios), strict=True))
        findings += _heats_against_analysis(data, 1, stated, implied, tolerance)
    if data.heat_source is HeatSource.BOMB:
        findings.append(note("boiler.heat_from_bomb"))
    elif data.heat_source is HeatSource.ESTIMATE:
        findings.append(deviation("boiler.heat_from_estimate"))
    fuel = Fuel(data.kind, route, ratios, net, gross, (*stated,), by_mass, sulfur, density, data.specific_heat_kj_kg_k)
    return fuel, findings


def _gas_settled(data: FuelData) -> tuple[FuelData, list[Finding]]:
    """Without an analysis, propane and butane are taken as pure, and a gas that is not named as natural gas."""
    if data.gas is not None and data.kind is not Kind.GAS:
        raise Refusal("fuel.gas", "boiler.only_for_gas")
    if data.kind is not Kind.GAS or data.volume_pct is not None or data.mass_pct is not None:
        return data, []
    if data.gas is WhichGas.OTHER:
        raise Refusal("fuel.gas", "boiler.gas_needs_analysis")
    if data.gas in PURE_GASES:
        pure = note("boiler.gas_taken_as_pure", gas=term(f"boiler.gas.{data.gas}"))
        return replace(data, volume_pct={PURE_GASES[data.gas]: 100}), [pure]
    return data, [] if data.gas else [note("boiler.natural_gas_assumed")]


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
            heats[basis] = _possible_heat(per_kg, low, high, f"fuel.{basis}_mj_kg", "MJ/kg")
        elif per_m3n is not None:
            if data.kind is not Kind.GAS:
                raise Refusal(f"fuel.{basis}_mj_m3n", "boiler.only_for_gas")
            if density is None:
                raise Refusal("fuel.density_kg_m3n", "boiler.needs_normal_density")
            field = f"fuel.{basis}_mj_m3n"
            heats[basis] = _possible_heat(per_m3n, low * density, high * density, field, "MJ/m³") / density
    if not heats and data.volume_pct is None:
        raise Refusal("fuel.net_mj_kg", "boiler.needs_calorific_value")
    return heats


def _possible_heat(value: float, low: float, high: float, field: str, unit: str) -> float:
    for meant in (value * 10, value / 10):
        if not low <= value <= high and low <= meant <= high:
            ends = {"low": plain(low, 4), "high": plain(high, 4)}
            raise Refusal(field, "boiler.decimal_slip", value=plain(value), unit=unit, meant=plain(meant), **ends)
    return within(value, low, high, field, unit)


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


def _heats_against_analysis(
    data: FuelData, density: float, stated: Mapping[str, float], implied: Mapping[str, float], tolerance: float
) -> list[Finding]:
    """Each stated value that the analysis contradicts, in the unit in which it was given."""
    findings = []
    for basis, heat in stated.items():
        other = "gross" if basis == "net" else "net"
        off, off_other = (abs(heat - implied[one]) / implied["gross"] for one in (basis, other))
        by_mass = getattr(data, f"{basis}_mj_kg") is not None
        name, scale, unit = (f"{basis}_mj_kg", 1, "MJ/kg") if by_mass else (f"{basis}_mj_m3n", density, "MJ/m³")
        finding = _contradicted(name, heat * scale, implied[basis] * scale, unit)
        precise = tolerance < ULTIMATE_ANALYSIS_TOLERANCE
        if precise and off > _OTHER_BASIS_TOLERANCE and off_other < min(off, tolerance):
            findings.append(replace(finding, code=f"boiler.{other}_typed_as_{basis}"))
        elif off > tolerance:
            findings.append(finding)
    return findings


def _contradicted(name: str, stated: float, implied: float, unit: str) -> Finding:
    values = {"stated": f"{plain(stated, 4)} {unit}", "implied": f"{plain(implied, 3)} {unit}"}
    return deviation("boiler.differs_from_analysis", field=f"fuel.{name}", **values)


def _compare_heats(net: float, gross: float, ratios: Ratios) -> list[Finding]:
    if gross < net:
        raise Refusal("fuel.gross_mj_kg", "boiler.gross_below_net", gross=plain(gross, 5), net=plain(net, 5))
    if net <= 0:
        raise Refusal("fuel.gross_mj_kg", "boiler.nothing_to_burn")
    expected = _latent_mj_kg(ratios)
    if abs(gross - net - expected) <= STATED_VALUES_TOLERANCE * gross:
        return []
    return [note("boiler.heats_disagree", stated=report(gross - net, "0.01"), expected=report(expected, "0.01"))]
