"""Calorimeters at different stages, a tape roll, and samples measured from simulated traces."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, timedelta
from decimal import Decimal
from io import BytesIO
from random import Random
from typing import Any
from unittest.mock import patch
from uuid import uuid4

from django.utils import timezone
from PIL import Image, ImageDraw

from calorimetry.forms import uploads
from calorimetry.models import Calibration, Draft, ReferenceLot, Run, TapeRoll
from calorimetry.services import calibrations, drafts, equipment, runs, takeover
from fuels.models import Sample
from lab.models import Instrument, InstrumentCalibration, OutOfService, StoredFile, Test
from lab.services import entry, instruments
from labsite.demo.lab import PASSWORD, Demo
from labsite.demo.samples import estimate, sample
from standards.bomb.drift import Reading
from standards.bomb.simulation import bucket_trace, lid_opened, settling
from standards.products import ProductClass

# What the simulated calorimeter and tape really have.
_TRUE_W_J_C = 10105.0
_TRUE_TAPE_J_G = 25100.0
_BENZOIC_J_G = 26454
_CUP_G = 9.84211


def add(demo: Demo) -> None:
    _stock(demo)
    _calibrate(demo)
    _certified(demo)
    _in_progress(demo)
    _other_calorimeters(demo)
    _taken_over(demo)


def measure(
    demo: Demo,
    tested: Sample,
    gross_mj_kg: float,
    properties: dict[str, Any],
    *,
    days_ago: int = 1,
    taped: bool = False,
    count: int = 2,
) -> Test:
    """Enter the sample's bomb test from `count` simulated runs of a fuel with that heat. It is left open."""
    test = tested.tests.get(method_key="bomb-heat", state=Test.State.OPEN)
    methods = {"sulfur_method": "ASTM D4294", "hydrogen_method": "ASTM D3701"}
    methods = {field: text for field, text in methods.items() if field.replace("_method", "_pct") in properties}
    test = entry.enter(demo.analyst, test, methods | properties)
    sulfur = tested.stated()["sulfur"]
    taken = set(Run.objects.filter(calibration__calorimeter__mode="isoperibol").values_list("fired_at", flat=True))
    first = max((slot + 1 for slot in range(18) if _at(days_ago, slot) in taken), default=0)
    for slot in range(first, first + count):
        run = Run(kind=Run.Kind.FUEL, test=test)
        _burn_liquid(demo, run, gross_mj_kg, float(sulfur.converted), _at(days_ago, slot), taped)
    return Test.objects.get(pk=test.pk)


def _stock(demo: Demo) -> None:
    today = timezone.localdate()
    for kind, name, serial, limit, due_in_days in (
        ("balance", "Semi-micro balance", "SB-2207", {"error_g": Decimal("0.00002")}, 21),
        ("thermometer", "Platinum thermometer", "PT-0418", {"error_c": Decimal("0.002")}, 200),
    ):
        due_on = today + timedelta(due_in_days)
        dates = {
            "calibrated_on": due_on - timedelta(365),
            "due_on": due_on,
            "calibration_certificate": f"DEMO-{serial}",
        }
        values = {"kind": kind, "name": name, "serial_number": serial, **limit, **dates}
        _add_past(demo, instruments.save_instrument(demo.supervisor, Instrument(), values), due_on - timedelta(365))
    for substance, name, certified in (("benzoic", "BA-2611", _BENZOIC_J_G), ("isooctane", "IO-0907", 47788)):
        values = {"substance": substance, "name": name, "certified_j_g": Decimal(certified)}
        equipment.save_lot(demo.supervisor, ReferenceLot(), values | {"expires_on": today + timedelta(600)})


def _add_past(demo: Demo, instrument: Instrument, calibrated_on: date) -> None:
    """The calibration before its present one, and the days that it was away for that."""
    scan = BytesIO()
    page = Image.new("L", (420, 120), "white")
    ImageDraw.Draw(page).text((20, 50), f"Stands for the calibration certificate of {instrument.serial_number}")
    page.save(scan, "PNG")
    earlier = {
        "calibration_certificate": f"DEMO-{instrument.serial_number}-0",
        "calibrated_on": calibrated_on - timedelta(360),
        "due_on": calibrated_on + timedelta(5),
        "file": StoredFile.keep("certificate.png", scan.getvalue(), "image/png"),
    }
    instruments.save_calibration(demo.supervisor, InstrumentCalibration(instrument=instrument), earlier)
    days_ago = (timezone.localdate() - calibrated_on).days
    away = {"starts_at": _at(days_ago + 3, 0), "ends_at": _at(days_ago - 2, 0), "cause": "Sent for calibration"}
    instruments.save_spell(demo.supervisor, OutOfService(instrument=instrument), away)


