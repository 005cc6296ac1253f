"""A test is judged by its instrument's state when it was used, and follows a correction of that history."""

from datetime import date
from decimal import Decimal
from importlib import import_module
from pathlib import Path
from unittest.mock import patch

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile

from calorimetry.models import Calibration
from calorimetry.services import calibrations
from certificates.models import Discrepancy
from lab.errors import Refused, Stale
from lab.models import Event, Instrument, InstrumentCalibration, OutOfService
from lab.services import entry, records
from lab.services.instruments import save_calibration, save_instrument, save_spell
from labsite.operations.verifying import verify
from tests.boilers import steps as boilers
from tests.calorimetry import steps as bomb
from tests.calorimetry.steps import ago, codes, current
from tests.fuels.pages import send, text_of
from tests.labsite.api.conftest import Api
from tests.steps import PASSWORD, approved, new_sample

PDF = b"%PDF-1.4 a calibration certificate"


def day(days_ago):
    return ago(days_ago).date()


def new_instrument(supervisor, kind="balance", due_days_ago=-100, **values):
    dates = {"calibration_certificate": "K-1", "calibrated_on": day(300), "due_on": day(due_days_ago)}
    return save_instrument(supervisor, Instrument(), {"kind": kind, "name": "X", "serial_number": "7"} | dates | values)


def recalibrate(supervisor, instrument, days_ago=0, **values):
    values = {"calibration_certificate": "K-2", "calibrated_on": day(days_ago), "due_on": day(-365), **values}
    return save_calibration(supervisor, InstrumentCalibration(instrument=instrument), values)


def take_out(supervisor, instrument, starts_at, ends_at=None):
    return save_spell(supervisor, OutOfService(instrument=instrument), {"starts_at": starts_at, "ends_at": ends_at})


class Bomb:
    kind, limits = "balance", {}
    said = {fault: f"bomb.instrument_{fault}" for fault in ("overdue", "uncovered", "out_of_service")}

    def use(self, analyst, supervisor, customer, instrument):
        calibration, test = bomb.approved_calibration(analyst, supervisor), bomb.bomb_test(analyst, customer)
        bomb.fuel(analyst, test, calibration, ago(8), balance=instrument)
        return current(test)


class Boiler:
    kind, limits = "gas-analyser", {"error_o2_points": Decimal("0.1"), "error_co2_points": Decimal("0.2")}
    said = {
        "overdue": "boiler.instrument_overdue",
        "uncovered": "boiler.calibrated_later",
        "out_of_service": "boiler.instrument_out_of_service",
    }

    def use(self, analyst, supervisor, customer, instrument):
        test = entry.enter(analyst, boilers.new_test(analyst, customer), {}, tested_on=day(8))
        return boilers.with_gas_case(analyst, test, boilers.new_instruments(supervisor) | {"analyser": instrument.pk})


class FlashPoint:
    kind, limits = "other", {}
    said = {fault: f"instrument.{fault}" for fault in ("overdue", "uncovered", "out_of_service")}

    def use(self, analyst, supervisor, customer, instrument):
        test = new_sample(analyst, customer, "flash-point", received_at=ago(20)).tests.get()
        return entry.enter(analyst, test, {"value": "61.5"}, tested_on=day(8), instrument=instrument)


@pytest.fixture(params=[Bomb, Boiler, FlashPoint])
def way(request, analyst, supervisor, customer):
    """A kind of test, made eight days ago with a given instrument."""
    way = request.param()
    way.instrument = lambda **values: new_instrument(supervisor, way.kind, **way.limits, **values)
    way.test = lambda instrument: way.use(analyst, supervisor, customer, instrument)
    faults = {code: fault for fault, code in way.said.items()}
    way.faults = lambda test: [faults.get(code.removesuffix(".of_run"), code) for code in codes(test)]
    return way


def test_work_typed_in_late_is_judged_by_the_calibration_of_its_day(way, supervisor):
    instrument = way.instrument(due_days_ago=9)
    save_instrument(supervisor, instrument, {"calibrated_on": day(0), "due_on": day(-365)})
    test = way.test(instrument)
    assert way.faults(test) == ["overdue"]
    # A certificate that turns up later covers it.
    found = recalibrate(supervisor, instrument, days_ago=8)
    assert way.faults(test) == []
    save_calibration(supervisor, found, {"is_struck_out": True})
    assert way.faults(test) == ["overdue"]


