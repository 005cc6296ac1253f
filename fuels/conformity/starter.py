"""The specifications that a lab starts with, switched off.

Their limits come from public summaries of the editions named, not from the standards. One that could not be confirmed
is left to the lab.
"""

from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from fuels import measures
from fuels.conformity.limits import YES
from fuels.models import Product, Specification
from lab.access import require
from lab.methods import Json
from lab.models import Role, User
from lab.services import records
from lab.wording import Text


@dataclass(frozen=True)
class Starter:
    designation: str
    fuel: Text
    summarised: Text  # what the summary was of
    product: str  # the name of one of a new lab's products, or blank for any
    limits: dict[str, Json]
    note: Text = ""


def _least(minimum: str, **more: str) -> Json:
    return {"minimum": minimum, **more}


def _most(maximum: str, **more: str) -> Json:
    return {"maximum": maximum, **more}


def _between(minimum: str, maximum: str) -> Json:
    return {"minimum": minimum, "maximum": maximum}


_REPORT, _UNCONFIRMED, _CLEAR = {"report": YES}, {"unconfirmed": YES}, {"one_of": "clear and bright"}
# Used lubricating oil: calcium together with zinc or phosphorus.
_WITH_CALCIUM = {"if": "calcium_mg_kg", "if_above": "30"}

STARTERS = {
    "en-590": Starter(
        "EN 590",
        _("Automotive diesel"),
        "EN 590:2009",
        "Diesel",
        {
            "density_kg_m3": _between("820.0", "845.0"),
            "sulfur_mg_kg": _most("10.0"),
            "water_mg_kg": _most("200"),
            "ash_pct": _most("0.010"),
            "flash_point_c": {"above": "55.0"},
            "viscosity_40_mm2_s": _between("2.00", "4.50"),
            "recovered_250_vol_pct": {"below": "65"},
            "recovered_350_vol_pct": _least("85"),
            "distillation_95_c": _most("360"),
            "cetane_number": _least("51.0"),
            "cetane_index": _least("46.0", test="cetane-index"),
            "polycyclic_aromatics_pct": _UNCONFIRMED,
            "fame_vol_pct": _most("7.0"),
            "carbon_residue_10_pct": _most("0.30"),
            "copper_strip": _most("1b", one_of="1a|1b"),
            "total_contamination_mg_kg": _most("24"),
            "oxidation_stability_g_m3": _most("25"),
            "lubricity_um": _most("460"),
            "cfpp_c": _UNCONFIRMED,
        },
        _("The cold filter plugging point depends on the grade."),
    ),
    "astm-d975": Starter(
        "ASTM D975 2-D S15",
        _("Automotive diesel"),
        "ASTM D975",
        "Diesel",
        {
            "sulfur_mg_kg": _most("15"),
            "water_sediment_vol_pct": _most("0.05"),
            "ash_pct": _most("0.01"),
            "flash_point_c": _least("52"),
            "viscosity_40_mm2_s": _between("1.9", "4.1"),
            "distillation_90_c": _between("282", "338"),
            "cetane_number": _least("40"),
            "cetane_index_two_variable": _least("40", test="cetane-index-two-variable"),
            "carbon_residue_10_pct": _most("0.35"),
            "copper_strip": _most("3b", one_of="1a|1b|2a|2b|2c|2d|2e|3a|3b"),
            "lubricity_um": _most("520"),
            "cloud_point_c": _REPORT,
        },
        _("A limit on aromatics may stand in for that on the cetane index. It is not included."),
    ),
    "iso-8217-dma": Starter(
        "ISO 8217 DMA",
        _("Marine distillate fuel"),
        "ISO 8217:2017",
        "",
        {
            "appearance": _CLEAR,
            "density_kg_m3": _most("890.0"),
            "sulfur_pct": _most("1.00"),
            "ash_pct": _most("0.010"),
            "flash_point_c": _least("60.0"),
            "viscosity_40_mm2_s": _between("2.000", "6.000"),
            "cetane_index": _least("40", test="cetane-index"),
            "carbon_residue_10_pct": _most("0.30"),
            "oxidation_stability_g_m3": _most("25"),
            "lubricity_um": {"maximum": "520", "if": "sulfur_pct", "if_below": "0.050"},
            "pour_point_c": _most("0"),
            "acid_number_mg_koh_g": _most("0.5"),
            "hydrogen_sulfide_mg_kg": _most("2.00"),
        },
        _("The pour point is that of the summer grade."),
    ),
    "iso-8217-rmg-380": Starter(
        "ISO 8217 RMG 380",
        _("Marine residual fuel"),
        "ISO 8217:2012",
        "Heavy fuel oil",
        {
            "density_kg_m3": _most("991.0"),
            "sulfur_pct": _UNCONFIRMED,
            "water_vol_pct": _most("0.50"),
            "ash_pct": _most("0.100"),
            "flash_point_c": _least("60.0"),
            "viscosity_50_mm2_s": _most("380.0"),
            "ccai": _most("870", test="ccai"),
            "net_mj_kg": {**_REPORT, "test": "residual-energy"},
            "carbon_residue_pct": _most("18.00"),
            "total_sediment_pct": _most("0.10"),
            "pour_point_c": _most("30"),
            "acid_number_mg_koh_g": _most("2.5"),
            "hydrogen_sulfide_mg_kg": _most("2.00"),
            "vanadium_mg_kg": _most("350"),
            "sodium_mg_kg": _most("100"),
            "aluminium_silicon_mg_kg": _most("60"),
            "zinc_mg_kg": _most("15", **_WITH_CALCIUM),
            "phosphorus_mg_kg": _most("15", **_WITH_CALCIUM),
        },
        _("The limit on sulfur is the statutory one where the fuel is used."),
    ),
    "jet-a-1": Starter(
        "Jet A-1",
        _("Aviation turbine fuel"),
        _("the joint check list for Jet A-1"),
        "Jet fuel",
        {
            "appearance": _CLEAR,
            "density_kg_m3": _between("775.0", "840.0"),
            "sulfur_pct": _most("0.30"),
            "flash_point_c": _least("38.0"),
            "viscosity_minus_20_mm2_s": _most("8.000"),
            "distillation_10_c": _most("205"),
            "distillation_50_c": _REPORT,
            "distillation_90_c": _REPORT,
            "distillation_end_c": _most("300"),
            "distillation_residue_vol_pct": _most("1.5"),
            "distillation_loss_vol_pct": _most("1.5"),
            "net_mj_kg": _least("42.80", test="aviation-heat"),
            "aromatics_vol_pct": _most("25.0"),
            "copper_strip": _UNCONFIRMED,
            "freezing_point_c": _most("-47.0"),
            "total_acidity_mg_koh_g": _most("0.015"),
            "smoke_point_mm": _least("25.0"),
            "existent_gum_mg_100_ml": _most("7"),
            "conductivity_ps_m": _UNCONFIRMED,
        },
        _("A lower smoke point may be allowed together with a limit on naphthalenes. That is not included."),
    ),
}