def _calibrate(demo: Demo) -> None:
    calibration = _calorimeter(demo, "CAL-1", "ISO-1041", "isoperibol")
    for days_ago, slot in ((24, 0), (24, 2), (23, 0), (23, 2), (22, 0), (22, 2)):
        _burn_benzoic(demo, calibration, _at(days_ago, slot))
    with _as_of(_at(22, 4)):
        calibrations.approve(demo.supervisor, calibration, PASSWORD, language="en")
    roll = equipment.save_roll(demo.analyst, TapeRoll(), {"name": "T-14"})
    for slot in range(3):
        tape_g = Decimal("1.19850") + slot * Decimal("0.00173")
        run = Run(kind=Run.Kind.TAPE, roll=roll, calibration=calibration)
        _fire(demo, run, _at(21, slot), float(tape_g) * _TRUE_TAPE_J_G, {"tape_g": tape_g})
    for days_ago in (19, 16):
        _burn_benzoic(demo, calibration, _at(days_ago, 0))
    spilt = _burn_benzoic(demo, calibration, _at(13, 0), lost=0.0045)
    with _as_of(_at(13, 1)):
        runs.exclude(demo.supervisor, spilt, "A chip of the pellet fell from the cup after weighing.")
    for days_ago, slot in ((13, 2), (9, 0), (6, 0), (3, 0), (1, 0)):
        _burn_benzoic(demo, calibration, _at(days_ago, slot))
    check = Run(kind=Run.Kind.ISOOCTANE, lot=ReferenceLot.objects.get(substance="isooctane"))
    _burn_liquid(demo, check, 47.788, 0, _at(9, 2), taped=True)
    calibrations.reissue(demo.supervisor, calibration, PASSWORD, "بازبینی دوره‌ای با احتراق‌های کنترلی", language="fa")


def _certified(demo: Demo) -> None:
    tests = []
    for language, product, description, gross, sulfur, hydrogen, days_ago in (
        ("en", "Gasoline", "Tank 21, unleaded", 46.42, "0.002", "13.85", 6),
        ("es", "Diesel", "Tanque 4, lote 219", 45.62, "0.05", "13.20", 3),
        ("fa", "Jet fuel", "مخزن ۱۱، محموله ۹۰", 46.24, "0.08", "13.90", 1),
    ):
        tested = sample(demo, demo.request(language), product, description, days_ago + 1, "bomb-heat")
        given = {"sulfur_pct": sulfur, "hydrogen_pct": hydrogen, "annex": language != "es"}
        test = measure(demo, tested, gross, given, days_ago=days_ago, taped=product != "Diesel")
        tests.append(entry.submit(demo.analyst, test))
    demo.approve(*tests)


def _in_progress(demo: Demo) -> None:
    request = demo.request("en", "PO 4519")
    # Sold as plain diesel, but with enough biodiesel in it to part the measurement from the estimate.
    doubtful = sample(demo, request, "Diesel", "Road tanker 7", 2, "heat-estimate", "bomb-heat")
    estimate(demo, doubtful, "848.1 0.04 0.05 0.005")
    entry.submit(demo.analyst, measure(demo, doubtful, 44.95, {"hydrogen_pct": "13.05"}))
    started = sample(demo, request, "Biodiesel", "Batch 52", 2, "bomb-heat")
    test = measure(demo, started, 39.90, {"sulfur_pct": "<0.001", "hydrogen_pct": "12.10"}, count=1)
    weighed = {"sample_g": "0.74318", "oxygen_gauge_mpa": "2.95", "bucket_water_g": "2000.10", "room_c": "24.3"}
    draft = Draft(kind=Run.Kind.FUEL, test=test, calibration=test.bomb_runs.get().calibration, submission_key=uuid4())
    draft.numbers, draft.typed = weighed, {"masses": "direct", "oxygen": "gauge", "acid": "titrant", "wire": "iron"}
    drafts.save(demo.analyst, draft)


