"""Boilers of every kind: signed reports in each language, a test in review, and one being taken."""

import random
from decimal import Decimal
from typing import Any

from django.utils import timezone

from boilers import entries
from boilers.models import Boiler
from boilers.services.boilers import register_test, save_boiler
from lab.methods import Json
from lab.models import Instrument, Test
from lab.services import entry
from lab.services.instruments import save_instrument
from labsite.demo import samples
from labsite.demo.boiler_logs import take_from_logs
from labsite.demo.calorimetry import measure
from labsite.demo.lab import Demo

_PARTIES = {
    "en": ("Example Marine Bunkers (buyer)\nExample Boiler Works (supplier)", "Buyer’s engineer\nSupplier’s engineer"),
    "es": ("Refinería de Ejemplo (comprador)\nCalderas de Ejemplo (proveedor)", "Ingeniería del comprador"),
    "fa": ("نیروگاه حرارتی نمونه (خریدار)\nدیگ‌سازی نمونه (سازنده)", "مهندس ناظر خریدار\nنماینده سازنده"),
}
_NATURAL_GAS = {
    "kind": "gas",
    "data_source": "customer",
    "volume_pct": {"CH4": "88.5", "C2H6": "4.2", "C3H8": "1.3", "C4H10": "0.5", "N2": "4.9", "CO2": "0.6"},
    "calorific_value_rel_pct": "0.5",
}
_CHROMATOGRAPH = {"CH4": "88.1", "C2H6": "4.2", "C3H8": "1.3", "i-C4H10": "0.2", "n-C4H10": "0.3", "C6+": "0.1"}
_CHROMATOGRAPH |= {"N2": "4.9", "CO2": "0.6", "He": "0.1", "H2O": "0.2"}
_WEATHER = {"ambient_c": "18", "boiler_house_c": "27", "barometric_kpa": "100.8", "relative_humidity_pct": "45"}
_CHECKED = {"analyser_checked_before": True, "analyser_checked_after": True, "pressure_basis": "gauge"}
_CONDUCT = {"boundary": "no-economiser", "sampling": "one-point", "water_treatment_confirmed": True}


def add(demo: Demo) -> None:
    fired, waste_heat = _instruments(demo)
    demo.approve(*_gas(demo, fired), _oil(demo, fired), _coal(demo, fired), _waste_heat(demo, waste_heat))
    _wood(demo, fired)


def _gas(demo: Demo, kit: Json) -> list[Test]:
    """Accepted at two firing rates, checked since, and on test again today."""
    boiler = _boiler(demo, "fa", "دیگ بخار شماره ۱", "موتورخانه مرکزی", "steam", "5200", "دیگ‌سازی نمونه")
    steam = "pressure_bar=10.0 feedwater_c=103.0"
    full = _sets(f"flue_c=196.0 air_c=27.0 o2_pct=3.10 co2_pct=10.05 co_ppm=24 fuel_m3n_h=552.0 {steam}")
    half = _sets(f"flue_c=188.0 air_c=27.0 o2_pct=4.60 co2_pct=9.20 co_ppm=11 fuel_m3n_h=281.0 {steam}", hour=13)
    fouled = _sets(f"flue_c=228.0 air_c=24.0 o2_pct=4.40 fuel_m3n_h=548.0 {steam}")
    data = {"fuel": _NATURAL_GAS, "flow": "fuel_m3n_h", **kit}
    rates = [_rate("بار کامل", full, "91.0", "net"), _rate("نیم‌بار", half, "91.0", "net")]
    rates[0]["guarantee"] |= {"output_t_h": "7.5", "load_pct": "100"}
    rates[0]["agreed_conditions"] = {"pressure_bar": "10", "feedwater_c": "103"}
    rates[1]["guarantee"] |= {"load_pct": "50"}
    stated = {"radiation_rel_pct": "50", "analysis_rel_pct": "1", "position_flue_c": "3", "position_gas_pct": "0.2"}
    accepted = _test(demo, boiler, 300, data | {"rates": rates, "uncertainties": stated, "water_level_steady": True})
    as_found = {"purpose": "performance", "condition": "as-found"}
    checked = _test(demo, boiler, 40, data | {"rates": [_rate("بار کامل", fouled)]}, **as_found)
    today = _rate("بار کامل", _sets(f"flue_c=199.0 air_c=25.0 o2_pct=3.30 fuel_m3n_h=550.0 {steam}", count=4))
    data["fuel"] = _NATURAL_GAS | {"volume_pct": _CHROMATOGRAPH}
    _test(demo, boiler, 0, data | {"rates": [today], "analyser_checked_after": False}, purpose="combustion")
    return [entry.submit(demo.analyst, test) for test in (accepted, checked)]


