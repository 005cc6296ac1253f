"""A run's quantities with their units and ranges, and which of them each kind of run has.

The usual ranges are our own. They are wide enough for any sound firing, and narrow enough to catch a slipped decimal
point or another unit.
"""

from dataclasses import dataclass, replace
from decimal import Decimal

from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from calorimetry.models import Calibration, Calorimeter
from lab import aliases, quantities, wording
from lab.heat_units import JOULES_PER_CALORIE
from lab.quantities import CELSIUS, FAHRENHEIT, KELVIN, Range, Unit, described
from lab.wording import Text
from standards.bomb.energy_equivalent import TAPE_J_G

# `Quantity` is taken here: see `calorimetry.released`.
_Quantity = quantities.Quantity
_G, _MG = Unit("g", "g"), Unit("mg", "mg", Decimal("0.001"))
_MIN, _MJ_KG = Unit("min", "min"), Unit("mj_kg", "MJ/kg")
_JOULES = (Unit("j", "J"), Unit("cal", "cal", JOULES_PER_CALORIE))
_J_G, _CAL_G = Unit("j_g", "J/g"), Unit("cal_g", "cal/g", JOULES_PER_CALORIE)
_J_C, _CAL_C = Unit("j_c", "J/°C"), Unit("cal_c", "cal/°C", JOULES_PER_CALORIE)
_PRESSURES = (
    Unit("mpa", "MPa"),
    Unit("bar", "bar", Decimal("0.1")),
    Unit("psi", "psi", Decimal("0.006894757293168")),
    Unit("atm", "atm", Decimal("0.101325")),
)
_KPA = Unit("kpa", "kPa", Decimal("0.001"))


def _mass(key: str, label: Text, usual: Range | None = None, most: float = 100) -> _Quantity:
    return _Quantity(key, label, (_G,), (0, most), usual, mistaken=(_MG,))


def _temperature(key: str, label: Text, usual: Range) -> _Quantity:
    return _Quantity(key, label, (CELSIUS,), (-50, 60), usual, mistaken=(FAHRENHEIT, KELVIN))


def _heat(key: str, label: Text, usual: Range | None = None) -> _Quantity:
    others = (Unit("j_g", "J/g", Decimal("0.001")), Unit("cal_g", "cal/g", JOULES_PER_CALORIE / 1000))
    return _Quantity(key, label, (_MJ_KG,), usual=usual, mistaken=others)


_DESCRIBED = described(
    _mass("benzoic", _("Benzoic acid"), (0.4, 2)),
    _mass("sample", _("Sample"), (0.25, 1.6)),
    _mass("tape", _("Tape"), (0.008, 0.18)),
    _mass("cup", _("Empty cup"), most=500),
    _mass("taped_cup", _("Cup with tape"), most=500),
    _mass("filled_cup", _("Filled cup"), most=500),
    _Quantity("bomb_water", _("Water in the bomb"), (_G,), (0, 100), (0, 5)),
    # Too much oxygen is never refused here: it must raise the warning not to fire.
    _Quantity("oxygen_gauge", _("Oxygen, gauge"), _PRESSURES, usual=(1.5, 4), mistaken=(_KPA,)),
    _Quantity("oxygen", _("Oxygen, absolute"), _PRESSURES, usual=(1.5, 4), mistaken=(_KPA,)),
    _Quantity("bucket_water", _("Bucket water"), (_G,), usual=(400, 3500), mistaken=(Unit("kg", "kg", Decimal(1000)),)),
    replace(_temperature("room", _("Room temperature"), (5, 45)), possible=(-50, 350)),
    _temperature("initial", _("Initial temperature"), (10, 45)),
    _Quantity("rise", _("Corrected rise"), (CELSIUS,), usual=(0.8, 10)),
    _temperature("final", _("Final temperature"), (15, 45)),
    _Quantity("base", _("Base temperature"), (CELSIUS,), usual=(-10, 60)),
    _Quantity("fired", _("Firing time"), (_MIN,), usual=(0, 600)),
    _Quantity("final_from", _("Start of the final period"), (_MIN,), usual=(0, 600)),
    _Quantity("start", _("Use readings from"), (_MIN,), usual=(0, 600)),
    _Quantity("end", _("Use readings until"), (_MIN,), usual=(0, 600)),
    _Quantity("instrument", _("The instrument's own W"), (_J_C,), usual=(2000, 16_000), mistaken=(_CAL_C,)),
    _heat("instrument", _("The instrument's own result"), (10, 55)),
    _Quantity("titrant", _("Titrant"), (Unit("ml", "mL"),), (0, 1000), (0, 40)),
    _Quantity("titrant_normality", _("Titrant strength"), (Unit("", "N"),), (0, 20), (0.02, 0.25)),
    _Quantity(
        "wire", _("Wire burned"), (Unit("mm", "mm"),), (0, 2000), (12, 150), mistaken=(Unit("cm", "cm", Decimal(10)),)
    ),
    _mass("fuse", _("Fuse or thread"), (0.0008, 0.04), most=1),
    _Quantity("fuse", _("Heat of the fuse or thread"), (_J_G,), usual=(2500, 47_000), mistaken=(_CAL_G,)),
    _Quantity("e1", _("Nitric acid, e1"), _JOULES, (0, 5000), (0, 200)),
    _Quantity("e2", _("Sulfuric acid, e2"), _JOULES, (0, 5000), (0, 300)),
    _Quantity("e3", _("Tape, e3"), _JOULES, (0, 30_000), (0, 4500)),
    _Quantity("e4", _("Wire and fuse, e4"), _JOULES, (0, 5000), (0, 350)),
    _Quantity("mean", _("Mean temperature"), (CELSIUS,), (-50, 60), (15, 45), mistaken=(FAHRENHEIT, KELVIN)),
    _Quantity("energy_equivalent", _("Energy equivalent"), (_J_C,), usual=(7000, 15_000), mistaken=(_CAL_C,)),
    _Quantity("tape", _("Heat of the tape"), (_J_G,), usual=TAPE_J_G, mistaken=(_CAL_G,)),
    _Quantity("benzoic", _("Certified gross heat"), (_J_G,)),
    _Quantity(
        "bomb_volume",
        _("Bomb volume"),
        (Unit("l", "L"),),
        (0, 10),
        (0.15, 0.6),
        mistaken=(Unit("ml", "mL", Decimal("0.001")),),
    ),
    _heat("certified_gross", _("Certified gross heat"), (10, 55)),
    _heat("gross_constant_pressure", _("Gross heat at constant pressure")),
    _heat("range", _("Range of the runs")),
    _heat("gross_repeatability", _("Repeatability, gross")),
    _heat("net_repeatability", _("Repeatability, net")),
    _heat("gross_reproducibility", _("Reproducibility, gross")),
    _heat("net_reproducibility", _("Reproducibility, net")),
)
# A tape run burns fifty times as much as seals a cup.
TAPE_BURNED = replace(_DESCRIBED["tape_g"], usual=(0.6, 1.8))


