"""A diesel with twenty tests and a specification, as full as an ordinary certificate of analysis gets."""

from datetime import UTC, date, datetime

from fuels.catalogue import services as catalogue
from fuels.models import Product, Specification
from fuels.services import specifications
from lab.services import entry
from tests.steps import new_sample

SUBCONTRACTOR = "Coastal Tribology Laboratory"
_LONG_NAMES = {
    "en": "Oxidation stability by the accelerated induction period method",
    "es": "Estabilidad a la oxidación por el método acelerado del período de inducción",
    "fa": "پایداری در برابر اکسایش به روش تسریع‌شده دوره القا برای سوخت‌های میان‌تقطیر",
}
_WEAR_NAMES = {"en": "Wear scar diameter", "es": "Diámetro de la huella de desgaste", "fa": "قطر اثر سایش"}
_OWN = {
    "induction": {
        "names": _LONG_NAMES,
        "designations": ["EN 15751:2014"],
        "accredited": True,
        "results": [{"key": "induction", "unit": "h", "step": "0.1"}],
    },
    "distillation-span": {
        "names": {"en": "Boiling range", "es": "Intervalo de ebullición", "fa": "گستره جوش"},
        "designations": ["In-house"],
        "results": [{"key": "span", "unit": "°C", "step": "1", "formula": "distillation_90_c - distillation_10_c"}],
    },
    "wear": {
        "names": _WEAR_NAMES,
        "designations": ["ISO 12156-1"],
        "subcontracted": True,
        "subcontractor": SUBCONTRACTOR,
        "results": [{"key": "wear", "unit": "µm", "step": "10"}],
    },
}
_CURVE = {"ibp": "172", "10": "208", "30": "241", "50": "268", "70": "296", "90": "334", "95": "351", "end": "362"}
ENTRIES = {
    "appearance": {"value": "clear and bright"},
    "density": {"value": "835.3"},
    "sulfur": {"value": "8.2", "unit": "mg_kg"},
    "water": {"value": "80", "unit": "mg_kg"},
    "ash": {"value": "<0.001"},
    "flash-point": {"value": "51.3"},  # reports 51.5, and fails
    "viscosity-40": {"value": "2.84567", "duplicate": {"value": "2.84567"}},
    "distillation": {f"distillation_{at}": c for at, c in _CURVE.items()}
    | {"recovered_250": "37", "recovered_350": "94"},
    "cetane-index": {},
    "distillation-span": {},
    "fame": {"value": "6.8"},
    "carbon-residue-10": {"value": "0.05"},
    "copper-strip": {"value": "1B"},
    "total-contamination": {"value": "12"},
    "induction": {"value": "31.5"},
    "wear": {"value": "410"},
    "cloud-point": {"value": "<-30"},
    "cfpp": {"value": "-21"},
    "acid-number": {"value": "0.08"},
    "heat-estimate": {},
}
LIMITS = {
    "appearance": {"one_of": "clear and bright"},
    "density_kg_m3": {"minimum": "820.0", "maximum": "845.0"},
    "sulfur_mg_kg": {"maximum": "10.0"},
    "water_mg_kg": {"maximum": "200"},
    "ash_pct": {"maximum": "0.010"},
    "flash_point_c": {"above": "55.0"},
    "viscosity_40_mm2_s": {"minimum": "2.00", "maximum": "4.50"},
    "recovered_250_vol_pct": {"below": "65"},
    "recovered_350_vol_pct": {"minimum": "85"},
    "distillation_95_c": {"maximum": "360"},
    "cetane_index": {"minimum": "46.0"},
    "fame_vol_pct": {"maximum": "7.0"},
    "carbon_residue_10_pct": {"maximum": "0.30"},
    "copper_strip": {"maximum": "1b"},
    "total_contamination_mg_kg": {"maximum": "24"},
    "induction_h": {"minimum": "20.0"},
    "wear_um": {"maximum": "460"},
    "cloud_point_c": {"report": "yes"},
    "cfpp_c": {"maximum": "-20"},
    "net_mj_kg": {"minimum": "42.50"},
    "oxidation_stability_g_m3": {"maximum": "25"},  # is left out
}
_UNCERTAINTIES = {
    "flash-point.flash_point_c": {"uncertainty": "1.5"},
    "viscosity-40.viscosity_40_mm2_s": {"uncertainty": "0.012"},
    "acid-number.acid_number_mg_koh_g": {"uncertainty": "0.0212"},  # has no limit
}
_SAMPLING = {
    "description": "Tank 12, delivery 88",
    "condition": "Sealed and intact",
    "sampling_method": "ISO 3170",
    "sampling_place": "Shore tank farm",
    "sampler": "The client",
    "sampled_on": date(2026, 5, 3),
    "received_at": datetime(2026, 5, 4, 9, tzinfo=UTC),
}


def whole_sample(analyst, supervisor, customer, language="en", second_analyst=None):
    """With all its tests submitted: half of them a day later, by `second_analyst` if there is one."""
    catalogue.put_tests(supervisor, _OWN)
    specifications.state_uncertainties(supervisor, _UNCERTAINTIES)
    values = {"name": "Road diesel", "limits": LIMITS, "rule": "simple", "is_usual": True}
    specifications.save_specification(
        supervisor, Specification(), values | {"product": Product.objects.get(name="Diesel")}
    )
    sample = new_sample(analyst, customer, *ENTRIES, language=language, **_SAMPLING)
    for position, (key, data) in enumerate(ENTRIES.items()):
        user, day = (analyst, 5) if position < 10 else (second_analyst or analyst, 6)
        entry.submit(user, entry.enter(user, sample.tests.get(method_key=key), data, tested_on=date(2026, 5, day)))
    return sample
