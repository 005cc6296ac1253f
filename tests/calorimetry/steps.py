"""Steps through the real services. The numbers are round, so that expected values can be worked by hand."""

from contextlib import contextmanager
from datetime import timedelta
from decimal import Decimal
from random import Random
from unittest.mock import patch

from django.utils import timezone

from calorimetry.models import Calibration, ReferenceLot, Run, TapeRoll
from calorimetry.services import calibrations, equipment, runs
from lab.models import Instrument, Test
from lab.services import entry
from standards.bomb.simulation import bucket_trace
from tests.steps import PASSWORD, new_sample

# With 1.05 g in 0.35 L at 3.04 MPa and 25 °C the bomb factor is 1, and no correction applies.
PLAIN = {"oxygen_mpa": "3.04", "titrant_ml": "0", "wire": "platinum", "final_c": "25"}
BENZOIC_J = 1.05 * 26454
PARTS = {"bomb": "B1", "bomb_volume_l": Decimal("0.35"), "bucket": "K1"}


def ago(days, hour=9, minute=0):
    return timezone.now().replace(hour=hour, minute=minute, second=0, microsecond=0) - timedelta(days=days)


def free(calibration, moment):
    """The first half hour from then on in which the calorimeter has no run."""
    taken = Run.objects.filter(calibration__calorimeter=calibration.calorimeter_id).values_list("fired_at", flat=True)
    while any(abs(moment - each) < timedelta(minutes=30) for each in taken):
        moment += timedelta(minutes=30)
    return moment


@contextmanager
def at(moment):
    with patch("django.utils.timezone.now", return_value=moment):
        yield


def new_calibration(supervisor, mode="automatic", name="CAL"):
    if not ReferenceLot.objects.exists():
        equipment.save_lot(supervisor, ReferenceLot(), {"name": "BA-1", "certified_j_g": Decimal(26454)})
    return equipment.add_calorimeter(supervisor, Instrument(name=name, serial_number="1"), mode, PARTS)


def log_file(rise_c, seed=1, **bucket):
    trace = bucket_trace(Random(seed), rise_c=rise_c, **bucket)
    return ("Time (s),Bucket (°C)\n" + "".join(f"{t * 60:.0f},{c}\n" for t, c in trace)).encode()


def _with_rise(run, rise_c, values):
    run.entry = PLAIN | values
    if run.calibration.calorimeter.mode == "isoperibol":
        del run.entry["final_c"]
        run.readings = [list(pair) for pair in bucket_trace(Random(1), rise_c=rise_c, interval_s=30)]
    else:
        run.entry["rise_c"] = f"{rise_c:.10f}"
    return run


def benzoic(user, calibration, w_j_c, fired_at, entered_at=None, **values):
    run = Run(kind="benzoic", calibration=calibration, lot=ReferenceLot.objects.first(), fired_at=fired_at)
    with at(entered_at or fired_at):
        return runs.record(
            user, _with_rise(run, BENZOIC_J / w_j_c, {"benzoic_g": "1.05", "bomb_water_g": "1.05"} | values)
        )


def series(analyst, calibration, **values):
    """Six runs from 12 to 10 days ago, whose mean is 10 000 J/°C."""
    for i, w_j_c in enumerate([9998, 10002, 9996, 10004, 10000, 10000]):
        benzoic(analyst, calibration, w_j_c, ago(12 - i // 2, 9 + i % 2), **values)
    return Calibration.objects.get(pk=calibration.pk)


def approved_calibration(analyst, supervisor, mode="automatic", name="CAL"):
    calibration = series(analyst, new_calibration(supervisor, mode, name))
    with at(ago(10, 12)):
        return calibrations.approve(supervisor, calibration, PASSWORD)


def tape(user, calibration, roll, heat_j_g, fired_at=None):
    run = Run(kind="tape", calibration=calibration, roll=roll, fired_at=fired_at or free(calibration, ago(9)))
    return runs.record(user, _with_rise(run, 1.1 * heat_j_g / 10000, {"tape_g": "1.1"}))


def measured_roll(analyst, calibration, name="T-1"):
    """Its value is 25 000 J/g."""
    roll = equipment.save_roll(analyst, TapeRoll(), {"name": name})
    for heat_j_g in (24990, 25000, 25010):
        tape(analyst, calibration, roll, heat_j_g)
    return roll


def bomb_test(analyst, customer, *others, **values):
    sample = new_sample(analyst, customer, "bomb-heat", *others, received_at=ago(20), **values)
    return entry.enter(analyst, sample.tests.get(method_key="bomb-heat"), {"sulfur_pct": "0", "hydrogen_pct": "13.5"})


def fuel(analyst, test, calibration, fired_at=None, rise_c=2.76, roll=None, balance=None, **values):
    """As it stands, 46 MJ/kg."""
    fired_at = fired_at or free(calibration, ago(8))
    run = Run(kind="fuel", test=test, calibration=calibration, roll=roll, balance=balance, fired_at=fired_at)
    return runs.record(analyst, _with_rise(run, rise_c, {"sample_g": "0.6"} | values))


def current(test):
    return Test.objects.get(pk=test.pk)


def gross(test):
    return current(test).results.get("reported", {}).get("gross_mj_kg")


def codes(test):
    return [finding["code"] for finding in current(test).findings]