@transaction.atomic
def add_missing(user: User, **_signal: Any) -> list[Specification]:
    """Those that the lab does not have yet. They limit the starter catalogue's results, so that comes first."""
    require(user, Role.SUPERVISOR)
    held = list(Specification.objects.values_list("starter", "name"))
    products = {product.name: product for product in Product.objects.all()}
    # Each is certified by a test of its own, even where another test of the sample takes the property.
    own_tests = {key: {"test": each.own_tests[0]} for key, each in measures.quantities().items() if each.own_tests}
    added = []
    for key, starter in STARTERS.items():
        names = {code: {"name": _name(starter, code)} for code, _language in settings.LANGUAGES}
        name = names.pop("en")["name"]
        if not any(key == own_key or name == own_name for own_key, own_name in held):
            limits = {field: limit | own_tests.get(field, {}) for field, limit in starter.limits.items()}
            own = {"translations": names, "product": products.get(starter.product), "limits": limits}
            added.append(records.create(user, Specification(name=name, starter=key, is_active=False, **own)))
    return added


def _name(starter: Starter, language: str) -> str:
    with translation.override(language):
        # A name takes the direction of its first letter.
        parts = (starter.designation, str(starter.fuel))
        return " · ".join(reversed(parts) if translation.get_language_bidi() else parts)
