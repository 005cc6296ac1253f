"""The smaller pages, and what holds when two people act at once."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import IntegrityError, connections, transaction
from django.urls import reverse

from calorimetry.models import Calibration, Calorimeter, Run
from calorimetry.services import calibrations
from certificates import services as certificates
from lab.errors import Refused
from lab.models import Instrument, User
from lab.services import instruments
from tests.calorimetry import steps
from tests.calorimetry.steps import ago, fuel, gross
from tests.steps import PASSWORD


def post(browser, page, pk, **data):
    return browser.post(reverse(f"calorimetry:{page}", args=[pk]), data, follow=True).text


def test_a_calorimeter_from_the_register_is_set_up_once(supervisor, as_user):
    values = {"kind": "calorimeter", "name": "<b>C</b>", "serial_number": "1"}
    instrument, browser = instruments.save_instrument(supervisor, Instrument(), values), as_user(supervisor)
    assert "Set it up" in browser.get(instrument.get_absolute_url()).text
    typed = {"mode": "automatic", "bomb": "B", "bomb_volume_l": "0.35", "bucket": "K"}
    assert "in litres" in post(browser, "calorimeter_set_up", instrument.pk, **typed | {"bomb_volume_l": "350"})
    assert "<b>C</b>" not in post(browser, "calorimeter_set_up", instrument.pk, **typed)
    assert "already set up" in post(browser, "calorimeter_set_up", instrument.pk, **typed)
    calorimeter = Calorimeter.objects.get()
    post(browser, "calibration_add", calorimeter.pk, **typed | {"bomb": "B2"})
    post(browser, "file_units", calorimeter.pk, version=1, file_fuse_unit="cm")
    assert (Calibration.objects.count(), Calorimeter.objects.get().file_fuse_unit) == (2, "cm")
    assert "B2" in browser.get(instrument.get_absolute_url()).text


def test_reissuing_excluding_and_changing_a_part(analyst, supervisor, calibration, as_user):
    browser, run = as_user(supervisor), Run.objects.first()
    typed = {"version": calibration.version, "reason": "Monthly", "language": "es", "password": PASSWORD}
    post(browser, "reissue", calibration.pk, **typed)
    assert "changed after you opened" in post(browser, "reissue", calibration.pk, **typed)
    assert certificates.latest(calibration).snapshot["title"] == "Registro de calibración"
    assert as_user(analyst).post(reverse("calorimetry:run_exclude", args=[run.pk])).status_code == 403
    assert "Fewer than six runs are left" in post(browser, "run_exclude", run.pk, version=1, reason="Wrong pellet")
    calibration.refresh_from_db()
    typed = {"version": calibration.version, "part": "bomb", "reason": "New valve"}
    assert "Still missing: 6." in post(as_user(analyst), "part_change", calibration.pk, **typed)
    assert "New valve" in browser.get(calibration.get_absolute_url()).text


def test_a_test_without_a_run_is_saved_but_not_submitted(analyst, test, as_user):
    browser, typed = as_user(analyst), {"version": test.version, "sulfur": "0.1", "sulfur_method": "ASTM D4294"}
    assert "no accepted run yet" in browser.post(test.method.entry_url(test), typed | {"submit": ""}).text
    assert "no calorimeter with a calibration" in post(browser, "test_save_and_add", test.pk, **typed)
    assert steps.current(test).inputs["sulfur_pct"] == "0.1"


@pytest.mark.parametrize("language", ["es", "fa"])
def test_the_pages_draw_in_the_other_languages(analyst, supervisor, calibration, test, as_user, language):
    roll = steps.measured_roll(analyst, calibration)
    run = fuel(analyst, test, calibration, roll=roll, tape_g="0.024", room_c="30")
    User.objects.filter(pk=supervisor.pk).update(language=language)
    for record, number in ((calibration, "10000.0"), (roll, "25000"), (run, "45.000"), (test.item, "42.135")):
        page = as_user(supervisor).get(record.get_absolute_url()).text
        assert number in page
        assert "Fired" not in page


def test_the_database_refuses_to_delete_a_run(calibration):
    with pytest.raises(IntegrityError, match="permanent"), transaction.atomic():
        Run.objects.all().delete()


@pytest.mark.django_db(transaction=True)
def test_runs_racing_a_withdrawal_never_leave_a_result(analyst, supervisor, calibration, test):
    def attempt(step):
        try:
            if step == 2:
                calibrations.withdraw(supervisor, calibration, "Faulty")
            else:
                run = steps.fuel(analyst, test, calibration, ago(8, minute=10 * step))
                return run.number
        except Refused:
            return None
        finally:
            connections.close_all()

    with ThreadPoolExecutor(5) as pool:
        numbers = sorted(filter(None, pool.map(attempt, range(5))))
    assert numbers == list(range(1, Run.objects.filter(test=test).count() + 1))
    assert gross(test) is None