def test_a_corrected_due_date_returns_a_submitted_test_with_the_deviation(way, analyst, supervisor):
    instrument = way.instrument()
    test = entry.submit(analyst, way.test(instrument))
    assert way.faults(test) == []
    save_instrument(supervisor, instrument, {"due_on": day(9)})
    assert (current(test).state, way.faults(test)) == ("open", ["overdue"])
    save_calibration(supervisor, instrument.calibrations.get(), {"calibrated_on": day(7), "due_on": day(-300)})
    assert way.faults(test) == ["uncovered"]


def test_a_signed_test_is_listed_only_by_a_change_to_its_own_time(way, analyst, supervisor):
    instrument = way.instrument()
    signed = approved(supervisor, entry.submit(analyst, way.test(instrument)))
    recalibrate(supervisor, instrument)
    save_instrument(supervisor, instrument, {"name": "Renamed", "is_active": False})
    take_out(supervisor, instrument, ago(30), ago(20))
    assert (current(signed).changed_basis, signed.method.inputs(current(signed))) == ("", signed.inputs)
    take_out(supervisor, instrument, ago(9), ago(6))
    after = current(signed)
    assert (after.state, after.inputs, after.findings) == ("approved", signed.inputs, [])
    assert after.changed_basis.endswith("instrument_changed")
    assert verify().faults == []


def test_use_in_a_spell_out_of_service_is_a_deviation_that_is_signed(way, analyst, supervisor):
    instrument = way.instrument()
    take_out(supervisor, instrument, ago(9), ago(6))
    test = approved(supervisor, entry.submit(analyst, way.test(instrument)))
    assert (way.faults(test), len(test.deviations)) == (["out_of_service"], 1)
    assert verify().faults == []


def test_a_boiler_test_takes_the_error_limits_of_its_day(analyst, supervisor, customer):
    analyser = new_instrument(supervisor, Boiler.kind, **Boiler.limits)
    recalibrate(supervisor, analyser, error_o2_points=Decimal("0.3"))
    used = Boiler().use(analyst, supervisor, customer, analyser).inputs["instruments"]["analyser"]
    assert (used["calibration_certificate"], used["error_o2_points"]) == ("K-1", "0.1")


def test_the_runs_of_a_calibration_follow_their_calorimeter(analyst, supervisor):
    series = bomb.series(analyst, bomb.new_calibration(supervisor))
    save_instrument(supervisor, series.calorimeter.instrument, {"calibrated_on": day(300), "due_on": day(11)})
    assert [len(run.deviations) for run in series.runs.all()] == [0, 0, 0, 0, 1, 1]
    with pytest.raises(Stale):
        calibrations.approve(supervisor, series, PASSWORD, series.version, acknowledged=True)
    with pytest.raises(Refused, match="Acknowledge"):
        calibrations.approve(supervisor, Calibration.objects.get(), PASSWORD)


def test_the_signed_record_of_a_calibration_is_flagged_while_its_deviations_differ(analyst, supervisor, as_user):
    instrument = bomb.approved_calibration(analyst, supervisor).calorimeter.instrument
    spell = take_out(supervisor, instrument, ago(12, 8), ago(12, 12))
    page = as_user(supervisor).get(Discrepancy.objects.get().certificate.get_absolute_url())
    assert text_of(page).count("These instruments were out of service: CAL · 1.") == 2
    assert verify().faults == []
    save_spell(supervisor, spell, {"is_struck_out": True})
    assert not Discrepancy.objects.exists()


def test_a_run_from_before_its_calorimeter_went_out_of_service_can_be_typed_in(analyst, supervisor, customer):
    calibration, test = bomb.approved_calibration(analyst, supervisor), bomb.bomb_test(analyst, customer)
    take_out(supervisor, calibration.calorimeter.instrument, ago(8, 12))
    bomb.fuel(analyst, test, calibration, ago(8, 9))
    assert codes(test) == []
    with pytest.raises(Refused, match="out of service"):
        bomb.fuel(analyst, test, calibration, ago(8, 13))