@dataclass(frozen=True)
class Field:
    """A quantity in one of its units."""

    quantity: _Quantity
    unit: Unit

    @property
    def label(self) -> Text:
        return self.quantity.label

    @property
    def symbol(self) -> str:
        return self.unit.symbol

    @property
    def plausible(self) -> Range:
        return self.quantity.plausible(self.unit)


FIELDS = {name: Field(each, unit) for each in _DESCRIBED.values() for name, unit in each.fields().items()}


def in_any_unit(name: str) -> tuple[str, ...]:
    """The fields of the quantity that has this one, as `e1_j` and `e1_cal`."""
    return tuple(FIELDS[name].quantity.fields())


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
OXYGEN = (*in_any_unit("oxygen_mpa"), *in_any_unit("oxygen_gauge_mpa"))
CONDITIONS = (*OXYGEN, "bucket_water_g", "room_c")
ACID = ("titrant_ml", "titrant_normality", *in_any_unit("e1_j"))
IGNITION = ("wire_mm", "fuse_g", "fuse_j_g", *in_any_unit("e4_j"))


def numbers_of(kind: str, mode: str) -> tuple[str, ...]:
    """The numbers that may be entered for a run of this kind on this type of calorimeter."""
    return (*MASSES[kind], *CONDITIONS, *TEMPERATURES[mode], *ACID, *IGNITION)


_OTHERS = {
    "runs": _("Run"),
    "initial_boiling_c": _("Initial boiling point"),
    "run_id": _("Record number"),
    "reading_notes": _("Notes on reading the file"),
    "search_edition": _("Edition of the search for the periods"),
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
    "uncovered_instruments": _("Instruments calibrated only later"),
    "out_of_service_instruments": _("Instruments out of service"),
    "excluded_because": _("Excluded"),
    "periods_set_by_hand": _("Periods set by the analyst"),
    "precision_applies": _("The method's precision applies"),
    "acid_titrated": _("It comes from titrating this run's washings"),
    "conditions_required": _("A blank condition is a deviation"),
    "isooctane_check_failed": _("The latest isooctane check had failed"),
    "w_origin": _("Taken over as"),
    "w_record": _("The record behind it"),
    "w_determined_on": _("Date of its last run"),
    "determined_on": _("Date of its last run"),
    "run_count": _("Number of runs"),
    "rsd_pct": _("Relative standard deviation"),
    "annex": _("Annex of runs and traces"),
}

wording.register(
    {
        **{f"field.{name}": format_lazy("{} · \u2066{}\u2069", f.label, f.symbol) for name, f in FIELDS.items()},
        **{f"field.{name}": label for name, label in _OTHERS.items()},
        "field.energy_equivalent_cal_c": format_lazy("{} · \u2066cal/°C\u2069", FIELDS["energy_equivalent_j_c"].label),
        **{f"choice.wire.{wire}": label for wire, label in WIRES.items()},
        **{f"choice.mode.{mode.value}": mode.label for mode in Calorimeter.Mode},
        **{f"choice.w_origin.{origin.value}": origin.label for origin in Calibration.Origin},
        **{
            f"field.{basis}_kcal_kg": format_lazy("{} · \u2066kcal/kg\u2069", label)
            for basis, label in (("gross", _("Gross heat of combustion")), ("net", _("Net heat of combustion")))
        },
        # In a finding these stand without the form around them.
        "quantity.sample_g": _("Sample mass"),
        "quantity.benzoic_g": _("Benzoic acid mass"),
        "quantity.tape_g": _("Tape mass"),
        "quantity.titrant_normality": _("Titrant strength (normality)"),
    }
)


aliases.keep(__name__, "calorimetry.released", "ENTERED", "DERIVED", "QUANTITIES", "Quantity")
