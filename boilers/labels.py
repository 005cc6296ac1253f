"""What the fields and choices of a boiler test's entry are called, in forms, reports and history alike."""

import re

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from boilers.logs.subjects import LABELS
from boilers.models import Boiler
from boilers.quantities import READINGS
from lab import history_wording, wording
from lab.models import Instrument
from lab.wording import Text

COMPONENTS: dict[str, Text] = {
    **{"C": "C", "H": "H", "C+H": "C + H", "S": "S", "O": "O", "N": "N"},
    **{"CH4": "CH₄", "C2H6": "C₂H₆", "C3H8": "C₃H₈", "C4H10": "C₄H₁₀", "C2H4": "C₂H₄", "C3H6": "C₃H₆"},
    **{
        "N2": "N₂",
        "O2": "O₂",
        "CO2": "CO₂",
        "H2": "H₂",
        "CO": "CO",
        "H2S": "H₂S",
        "H2O": "H₂O",
        "Ar": "Ar",
        "SO2": "SO₂",
    },
    **{
        "i-C4H10": "i-C₄H₁₀",
        "n-C4H10": "n-C₄H₁₀",
        "i-C5H12": "i-C₅H₁₂",
        "n-C5H12": "n-C₅H₁₂",
        "C6+": "C₆+",
        "He": "He",
    },
    "CmHn": _("Higher hydrocarbons"),
    "water": _("Water"),
    "ash": _("Ash"),
}

# What each listed instrument is there to measure.
ROLES: dict[str, Text] = {
    "analyser": _("Flue-gas analysis"),
    "flue_thermometer": _("Flue gas temperature"),
    "air_thermometer": _("Combustion air temperature"),
    "inlet_thermometer": _("Gas inlet temperature"),
    "outlet_thermometer": _("Gas outlet temperature"),
    "flow_meter": _("Flow or measured output"),
    "pressure_gauge": _("Boiler pressure"),
    "water_thermometer": _("Water and steam temperatures"),
    "fuel_thermometer": _("Fuel temperature"),
    "second_analyser": _("Flue-gas analysis, second instrument"),
    "hygrometer": _("Humidity"),
    "barometer": _("Barometric pressure"),
    "balance": _("Weighing"),
}

# What no instrument measures, by the name of the limit that the parties may state for it.
ASSUMPTIONS: dict[str, tuple[Text, str]] = {
    "radiation_rel_pct": (_("Radiation loss"), "%"),
    "analysis_rel_pct": (_("Analysis (the fuel’s hydrogen)"), "%"),
    "gas_water_rel_pct": (_("Analysis (the gas’s water)"), "%"),
    "air_moisture_rel_pct": (_("Air moisture"), "%"),
    "fuel_water_pct": (_("Moisture of the fuel"), "% m/m"),
    "residues_rel_pct": (_("Loss in the residues"), "%"),
    "position_flue_c": (_("Sampling position, temperature"), "°C"),
    "position_gas_pct": (_("Sampling position, O₂ or CO₂"), "% vol"),
    "position_inlet_c": (_("Sampling position, gas inlet"), "°C"),
    "position_outlet_c": (_("Sampling position, gas outlet"), "°C"),
}
CONFIRMATIONS: dict[str, Text] = {
    "water_treatment_confirmed": _("Water treated as required (6.3.1)"),
    "water_level_steady": _("Water level steady (6.4)"),
    "logger_checked": _("Logger spot-checked (7.1)"),
}

