"""How the test was set up: its fuel or waste gas, its instruments, and each rate's conditions."""

from datetime import date

from django.utils.translation import gettext as _

from boilers import assessment
from boilers.calculators.steadiness import AGREED_CONDITIONS
from boilers.labels import CHOICES, COMPONENTS, FIELDS, ROLES, UNITS
from boilers.report.parts import BLANK, fact, heading, row
from lab import days
from lab.methods import METHODS, Json
from lab.models import Instrument
from lab.wording import Text


def fuel_line(inputs: Json, values: Json) -> str:
    """One sentence for the first page, which names where the data came from."""
    if not assessment.is_fired(inputs):
        return ""
    fuel = values["reported"]["fuel"]
    names = {"kind": _fuel_name(inputs["fuel"]), "source": _heat_source(inputs)}
    heats = {basis: f"\u2066{_heat(inputs, fuel, basis)} MJ/kg\u2069" for basis in ("net", "gross")}
    return _("Fuel: %(kind)s, %(net)s net and %(gross)s gross. Calorific values from: %(source)s.") % (names | heats)


def fuel(inputs: Json, values: Json) -> Json:
    reported = values["reported"]
    if not assessment.is_fired(inputs):
        facts = fact(FIELDS["gas_description"], inputs.get("gas_description"), ltr=False)
        for name in ("gas_composition_source", "gas_flow_source"):
            facts += fact(FIELDS[name], CHOICES[name][inputs.get(name, "measured")], ltr=False)
        facts += fact(FIELDS["density_kg_m3n"], reported["working"]["density_kg_m3n"], "kg/Nm³")
        given = {"mass_pct": inputs.get("gas_mass_pct"), "volume_pct": inputs.get("gas_volume_pct")}
        analysis = _analysis(given, reported["working"]["gas_mass_pct"])
        return {"title": _("Waste gas"), "facts": facts, "analysis": analysis}

    given, used = inputs["fuel"], reported["fuel"]
    routes = {
        "ultimate-analysis": _("Ultimate analysis (A.2)"),
        "gas-analysis": _("Gas analysis (A.2)"),
        "calorific-value": _("The calorific value alone (A.3)"),
    }
    facts = fact(_("Fuel"), _fuel_name(given), ltr=False)
    facts += fact(FIELDS["description"], given.get("description"), ltr=False)
    facts += fact(_("Combustion worked from"), routes[used["route"]], ltr=False)
    facts += fact(FIELDS["data_source"], CHOICES["data_source"].get(given.get("data_source")), ltr=False)
    facts += fact(FIELDS["fuel_sample"], _heat_source(inputs), ltr=False)
    for basis in ("net", "gross"):
        label = str(FIELDS[f"{basis}_mj_kg"])
        by_volume = f" = {used[f'{basis}_mj_m3n']} MJ/Nm³" if "density_kg_m3n" in used else ""
        label = label if basis in used["stated"] else _("%(quantity)s, derived") % {"quantity": label}
        facts += fact(label, f"{_heat(inputs, used, basis)} MJ/kg{by_volume}")
    facts += fact(FIELDS["density_kg_m3n"], given.get("density_kg_m3n") or used.get("density_kg_m3n"), "kg/Nm³")
    facts += _given(given, "density_kg_m3", "specific_heat_kj_kg_k", "sulfur_pct")
    ratios = {
        "dry_air_kg_kg": (_("Dry air"), "μ_Ao", "kg/kg"),
        "dry_gas_kg_kg": (_("Dry flue gas"), "μ_Go", "kg/kg"),
        "dry_gas_m3n_kg": (_("Dry flue gas"), "V_Go", "Nm³/kg"),
        "co2_kg_kg": ("CO₂", "μ_CO2o", "kg/kg"),
        "water_kg_kg": (_("Water"), "μ_H2OF", "kg/kg"),
    }
    stoichiometric = [
        line
        for name, (label, symbol, unit) in ratios.items()
        for line in fact(label, f"{symbol} = {used['stoichiometric'][name]}", unit)
    ]
    return {
        "title": _("Fuel"),
        "facts": facts,
        "analysis": _analysis(given, used["mass_pct"]),
        "ratios": stoichiometric,
    }


