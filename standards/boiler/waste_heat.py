"""Boilers heated by waste gas (annex B)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean

from standards.boiler import conditions, uncertainty
from standards.boiler.balance import RADIATION_SOLID_FUEL, radiation_kw
from standards.boiler.checks import fractions, positive, within
from standards.boiler.constants import HOTTEST_GAS_C, NORMAL_MOLAR_VOLUME_M3_KMOL, NORMAL_PRESSURE_KPA, SECONDS_PER_HOUR
from standards.boiler.fired import load_findings
from standards.boiler.specific_heat import waste_gas_kj_kg_k
from standards.boiler.water import dew_point_c
from standards.findings import Finding, Refusal
from standards.rounding import plain, report

MOLAR_MASS_KG_KMOL = {"N2": 28.0134, "O2": 31.9988, "CO2": 44.0095, "H2O": 18.0153, "Ar": 39.948, "SO2": 64.064}


@dataclass(frozen=True)
class WasteGas:
    mass_fractions: Mapping[str, float]

    @property
    def molar_mass_kg_kmol(self) -> float:
        return 1 / sum(share / MOLAR_MASS_KG_KMOL[name] for name, share in self.mass_fractions.items())

    @property
    def density_kg_m3n(self) -> float:
        """Of the wet gas, taken as ideal."""
        return self.molar_mass_kg_kmol / NORMAL_MOLAR_VOLUME_M3_KMOL

    @property
    def water_mole_fraction(self) -> float:
        return self.mass_fractions.get("H2O", 0) * self.molar_mass_kg_kmol / MOLAR_MASS_KG_KMOL["H2O"]


@dataclass(frozen=True)
class GasReading:
    gas_kg_h: float
    inlet_c: float
    outlet_c: float
    label: str = ""


@dataclass(frozen=True)
class Run:
    gas: WasteGas
    rated_output_kw: float
    readings: Sequence[GasReading]
    leakage_kg_h: float = 0
    barometric_kpa: float = NORMAL_PRESSURE_KPA
    error_limits: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Balance:
    gas_kg_h: float
    cooling_kj_kg_k: float  # the mean from outlet to inlet
    inlet_kj_kg_k: float  # the mean from 0 °C to the inlet
    input_kw: float
    gas_heat_kw: float  # Q_Z
    output_kw: float  # Q_N
    losses_kw: dict[str, float]

    @property
    def efficiency_pct(self) -> float:
        return 100 * self.output_kw / self.input_kw


@dataclass(frozen=True)
class Assessment:
    balance: Balance
    dew_point_c: float | None
    steady_state: conditions.SteadyState
    budget: uncertainty.Budget | None
    findings: list[Finding]


def gas_by_mass(mass_pct: Mapping[str, float]) -> tuple[WasteGas, list[Finding]]:
    shares, findings = fractions(mass_pct, "gas_mass_pct")
    return WasteGas(shares), findings


def gas_by_volume(volume_pct: Mapping[str, float]) -> tuple[WasteGas, list[Finding]]:
    """From a wet analysis by volume: x_i = y_i·M_i / Σ y·M.

    >>> round(gas_by_volume({"N2": 79, "O2": 21})[0].mass_fractions["O2"], 3)
    0.233
    """
    shares, findings = fractions(volume_pct, "gas_volume_pct")
    masses = {name: share * MOLAR_MASS_KG_KMOL[name] for name, share in shares.items()}
    return WasteGas({name: mass / sum(masses.values()) for name, mass in masses.items()}), findings


def check(reading: GasReading, dew_point: float | None, field: str) -> None:
    positive(reading.gas_kg_h, f"{field}.gas_kg_h")
    within(reading.inlet_c, 0, HOTTEST_GAS_C, f"{field}.inlet_c", "°C")
    outlet = plain(reading.outlet_c)
    if reading.outlet_c >= reading.inlet_c:
        raise Refusal(f"{field}.outlet_c", "boiler.outlet_not_colder", outlet=outlet, inlet=plain(reading.inlet_c))
    if dew_point is not None and reading.outlet_c < dew_point:
        values = {"temperature": outlet, "dew_point": report(dew_point, "0.1")}
        raise Refusal(f"{field}.outlet_c", "boiler.below_dew_point", **values)
    within(reading.outlet_c, 0, HOTTEST_GAS_C, f"{field}.outlet_c", "°C")


def balance(run: Run, gas_kg_h: float, inlet_c: float, outlet_c: float) -> Balance:
    """Q_Z = (ṁ_G − leakage)·c̄_p·(t_1 − t_2);  Q_N = Q_Z − Q_RC;  η = Q_N / (ṁ_G·c̄_p·t_1), in kW (B.2 to B.5)."""
    cooling = waste_gas_kj_kg_k(outlet_c, inlet_c, run.gas.mass_fractions)
    from_zero = waste_gas_kj_kg_k(0, inlet_c, run.gas.mass_fractions)
    input_kw = gas_kg_h * from_zero * inlet_c / SECONDS_PER_HOUR
    gas_heat_kw = (gas_kg_h - run.leakage_kg_h) * cooling * (inlet_c - outlet_c) / SECONDS_PER_HOUR
    radiation = radiation_kw(run.rated_output_kw, RADIATION_SOLID_FUEL)
    bypass_kw = input_kw * run.leakage_kg_h / gas_kg_h
    losses_kw = {"outlet_gas": input_kw - bypass_kw - gas_heat_kw, "bypass": bypass_kw, "radiation": radiation}
    return Balance(gas_kg_h, cooling, from_zero, input_kw, gas_heat_kw, gas_heat_kw - radiation, losses_kw)


def assess(run: Run) -> Assessment:
    """Check every set, then work the balance from their means. Both gas temperatures must be steady.

    >>> gas, _ = gas_by_mass({"N2": 75, "O2": 13, "CO2": 7, "H2O": 5})
    >>> round(assess(Run(gas, 4000, [GasReading(29000, 440, 200)] * 6)).balance.efficiency_pct)
    55
    """
    dew_point = dew_point_c(run.gas.water_mole_fraction, run.barometric_kpa)
    for i, reading in enumerate(run.readings):
        check(reading, dew_point, f"readings[{i}]")
    bands = {
        name: conditions.band([getattr(reading, name) for reading in run.readings], conditions.TEMPERATURE_BAND_K)
        for name in ("inlet_c", "outlet_c")
    }
    flow = fmean(reading.gas_kg_h for reading in run.readings)
    inlet_c, outlet_c = bands["inlet_c"].mean, bands["outlet_c"].mean
    within(run.leakage_kg_h, 0, flow, "leakage_kg_h", "kg/h")
    account = balance(run, flow, inlet_c, outlet_c)
    if account.output_kw <= 0:
        raise Refusal("readings", "boiler.losses_exceed_input")

    def results(moved: Balance) -> dict[str, float]:
        return {"efficiency": moved.efficiency_pct, "output": moved.output_kw}

    responses: dict[str, uncertainty.Response] = {
        "inlet_c": lambda d: results(balance(run, flow, inlet_c + d, outlet_c)),
        "outlet_c": lambda d: results(balance(run, flow, inlet_c, outlet_c + d)),
        "gas_flow_rel_pct": lambda d: results(balance(run, flow * (1 + d / 100), inlet_c, outlet_c)),
    }

    def wetter(change_pct: float) -> Balance:
        shares = dict(run.gas.mass_fractions)
        more = shares.get("H2O", 0) * change_pct / 100
        shares |= {"H2O": shares.get("H2O", 0) + more, "N2": shares.get("N2", 0) - more}
        return balance(replace(run, gas=WasteGas(shares)), flow, inlet_c, outlet_c)

    radiation = account.losses_kw["radiation"]
    assumed: dict[str, uncertainty.Response] = {
        "radiation_rel_pct": lambda d: results(replace(account, output_kw=account.output_kw - radiation * d / 100)),
        "gas_water_rel_pct": lambda d: results(wetter(d)),
        "position_inlet_c": responses["inlet_c"],
        "position_outlet_c": responses["outlet_c"],
    }
    steady = conditions.SteadyState(len(run.readings), bands)
    findings = conditions.steady_state_findings(steady, [reading.label for reading in run.readings])
    findings += load_findings(account.output_kw, run.rated_output_kw)
    return Assessment(account, dew_point, steady, uncertainty.budget(responses, run.error_limits, assumed), findings)
