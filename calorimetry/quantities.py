"""What is entered for a run: each quantity's label and unit, and which of them each kind of run has."""

from dataclasses import dataclass

from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from calorimetry.models import Calorimeter
from lab import wording
from lab.reading.numbers import Plausible
from lab.wording import Text


@dataclass(frozen=True)
class Quantity:
    label: Text
    unit: str
    plausible: Plausible | None = None


_GRAMS, _DEGREES, _MINUTES = (0, 100), (-10, 60), (0, 600)
ENTERED = {
    "benzoic_g": Quantity(_("Benzoic acid"), "g", _GRAMS),
    "sample_g": Quantity(_("Sample"), "g", _GRAMS),
    "tape_g": Quantity(_("Tape"), "g", _GRAMS),
    "cup_g": Quantity(_("Empty cup"), "g", _GRAMS),
    "taped_cup_g": Quantity(_("Cup with tape"), "g", _GRAMS),
    "filled_cup_g": Quantity(_("Filled cup"), "g", _GRAMS),
    "bomb_water_g": Quantity(_("Water in the bomb"), "g", _GRAMS),
    "oxygen_gauge_mpa": Quantity(_("Oxygen, gauge"), "MPa", (0, 50)),
    "oxygen_mpa": Quantity(_("Oxygen, absolute"), "MPa", (0, 50)),
    "bucket_water_g": Quantity(_("Bucket water"), "g", (100, 5000)),
    "room_c": Quantity(_("Room temperature"), "°C", _DEGREES),
    "initial_c": Quantity(_("Initial temperature"), "°C", _DEGREES),
    "rise_c": Quantity(_("Corrected rise"), "°C", _DEGREES),
    "final_c": Quantity(_("Final temperature"), "°C", _DEGREES),
    "base_c": Quantity(_("Base temperature"), "°C", _DEGREES),
    "fired_min": Quantity(_("Firing time"), "min", _MINUTES),
    "final_from_min": Quantity(_("Start of the final period"), "min", _MINUTES),
    "start_min": Quantity(_("Use readings from"), "min", _MINUTES),
    "end_min": Quantity(_("Use readings until"), "min", _MINUTES),
    "instrument_j_c": Quantity(_("The instrument's own W"), "J/°C", (500, 50_000)),
    "instrument_mj_kg": Quantity(_("The instrument's own result"), "MJ/kg", (0, 100)),
    "titrant_ml": Quantity(_("Titrant"), "mL", (0, 200)),
    "titrant_normality": Quantity(_("Titrant strength"), "N", (0, 2)),
    "wire_mm": Quantity(_("Wire burned"), "mm", (0, 500)),
    "fuse_g": Quantity(_("Fuse or thread"), "g", _GRAMS),
    "fuse_j_g": Quantity(_("Heat of the fuse or thread"), "J/g", (1000, 60_000)),
}
DERIVED = {
    "mean_c": Quantity(_("Mean temperature"), "°C"),
    "e1_j": Quantity(_("Nitric acid, e1"), "J"),
    "e2_j": Quantity(_("Sulfuric acid, e2"), "J"),
    "e3_j": Quantity(_("Tape, e3"), "J"),
    "e4_j": Quantity(_("Wire and fuse, e4"), "J"),
    "energy_equivalent_j_c": Quantity(_("Energy equivalent"), "J/°C"),
    "tape_j_g": Quantity(_("Heat of the tape"), "J/g"),
    "benzoic_j_g": Quantity(_("Certified gross heat"), "J/g"),
    "bomb_volume_l": Quantity(_("Bomb volume"), "L"),
    "gross_constant_pressure_mj_kg": Quantity(_("Gross heat at constant pressure"), "MJ/kg"),
    "range_mj_kg": Quantity(_("Range of the runs"), "MJ/kg"),
    "gross_repeatability_mj_kg": Quantity(_("Repeatability, gross"), "MJ/kg"),
    "net_repeatability_mj_kg": Quantity(_("Repeatability, net"), "MJ/kg"),
    "gross_reproducibility_mj_kg": Quantity(_("Reproducibility, gross"), "MJ/kg"),
    "net_reproducibility_mj_kg": Quantity(_("Reproducibility, net"), "MJ/kg"),
}
QUANTITIES = ENTERED | DERIVED
WIRES = {"iron": _("Iron"), "chromel": _("Chromel C"), "platinum": _("Platinum")}

WEIGHINGS = ("cup_g", "taped_cup_g", "filled_cup_g")
_OF_A_LIQUID = ("sample_g", "tape_g", *WEIGHINGS)
MASSES = {
    "benzoic": ("benzoic_g", "bomb_water_g"),
    "tape": ("tape_g",),
    "fuel": _OF_A_LIQUID,
    "isooctane": _OF_A_LIQUID,
}
TEMPERATURES = {
    "isoperibol": ("fired_min", "final_from_min", "start_min", "end_min", "base_c"),
    "adiabatic": ("initial_c", "final_c", "base_c"),
    "automatic": ("rise_c", "final_c", "base_c", "instrument_j_c", "instrument_mj_kg"),
}
_CONDITIONS = ("oxygen_gauge_mpa", "oxygen_mpa", "bucket_water_g", "room_c")
_CORRECTIONS = ("titrant_ml", "titrant_normality", "wire_mm", "fuse_g", "fuse_j_g")


def numbers_of(kind: str, mode: str) -> tuple[str, ...]:
    """The numbers that may be entered for a run of this kind on this type of calorimeter."""
    return (*MASSES[kind], *_CONDITIONS, *TEMPERATURES[mode], *_CORRECTIONS)


_OTHERS = {
    "runs": _("Run"),
    "initial_boiling_c": _("Initial boiling point"),
    "run_id": _("Record number"),
    "mode": _("Type"),
    "trace": _("Readings"),
    "wire": _("Wire"),
    "soot": _("Unburned carbon was seen"),
    "fired_at": _("Fired"),
    "calorimeter": _("Calorimeter"),
    "calibration": _("Calibration"),
    "calibration_runs": _("Runs behind W"),
    "valid_from": _("W valid from"),
    "tape_roll": _("Tape roll"),
    "benzoic_basis": _("The certified value goes with"),
    "check_overdue": _("Check overdue"),
    "calibration_lapsed": _("Calibration suspended"),
    "calibration_run_excluded": _("A run behind W was excluded"),
    "calibration_withdrawn": _("Calibration withdrawn"),
    "tape_value_withdrawn": _("The tape has no value"),
    "overdue_instruments": _("Overdue instruments"),
    "excluded_because": _("Excluded"),
    "periods_set_by_hand": _("Periods set by the analyst"),
    "precision_applies": _("The method's precision applies"),
    "annex": _("Annex of runs and traces"),
}

wording.register(
    {
        **{f"field.{name}": format_lazy("{} · \u2066{}\u2069", q.label, q.unit) for name, q in QUANTITIES.items()},
        **{f"field.{name}": label for name, label in _OTHERS.items()},
        **{f"choice.wire.{wire}": label for wire, label in WIRES.items()},
        **{f"choice.mode.{mode.value}": mode.label for mode in Calorimeter.Mode},
    }
)