def test_the_pages_keep_each_calibration_with_its_file(supervisor, viewer, as_user):
    balance, browser = new_instrument(supervisor, error_g=Decimal("0.002")), as_user(supervisor)
    page = browser.get(f"/instruments/{balance.pk}/calibrations/new/")
    typed = {"calibration_certificate": "K-2", "calibrated_on": day(1), "due_on": day(-364)}
    assert "is not a PDF" in send(browser, page, typed, upload=SimpleUploadedFile("k.pdf", b"<html>")).text
    assert "in the future" in send(browser, page, typed, calibrated_on=day(-1)).text
    assert "Correct the year" in send(browser, page, typed, due_on=day(-4000)).text
    send(browser, page, typed, upload=SimpleUploadedFile("گواهی.pdf", PDF))
    old, new = balance.calibrations.all()
    balance.refresh_from_db()
    assert (balance.due_on, balance.error_g, old.due_on) == (day(-364), Decimal("0.002"), day(-100))
    assert as_user(viewer).get(f"/instruments/calibrations/{new.pk}/file/").content == PDF
    assert as_user(viewer).get(f"/instruments/calibrations/{old.pk}/file/").status_code == 404
    assert balance.get_absolute_url() in browser.get("/search/", {"q": "K-1"}).text
    (listed,) = Api(viewer).get("instruments")["items"]
    assert [each["calibration_certificate"] for each in listed["calibrations"]] == ["K-1", "K-2"]

    page = browser.get(f"/instruments/calibrations/{new.pk}/")
    assert "Give a reason" in send(browser, page, is_struck_out="on").text
    assert "Of another balance" in text_of(send(browser, page, is_struck_out="on", reason="Of another balance"))
    assert Instrument.objects.values_list("calibration_certificate", "due_on").get() == ("K-1", day(-100))


def test_the_pages_take_an_instrument_out_of_service_and_back(supervisor, as_user):
    balance, browser = new_instrument(supervisor), as_user(supervisor)
    adding = f"/instruments/{balance.pk}/out-of-service/new/"
    assert "Put back in service" in send(browser, browser.get(adding), starts_at=day(5), cause="Dropped").text
    assert not Instrument.objects.get().is_active
    assert "overlaps" in send(browser, browser.get(adding), starts_at=day(3), ends_at=day(2)).text
    page = browser.get(f"/instruments/out-of-service/{balance.spells.get().pk}/?ending=1")
    assert "before it went out" in send(browser, page, ends_at=day(6)).text
    assert "in the future" in send(browser, page, ends_at=day(-1)).text
    assert "Take out of service" in send(browser, page).text
    assert Instrument.objects.get().is_active


def test_a_stored_instrument_gets_its_history_from_its_events(supervisor):
    """`records` writes the row and its events alone, as the release did."""
    first = {"calibration_certificate": "K-1", "calibrated_on": date(2024, 3, 1), "due_on": date(2025, 3, 1)}
    second = {"calibration_certificate": "K-2", "calibrated_on": date(2025, 4, 2), "due_on": date(2026, 4, 2)}
    balance = records.create(supervisor, Instrument(kind="balance", name="B", error_g=Decimal("0.010"), **first))
    blank = records.create(supervisor, Instrument(kind="balance", name="Never calibrated"))
    for days_ago, values in (
        (50, {"due_on": date(2025, 3, 15)}),
        (40, {"is_active": False}),
        (30, second | {"is_active": True, "error_g": Decimal("0.02")}),
        (20, {"calibrated_on": date(2025, 5, 2)}),  # a slip, which is taken back
        (19, {"calibrated_on": date(2025, 4, 2)}),
        (10, {"is_active": False}),
    ):
        with patch.object(Event._meta.get_field("at"), "_get_default", lambda days=days_ago: ago(days)):
            records.update(supervisor, balance, values)
    (name,) = Path(apps.get_app_config("lab").path, "migrations").glob("*_earlier_calibrations.py")
    import_module(f"lab.migrations.{name.stem}").build(apps, None)
    assert list(balance.calibrations.values_list(*first, "error_g")) == [
        ("K-1", date(2024, 3, 1), date(2025, 3, 15), Decimal("0.010")),
        ("K-2", date(2025, 4, 2), date(2026, 4, 2), Decimal("0.02")),
    ]
    assert list(balance.spells.values_list("starts_at", "ends_at")) == [(ago(40), ago(30)), (ago(10), None)]
    assert (blank.calibrations.count(), blank.spells.count()) == (0, 0)