def _other_calorimeters(demo: Demo) -> None:
    automatic = _calorimeter(demo, "CAL-2", "AUT-5520", "automatic")
    for days_ago, slot in ((4, 1), (4, 3), (3, 1), (3, 3), (2, 1), (2, 3)):
        _burn_benzoic(demo, automatic, _at(days_ago, slot))
    adiabatic = _calorimeter(demo, "CAL-3", "ADI-0312", "adiabatic")
    for days_ago, slot in ((2, 0), (2, 2), (1, 1)):
        _burn_benzoic(demo, adiabatic, _at(days_ago, slot))


def _taken_over(demo: Demo) -> None:
    """Two calorimeters that the lab had calibrated before: one by its W, and one by its series with a stray run."""
    by_w = _calorimeter(demo, "CAL-4", "AUT-7731", "automatic")
    equipment.set_file_units(demo.supervisor, by_w.calorimeter, {"file_fuse_unit": "cal", "file_acid_unit": "cal"})
    numbers = {"energy_equivalent_cal_c": "2413.5", "run_count": "10", "rsd_pct": "0.04", "oxygen_gauge_psi": "430"}
    numbers |= {"rise_c": "2.95", "mean_c": "26.4", "bucket_water_g": "2000.1"}
    stated: dict[str, Any] = {name: Decimal(text) for name, text in numbers.items()}
    stated["determined_on"] = _at(12, 0).date()
    with _as_of(_at(5, 0)):
        by_w = takeover.existing_w(demo.supervisor, by_w, PASSWORD, stated, "Logbook 7, page 42", language="fa")
    tested = sample(demo, demo.request("fa", heat_unit="kcal_kg"), "Heavy fuel oil", "مخزن ۳، نفت کوره", 5, "bomb-heat")
    given = {"sulfur_pct": "2.80", "sulfur_method": "ASTM D4294", "hydrogen_pct": "11.10"}
    burned = {"calibration_id": by_w.pk, "fired_at": _at(4, 1).isoformat(), "sample_g": "0.68914", "e4_cal": "15"}
    burned |= {"oxygen_gauge_psi": "430", "bucket_water_g": "2000.05", "room_c": "24.1", "titrant_ml": "21.4"}
    burned |= {"rise_c": "2.9563", "final_c": "27.8712"}
    test = entry.enter(demo.analyst, tested.tests.get(), given | {"hydrogen_method": "ASTM D7171", "runs": [burned]})
    demo.approve(entry.submit(demo.analyst, test))

    by_series = _calorimeter(demo, "CAL-5", "ADI-0198", "adiabatic")
    by_series = takeover.past_series(demo.supervisor, by_series, "Logbook 6, pages 88 to 93")
    for days_ago, slot in ((33, 0), (33, 2), (32, 0), (32, 2), (31, 0)):
        _burn_benzoic(demo, by_series, _at(days_ago, slot))
    light = Run(kind=Run.Kind.BENZOIC, calibration=by_series, lot=ReferenceLot.objects.get(name="BA-2611"))
    _fire(demo, light, _at(31, 2), 0.98214 * _BENZOIC_J_G, {"benzoic_g": "0.98214"})


def _calorimeter(demo: Demo, name: str, serial_number: str, mode: str) -> Calibration:
    parts = {"bomb": f"B-{name[-1]}", "bomb_volume_l": Decimal("0.342"), "bucket": f"K-{name[-1]}"}
    return equipment.add_calorimeter(demo.supervisor, Instrument(name=name, serial_number=serial_number), mode, parts)


def _at(days_ago: int, slot: int) -> datetime:
    """One of an earlier day's firing times, 50 min apart."""
    start = timezone.localtime().replace(hour=8, minute=30, second=0, microsecond=0)
    return start - timedelta(days=days_ago) + timedelta(minutes=50 * slot)