def instruments(inputs: Json) -> Json:
    """Each instrument once, with all that it measured."""
    listed: list[Json] = []
    uses: list[list[str]] = []
    for role, label in ROLES.items():
        if one := inputs.get("instruments", {}).get(role):
            if one not in listed:
                listed.append(one)
                uses.append([])
            uses[listed.index(one)].append(str(label))
    rows = [
        {
            **{name: one[name] for name in ("name", "maker", "serial_number", "calibration_certificate")},
            **{name: _day(one.get(name)) for name in ("calibrated_on", "due_on")},
            "measured": measured,
            "limits": [
                {"label": str(field.verbose_name), "value": f"±{one[field.name]}", "unit": str(field.unit)}
                for field in Instrument.limit_fields()
                if field.name in one
            ],
        }
        for one, measured in zip(listed, uses, strict=True)
    ]
    checks: list[Json] = []
    if assessment.is_fired(inputs):
        for name in ("analyser_checked_before", "analyser_checked_after"):
            checks += fact(FIELDS[name], _("Yes") if inputs.get(name) else _("No"), ltr=False)
        checks += fact(FIELDS["orsat"], _("Yes") if inputs.get("orsat") else "", ltr=False)
    return {"rows": rows, "checks": checks + fact(FIELDS["checks"], inputs.get("checks"), ltr=False)}


def conditions(inputs: Json, rate: Json) -> list[Json]:
    facts = _given(rate, "ambient_c", "boiler_house_c", "barometric_kpa", "relative_humidity_pct", "air_moisture_kg_kg")
    facts += _given(rate, "leakage_pct", "leakage_kg_h")
    agreed = _given(rate.get("agreed_conditions", {}), *AGREED_CONDITIONS)
    facts += [line | {"label": f"{FIELDS['agreed_conditions']} · {line['label']}"} for line in agreed]
    if assessment.burns_solid(inputs):
        residues = rate.get("residues", {})
        for stream in ("bottom", "fly"):
            own = _given(residues.get(stream, {}), "kg_h", "unburned_pct", "temperature_c")
            facts += [line | {"label": f"{FIELDS[stream]} · {line['label']}"} for line in own]
        facts += _given(residues, "unburned_mj_kg", "volatile_ash_pct")
    return facts


def _fuel_name(fuel: Json) -> Text:
    return CHOICES["gas"][fuel["gas"]] if fuel.get("gas", "other") != "other" else CHOICES["kind"][fuel["kind"]]


def _given(values: Json, *names: str) -> list[Json]:
    return [line for name in names for line in fact(FIELDS[name], values.get(name), UNITS[name])]


def _day(iso: str | None) -> str:
    return days.show_day(date.fromisoformat(iso)) if iso else ""


def _heat(inputs: Json, used: Json, basis: str) -> str:
    """A calorific value in MJ/kg: with the digits that it was given in, unless it is derived."""
    given = inputs["fuel"] | inputs.get("fuel_sample", {}).get("values", {})
    return given.get(f"{basis}_mj_kg") or used[f"{basis}_mj_kg"]


def _heat_source(inputs: Json) -> str:
    if sample := inputs.get("fuel_sample"):
        values = {
            "number": f"\u2066{sample['number']}\u2069",
            "test": METHODS[sample["method"]].title,
            "designation": f"\u2066{sample['designation']}\u2069",
            "day": f"\u2066{_day(sample['tested_on'])}\u2069",
        }
        return _("Sample %(number)s of this laboratory: %(test)s, %(designation)s, tested on %(day)s") % values
    fuel = inputs["fuel"]
    source = str(CHOICES["data_source"].get(fuel.get("data_source"), _("Not stated")))
    if any(name.startswith(("net_", "gross_")) for name in fuel):
        return source
    if not fuel.get("volume_pct"):
        return _("Annex A’s table for the pure gas")
    return _("The gas analysis (%(source)s)") % {"source": source}


def _analysis(given: Json, used_mass_pct: Json) -> Json | None:
    """The analysis as it was given, beside the mass fractions that were worked from it."""
    by = "volume_pct" if given.get("volume_pct") else "mass_pct"
    if not (shares := given.get(by)):
        return None
    names = [name for name in COMPONENTS if name in shares or name in used_mass_pct]
    first = _("Given, by volume") if by == "volume_pct" else _("Given, by mass")
    return {
        "head": [heading(first, "%"), heading(_("Used, by mass"), "%")],
        "rows": [row(COMPONENTS[name], [shares.get(name, BLANK), used_mass_pct.get(name, BLANK)]) for name in names],
    }