def _oil(demo: Demo, kit: Json) -> Test:
    """Its calorific values come from one of the lab's own samples, and its readings from a logger."""
    sample = samples.sample(
        demo, demo.request("en", "PO 4433"), "Diesel", "Boiler day tank", 17, "bomb-heat", "heat-estimate"
    )
    estimated = samples.estimate(demo, sample, "848.1 0.10 0.02 0.005")
    measured = entry.submit(demo.analyst, measure(demo, sample, 45.52, {"hydrogen_pct": "13.10"}, days_ago=16))
    demo.approve(estimated, measured)
    boiler = _boiler(
        demo, "en", "Tank heating boiler", "Berth 4 boiler house", "hot-water", "2000", "Example Boiler Works"
    )
    fuel = {
        "kind": "oil",
        "description": "Gas oil",
        "data_source": "lab",
        "sample_test_id": measured.pk,
        "density_kg_m3": "846.0",
    }
    sets = _sets("flue_c=184.0 air_c=22.0 o2_pct=3.60 fuel_l_h=211.0 flow_c=90.0 return_c=70.0", count=13, minutes=5)
    data = {"fuel": fuel, "flow": "fuel_l_h", **kit}
    test = _test(demo, boiler, 14, data | {"rates": [_rate("100 %", sets[:1], "85.0", "gross")]})
    test = take_from_logs(demo.analyst, test, sets, minutes=5)
    drifting = _sets("flue_c=171.0 air_c=22.0 o2_pct=5.10 fuel_l_h=104.0 flow_c=80.0 return_c=70.0")
    drifting[4]["o2_pct"] = "5.95"
    data["fuel"] = fuel | {"sample_test_id": estimated.pk}
    in_review = _test(demo, boiler, 1, data | {"rates": [_rate("Low fire", drifting)]}, purpose="combustion")
    entry.submit(demo.analyst, in_review)
    return entry.submit(demo.analyst, test)


def _coal(demo: Demo, kit: Json) -> Test:
    boiler = _boiler(demo, "es", "Caldera de parrilla 2", "Planta de servicios", "steam", "5200", "Calderas de Ejemplo")
    analysis = {"C": "70.0", "H": "4.4", "S": "1.0", "O": "7.2", "N": "1.4", "water": "7.0", "ash": "9.0"}
    fuel = {"kind": "hard-coal", "data_source": "other-lab", "mass_pct": analysis, "net_mj_kg": "27.40"}
    sets = _sets(
        "flue_c=214.0 air_c=31.0 o2_pct=6.80 fuel_kg_h=742.0 pressure_bar=14.0 feedwater_c=105.0 steam_c=260.0"
    )
    ash = {
        "bottom": {"kg_h": "58", "unburned_pct": "9", "temperature_c": "190"},
        "fly": {"kg_h": "17", "unburned_pct": "28"},
    }
    rate = _rate("Plena carga", sets, "87.5", "net") | {"residues": ash}
    data = {"fuel": fuel | {"calorific_value_rel_pct": "1.0"}, "flow": "fuel_kg_h", **kit, "rates": [rate]}
    return entry.submit(demo.analyst, _test(demo, boiler, 21, data, purpose="modified-plant"))


def _wood(demo: Demo, kit: Json) -> None:
    """A thermal-oil heater rated in kcal/h. With no meter its test is a check of combustion, by a traverse."""
    boiler = _boiler(demo, "es", "Caldera de aceite térmico", "Secadero", "thermal-oil", "2326", "Calderas de Ejemplo")
    boiler = save_boiler(demo.analyst, boiler, {"rated_output": Decimal(2_000_000), "rated_output_unit": "kcal_h"})
    analysis = {"C": "35.4", "H": "4.2", "O": "29.7", "N": "0.1", "water": "30.0", "ash": "0.6"}
    fuel = {"kind": "wood", "data_source": "other-lab", "mass_pct": analysis, "net_mj_kg": "12.30"}
    sets = _sets("flue_c=305.0 air_c=24.0 o2_pct=8.20 co_ppm=90 flow_c=260 return_c=235")
    for one in sets:
        one["traverse"] = {"flue_c": [f"{Decimal(one['flue_c']) + step}" for step in (-4, 3, 2, -1)]}
    data = {"fuel": fuel, "flow": "none", **kit, "sampling": "traverse", "water_treatment_confirmed": None}
    _test(demo, boiler, 2, data | {"rates": [_rate("Plena carga", sets)]}, purpose="combustion")


