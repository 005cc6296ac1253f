"""Steps through the real services, for tests that need a boiler test at some stage."""

from decimal import Decimal

from boilers.models import Boiler
from boilers.services import readings, setup
from boilers.services.boilers import register_test, save_boiler
from lab import cases
from lab.models import Instrument, Test
from lab.services import requests
from lab.services.instruments import save_instrument

GAS_CASE = cases.load("boiler-efficiency")[0]["input"]
RATE = "aaaaaaaa"
SET = {"time": "11:00", "flue_c": "151.4", "air_c": "30.5", "o2_pct": "3.2", "fuel_m3n_h": "313.8"}
STEAM = {"pressure_bar": "9", "feedwater_c": "105"}


def new_test(analyst, customer, kind="steam", rated_kw="5200", language="en", **values):
    details = {"name": "Boiler 1", "site": "North yard", "kind": kind, "rated_output_kw": Decimal(rated_kw), **values}
    boiler = save_boiler(analyst, Boiler(client=customer), details)
    request = requests.open_request(analyst, {"client": customer, "language": language})
    return register_test(analyst, request, {"boiler": boiler})


def new_instruments(supervisor):
    """By role, all within what the standard asks."""

    def add(kind, name, **limits):
        values = {"kind": kind, "name": name, "serial_number": "1", **{k: Decimal(v) for k, v in limits.items()}}
        return save_instrument(supervisor, Instrument(), values | {"calibration_certificate": "CAL-1"}).pk

    thermometer = add("thermometer", "Thermocouple", error_c="1.5")
    return {
        "analyser": add("gas-analyser", "Analyser", error_o2_points="0.1", error_co2_points="0.2"),
        "flue_thermometer": thermometer,
        "air_thermometer": thermometer,
        "flow_meter": add("flow-meter", "Gas meter", error_pct_of_reading="1"),
    }


def with_gas_case(analyst, test, instruments, **rate):
    """The first worked case, which gives 93.5 % net and 84.1 % gross, with no finding."""
    checks = {"analyser_checked_before": True, "analyser_checked_after": True, "pressure_basis": "gauge"}
    checks["boundary"] = "after-economiser"  # its flue is colder than the steam
    setup.describe(
        analyst, test, {"fuel": GAS_CASE["fuel"], "flow": "fuel_m3n_h", "instruments": instruments, **checks}
    )
    setup.save_rate(
        analyst, test, RATE, {"name": "High", "air_moisture_kg_kg": "0.0045", "barometric_kpa": 100, **rate}
    )
    for i, one in enumerate(GAS_CASE["readings"]):
        test = readings.save_set(analyst, test, RATE, f"{i:08}", {name: str(v) for name, v in one.items()} | STEAM)
    return test


def current(test):
    return Test.objects.get(pk=test.pk)


def sets_of(test):
    return current(test).entry["rates"][0].get("readings", [])


def codes(test):
    return [finding["code"] for finding in current(test).findings]