FIELDS: dict[str, Text] = {
    **{name: label for name, (label, _unit) in ASSUMPTIONS.items()},
    **CONFIRMATIONS,
    **{name: quantity.label for name, quantity in READINGS.items()},
    **COMPONENTS,
    **ROLES,
    "fuel": _("Fuel"),
    "kind": _("Kind"),
    "name": _("Name"),
    "description": _("Description"),
    "data_source": _("Fuel data from"),
    "sample_test_id": _("Calorific values from"),
    "fuel_sample": _("Calorific values from"),
    "mass_pct": _("Analysis by mass"),
    "volume_pct": _("Analysis by volume"),
    "net_mj_kg": _("Net calorific value"),
    "gross_mj_kg": _("Gross calorific value"),
    "net_mj_m3n": _("Net calorific value"),
    "gross_mj_m3n": _("Gross calorific value"),
    "calorific_value_rel_pct": _("Error limit of the calorific value"),
    "density_kg_m3": _("Density at the meter"),
    "density_kg_m3n": _("Normal density"),
    "sulfur_pct": _("Sulfur"),
    "specific_heat_kj_kg_k": _("Specific heat of the fuel"),
    "flow": _("Flow is read as"),
    "gas_description": _("Source of the gas"),
    "gas_mass_pct": _("Analysis by mass"),
    "gas_volume_pct": _("Analysis by volume"),
    "gas_flow_source": _("The gas flow is"),
    "gas_composition_source": _("The composition is"),
    "medium": _("The boiler makes"),
    "instruments": _("Instruments"),
    "pressure_basis": _("The pressure is read as"),
    "orsat": _("CO₂ is read by a chemical (Orsat) analyser, together with SO₂"),
    "analyser_checked_before": _("Analyser’s zero and span checked before the test"),
    "analyser_checked_after": _("Analyser’s zero and span checked after the test"),
    "checks": _("Checks of the instruments"),
    "rates": _("Firing rate"),
    "guarantee": _("Guarantee"),
    "efficiency_pct": _("Efficiency"),
    "net_efficiency_pct": _("Net efficiency"),
    "gross_efficiency_pct": _("Gross efficiency"),
    "verdict": _("Verdict"),
    "basis": _("Basis"),
    "tolerance_points": _("Agreed tolerance"),
    "air_moisture_kg_kg": _("Air moisture"),
    "relative_humidity_pct": _("Relative humidity"),
    "barometric_kpa": _("Barometric pressure"),
    "ambient_c": _("Ambient temperature"),
    "boiler_house_c": _("Boiler-house temperature"),
    "dryness_pct": _("Dryness of the steam"),
    "leakage_pct": _("Leakage through the bypass"),
    "leakage_kg_h": _("Leakage through the bypass"),
    "blowdown": _("The boiler was blown down during the run"),
    "manual_adjustment": _("The firing was adjusted by hand during the run"),
    "residues": _("Residues"),
    "bottom": _("Bottom ash"),
    "fly": _("Fly ash"),
    "kg_h": _("Mass flow"),
    "unburned_pct": _("Unburned matter"),
    "temperature_c": _("Temperature"),
    "unburned_mj_kg": _("Calorific value of the unburned matter"),
    "volatile_ash_pct": _("Volatile part of the ash"),
    "readings": _("Set"),
    "time": pgettext_lazy("of day", "Time"),
    "excluded": _("Struck out"),
    "logs": _("Logger file"),
    "sha256": "SHA-256",
    "day": _("Date"),
    "sources": _("Which column holds what"),
    "subject": _("Quantity"),
    "column": _("Column"),
    "heading": _("Name"),
    "unit": _("Unit"),
    "value": _("Value"),
    "every_s": _("Seconds between sets"),
    "left_out": _("Rows left out"),
    "unsteady_rows": _("Rows outside the bands"),
    "number": _("Number"),
    "method": _("Test"),
    "designation": _("Standard to cite"),
    "withdrawn": _("Withdrawn"),
    "values": _("Values"),
    "heat_source": _("Method for the calorific values"),
    "boiler_kind": _("Kind"),
    "rated_output_kw": _("Rated output"),
    "rated_output_unit": _("Unit of the rated output"),
    "gas": _("Which gas is it?"),
    "oil_specific_heat_kj_kg_k": _("Mean specific heat of the thermal oil"),
    "boundary": _("Boundary (8.2)"),
    "sampling": _("Sampling in the duct (7.6.3)"),
    "traverse": _("Traverse"),
    "uncertainties": _("Stated uncertainties"),
    "bands": _("Agreed bands for a steady state"),
    "flow_rel_pct": _("Flows"),
    "pressure_rel_pct": _("Boiler pressure"),
    "water_c": _("Flow and return temperatures"),
    "other_c": _("Steam, air and fuel temperatures"),
    "agreed_conditions": _("Agreed conditions"),
    **dict.fromkeys(("output_mw", "output_kcal_h", "output_t_h", "output_t_h_from_at"), _("Guaranteed output")),
    "output_tolerance_pct": _("Tolerance on the output"),
    "load_pct": _("Agreed load"),
    "load_tolerance_points": _("Tolerance on the load"),
    "net_flue_loss_pct": _("Flue loss, net"),
    "gross_flue_loss_pct": _("Flue loss, gross"),
}