def _waste_heat(demo: Demo, kit: Json) -> Test:
    boiler = _boiler(demo, "en", "Exhaust boiler 3", "Engine hall", "waste-heat", "2300", "Example Boiler Works")
    sets = _sets("inlet_c=442.0 outlet_c=204.0 gas_kg_h=29100 pressure_bar=8.0 feedwater_c=95.0")
    rate = {"name": "100 %", "guarantee": {"efficiency_pct": "52.0"}, "barometric_kpa": "101.1", "leakage_pct": "1.0"}
    data = {
        "gas_description": "Exhaust of a gas engine",
        "gas_volume_pct": {"N2": "74.6", "O2": "10.9", "CO2": "4.8", "H2O": "8.8", "Ar": "0.9"},
        "gas_composition_source": "agreed",
        "flow": "gas_kg_h",
        **kit,
        "rates": [rate | {"readings": sets}],
    }
    return entry.submit(demo.analyst, _test(demo, boiler, 9, data))


def _boiler(demo: Demo, language: str, name: str, site: str, kind: str, rated_kw: str, maker: str) -> Boiler:
    values = {"name": name, "site": site, "kind": kind, "rated_output_kw": Decimal(rated_kw), "maker": maker}
    serial = {"serial_number": f"DEMO-{2041 + 17 * Boiler.objects.count()}"}
    return save_boiler(demo.analyst, Boiler(client=demo.clients[language]), values | serial)


def _test(demo: Demo, boiler: Boiler, days_ago: int, data: Json, **values: Any) -> Test:
    parties, witnesses = _PARTIES[boiler.client.language]
    values |= {"boiler": boiler, "parties": parties, "witnesses": witnesses}
    test = register_test(demo.analyst, demo.request(boiler.client.language), values)
    return entry.enter(demo.analyst, test, data, tested_on=timezone.localdate(demo.ago(days_ago)))


def _rate(name: str, sets: list[Json], guaranteed_pct: str = "", basis: str = "") -> Json:
    guarantee = {"efficiency_pct": guaranteed_pct, "basis": basis, "tolerance_points": "0.5"} if basis else None
    return {"key": entries.new_key(), "name": name, "guarantee": guarantee, **_WEATHER, "readings": sets}


def _sets(means: str, *, hour: int = 10, count: int = 6, minutes: int = 10) -> list[Json]:
    """Sets that scatter a little about `name=value` pairs, with as many decimals as those have."""
    chance = random.Random(means)
    pairs = [pair.split("=") for pair in means.split()]
    return [
        {
            "time": f"{hour + i * minutes // 60}:{i * minutes % 60:02}",
            **{name: f"{float(v) * chance.uniform(0.992, 1.008):.{len(v.partition('.')[2])}f}" for name, v in pairs},
        }
        for i in range(count)
    ]


def _instruments(demo: Demo) -> tuple[Json, Json]:
    """What the tests of fired and of waste-heat boilers list."""

    def add_one(kind: str, name: str, serial: str, **limits: str) -> int:
        values = {
            "kind": kind,
            "name": name,
            "serial_number": serial,
            "calibration_certificate": f"CAL-{serial}",
            "calibrated_on": timezone.localdate(demo.ago(310)),
            "due_on": timezone.localdate(demo.ago(-420)),
            **{field: Decimal(limit) for field, limit in limits.items()},
        }
        return save_instrument(demo.supervisor, Instrument(), values).pk

    gases = {"error_o2_points": "0.1", "error_co2_points": "0.2", "error_co_pct_of_range": "1"}
    analyser = add_one("gas-analyser", "FGA-300", "A7710", **gases)
    hot = add_one("thermometer", "TC-K 600", "T2231", error_c="1.5")
    second_hot = add_one("thermometer", "TC-K 600", "T2232", error_c="1.5")
    cool = add_one("thermometer", "Pt100", "T1048", error_c="0.3")
    shared = {
        "flow_meter": add_one("flow-meter", "FM-80", "F0592", error_pct_of_reading="1.0"),
        "pressure_gauge": add_one("pressure-gauge", "PG-25", "P3316", error_kpa="10"),
        "water_thermometer": cool,
    }
    fired = {"analyser": analyser, "flue_thermometer": hot, "air_thermometer": cool, **shared}
    waste_heat = {"inlet_thermometer": hot, "outlet_thermometer": second_hot, **shared}
    return {"instruments": fired, **_CHECKED, **_CONDUCT}, {
        "instruments": waste_heat,
        "pressure_basis": "gauge",
        **_CONDUCT,
    }