@contextmanager
def _as_of(moment: datetime) -> Iterator[None]:
    """The services take the time from the clock alone, and the demo needs a past."""
    with patch("django.utils.timezone.now", return_value=moment):
        yield


def _burn_benzoic(demo: Demo, calibration: Calibration, fired_at: datetime, lost: float = 0) -> Run:
    mass_g = round(1.14 + Random(Run.objects.count()).uniform(-0.01, 0.01), 5)
    run = Run(kind=Run.Kind.BENZOIC, calibration=calibration, lot=ReferenceLot.objects.get(name="BA-2611"))
    return _fire(demo, run, fired_at, mass_g * _BENZOIC_J_G * (1 - lost), {"benzoic_g": f"{mass_g:.5f}"})


def _burn_liquid(demo: Demo, run: Run, gross_mj_kg: float, sulfur_pct: float, fired_at: datetime, taped: bool) -> Run:
    run.calibration = Calibration.objects.get(calorimeter__instrument__name="CAL-1")
    run.roll = TapeRoll.objects.get(name="T-14") if taped else None
    tape_g = 0.02412 if taped else 0
    sample_g = round(29.6 / gross_mj_kg + Random(Run.objects.count()).uniform(0, 0.008), 5)
    heat_j = sample_g * ((gross_mj_kg - 0.008) * 1000 + 58.6 * sulfur_pct) + tape_g * _TRUE_TAPE_J_G
    weighings = {"cup_g": _CUP_G, "taped_cup_g": taped and _CUP_G + tape_g, "filled_cup_g": _CUP_G + tape_g + sample_g}
    return _fire(demo, run, fired_at, heat_j, {name: f"{grams:.5f}" for name, grams in weighings.items() if grams})


def _left_running(random: Random, rise_c: float, start_c: float) -> list[Reading]:
    """A log as it often comes: the probe in air at first, a dropout, and the lid opened long before its end."""
    trace = bucket_trace(random, rise_c=rise_c, start_c=start_c - 0.06, fired_min=18, length_min=60, interval_s=6)
    return [(t, 0 if t == 31 else c) for t, c in lid_opened(settling(trace, -1.6, 0.4, 2), 48, 0.15)]


def _fire(demo: Demo, run: Run, fired_at: datetime, heat_j: float, masses: dict[str, Any]) -> Run:
    random = Random(Run.objects.count())
    titrant_ml, wire_mm = round(random.uniform(7.5, 9.5), 1), random.randint(52, 74)
    rise_c = (heat_j + 5 * titrant_ml + 1.13 * wire_mm) / _TRUE_W_J_C * random.gauss(1, 0.0003)
    start_c = random.uniform(24.85, 24.95)
    run.fired_at = fired_at
    run.balance = Instrument.objects.get(serial_number="SB-2207")
    run.entry = masses | {"titrant_ml": titrant_ml, "wire": "iron", "wire_mm": wire_mm, "oxygen_gauge_mpa": "2.95"}
    run.entry |= {"bucket_water_g": f"{random.uniform(2000, 2000.2):.2f}", "room_c": f"{random.uniform(23.6, 25):.1f}"}
    mode = run.mode
    if mode == "isoperibol":
        trace = bucket_trace(random, rise_c=rise_c, start_c=start_c, interval_s=6)
        if run.test and run.test.item.specific.product.product_class == ProductClass.NON_PETROLEUM:
            trace = _left_running(random, rise_c, start_c)
        log = "Time (s),Bucket (°C)\n" + "".join(f"{t * 60:.0f},{c:.4f}\n" for t, c in trace)
        run.file = uploads.keep(f"log-{fired_at:%m%d-%H%M}.csv", log.encode())
        run.readings = [list(reading) for reading in uploads.trace_of(log.encode(), {}).readings]
        run.thermometer = Instrument.objects.get(serial_number="PT-0418")
    elif mode == "adiabatic":
        run.entry |= {"initial_c": f"{start_c:.4f}", "final_c": f"{start_c + rise_c:.4f}"}
    else:
        run.entry |= {"rise_c": f"{rise_c:.4f}", "final_c": f"{start_c + rise_c:.4f}", "instrument_j_c": "10101.8"}
    with _as_of(fired_at + timedelta(minutes=35)):
        return runs.record(demo.analyst, run)