_SOURCES: dict[str, Text] = {"measured": _("As measured"), "agreed": _("Agreed between the parties")}
CHOICES: dict[str, dict[str, Text]] = {
    "kind": {
        "gas": _("Gas"),
        "oil": _("Oil"),
        "hard-coal": _("Hard coal"),
        "brown-coal": _("Brown coal"),
        "wood": _("Wood"),
    },
    "gas": {
        "natural": _("Natural gas"),
        "propane": _("Propane"),
        "butane": _("Butane"),
        "other": _("Another gas or a mixture, which needs an analysis"),
    },
    "boundary": {
        "no-economiser": _("At the boiler’s outlet; there is no economiser"),
        "before-economiser": _("Before the economiser, which is left out"),
        "after-economiser": _("After the economiser, which is included"),
    },
    "sampling": {
        "one-point": _("One point, in a narrow or uniform duct"),
        "traverse": _("The mean of a traverse over equal areas"),
        "not-traversed": _("One point, in a wide duct"),
    },
    "rated_output_unit": dict(Boiler.OutputUnit.choices),
    "output_unit": {
        "kw": "kW",
        "mw": "MW",
        "kcal_h": "kcal/h",
        "t_h": _("t/h of steam, as tested"),
        "t_h_from_at": Boiler.OutputUnit.T_H.label,
    },
    "data_source": {"customer": _("The customer"), "other-lab": _("Another laboratory"), "lab": _("This laboratory")},
    "flow": {
        "fuel_m3n_h": _("Fuel by normal volume (0 °C, 101.325 kPa)"),
        "fuel_kg_h": _("Fuel by mass"),
        "fuel_l_h": _("Fuel by volume"),
        "output_kw": _("Measured output, in place of the fuel flow"),
        "gas_kg_h": _("Gas by mass"),
        "gas_m3n_h": _("Gas by normal volume (0 °C, 101.325 kPa)"),
        "none": _("No meter: a check of combustion only"),
    },
    "gas_flow_source": _SOURCES,
    "gas_composition_source": _SOURCES,
    "boiler_kind": dict(Boiler.Kind.choices),
    "heat_source": {
        "standard": _("ISO 1928 or ISO 6976"),
        "bomb": _("As measured"),
        "estimate": _("Estimated heat of combustion"),
    },
    "medium": {"steam": _("Steam"), "hot_water": _("Hot water"), "thermal_oil": _("Thermal oil")},
    "pressure_basis": {"gauge": _("Gauge pressure"), "absolute": _("Absolute pressure")},
    "basis": {"net": _("Net calorific value"), "gross": _("Gross calorific value")},
    "verdict": {
        "met": _("Guarantee met"),
        "within-tolerance": _("Within the agreed tolerance"),
        "not-shown": _("Guarantee not shown by this test"),
        "not-met": _("Guarantee not met"),
    },
}

UNITS: dict[str, str] = {
    **dict.fromkeys(("net_mj_kg", "gross_mj_kg", "unburned_mj_kg"), "MJ/kg"),
    **dict.fromkeys(("net_mj_m3n", "gross_mj_m3n"), "MJ/Nm³"),
    **dict.fromkeys(("ambient_c", "boiler_house_c", "temperature_c"), "°C"),
    **dict.fromkeys(("kg_h", "leakage_kg_h"), "kg/h"),
    **{name: "%" for name in FIELDS if name.endswith("_pct") or name in COMPONENTS},
    "density_kg_m3": "kg/m³",
    "density_kg_m3n": "kg/Nm³",
    **dict.fromkeys(("specific_heat_kj_kg_k", "oil_specific_heat_kj_kg_k"), "kJ/(kg K)"),
    **dict.fromkeys(("water_c", "other_c"), "°C"),
    **{name: quantity.symbol for name, quantity in READINGS.items()},
    **{name: unit for name, (_label, unit) in ASSUMPTIONS.items()},
    "air_moisture_kg_kg": "kg/kg",
    "barometric_kpa": "kPa",
}


def register() -> None:
    """History words a field by the code `field.<name>`. A name that another method has worded keeps its wording."""
    of_instruments = {field.name: field.verbose_name for field in Instrument._meta.fields if field.editable}
    fields = {f"field.{name}": label for name, label in (of_instruments | FIELDS).items()}
    choices = {f"choice.{name}.{value}": label for name, own in CHOICES.items() for value, label in own.items()}
    subjects = {"time": pgettext_lazy("of day", "Time"), **LABELS}
    choices |= {f"choice.subject.{key}": label for key, label in subjects.items()}
    history_wording.UNLISTED.append(re.compile(r"\.logs\.[0-9]+\.(?:first|last|findings|sources\.[0-9]+\.steps)\b"))
    wording.register({code: label for code, label in (fields | choices).items() if code not in wording.MESSAGES})
    wording.register({f"boiler.role.{name}": label for name, label in ROLES.items()})
