"""From the instruments listed for a test to the error limits of its quantities, and to what is amiss with them."""

from collections.abc import Collection

from lab.methods import Json
from lab.models import Instrument
from lab.timeline import State
from standards.findings import Finding, deviation, term

NAMING = ("name", "maker", "serial_number")
_ANALYSERS = ("analyser", "second_analyser")
_FLOW = (("flow_meter",), "error_pct_of_reading")
# By column of the readings: the calculator's name for its limit, the roles that may supply it, the register's field.
LIMITS = {
    "o2_pct": ("o2_pct", _ANALYSERS, "error_o2_points"),
    "o2_wet_pct": ("o2_pct", _ANALYSERS, "error_o2_points"),
    "co2_pct": ("co2_pct", _ANALYSERS, "error_co2_points"),
    "co_ppm": ("co_of_range_pct", _ANALYSERS, "error_co_pct_of_range"),
    "flue_c": ("flue_c", ("flue_thermometer",), "error_c"),
    "air_c": ("air_c", ("air_thermometer",), "error_c"),
    "fuel_c": ("fuel_c", ("fuel_thermometer",), "error_c"),
    "inlet_c": ("inlet_c", ("inlet_thermometer",), "error_c"),
    "outlet_c": ("outlet_c", ("outlet_thermometer",), "error_c"),
    **dict.fromkeys(("fuel_kg_h", "fuel_l_h", "fuel_m3n_h"), ("fuel_flow_rel_pct", *_FLOW)),
    **dict.fromkeys(("gas_kg_h", "gas_m3n_h"), ("gas_flow_rel_pct", *_FLOW)),
    "output_kw": ("output_rel_pct", *_FLOW),
}


def details_of(instrument: Instrument, state: State | None = None) -> Json:
    """What a report says of it, in that state or else as the register now has it."""
    calibration = state.calibration if state else instrument
    texts = {name: getattr(instrument, name) for name in NAMING}
    texts["calibration_certificate"] = calibration.calibration_certificate
    dates = {name: day.isoformat() for name in ("calibrated_on", "due_on") if (day := getattr(calibration, name))}
    limits = {field.name: getattr(calibration, field.name) for field in Instrument.limit_fields()}
    service = {"out_of_service": True} if state and state.is_out_of_service else {}
    return texts | dates | service | {name: f"{limit:f}" for name, limit in limits.items() if limit is not None}


def error_limits(listed: Json, columns: Collection[str]) -> dict[str, str]:
    """`listed` holds the instruments' details by role; `columns` are the quantities that were read."""
    found = {LIMITS[column][0]: _limit(listed, column) for column in LIMITS if column in columns}
    return {name: limit for name, limit in found.items() if limit}


def findings(listed: Json, columns: Collection[str], tested_on: str | None) -> list[Finding]:
    """Clause 7.1 wants every measurement made with a calibrated instrument whose error limits are known."""
    lacking = [column for column in LIMITS if column in columns and not _limit(listed, column)]
    quantities = [
        f"field.{column}" if LIMITS[column][1] == _ANALYSERS else f"boiler.role.{LIMITS[column][1][0]}"
        for column in lacking
    ]
    dated = {f"{one['name']} · {one['serial_number']}": one for one in listed.values()} if tested_on else {}
    overdue = [name for name, one in sorted(dated.items()) if one.get("due_on", tested_on) < tested_on]
    later = [name for name, one in sorted(dated.items()) if one.get("calibrated_on", tested_on) > tested_on]
    analysers = {f"{one['name']} · {one['serial_number']}": one for role, one in listed.items() if role in _ANALYSERS}
    unrecorded = [
        name
        for name, one in sorted(analysers.items())
        if not (one.get("calibrated_on") or one["calibration_certificate"])
    ]
    return [
        *(deviation("boiler.no_calibration", instrument=name) for name in unrecorded),
        *(deviation("boiler.instrument_missing", quantity=term(code)) for code in dict.fromkeys(quantities)),
        *(deviation("boiler.instrument_overdue", instrument=name) for name in overdue),
        *(deviation("boiler.calibrated_later", instrument=name) for name in later),
        *(
            deviation("boiler.instrument_out_of_service", instrument=name)
            for name, one in sorted(dated.items())
            if one.get("out_of_service")
        ),
    ]


def _limit(listed: Json, column: str) -> str | None:
    _name, roles, field = LIMITS[column]
    return next((listed[role][field] for role in roles if field in listed.get(role, {})), None)
