"""The run form as a browser uses it: each request sends back what the last page held."""

from random import Random

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from lxml import html

from calorimetry.models import Run
from calorimetry.services import equipment
from lab import days
from lab.models import StoredFile, User
from standards.bomb.simulation import bucket_trace
from tests.calorimetry import steps
from tests.calorimetry.reading.test_parr import ROW
from tests.calorimetry.steps import ago, gross, log_file

TYPED = {"oxygen": "absolute", "oxygen_mpa": "3.04", "titrant_ml": "0", "wire": "platinum"}
BENZOIC = TYPED | {"benzoic_g": "1.05"}
FUEL = TYPED | {"sample_g": "0.6", "rise_c": "2.76", "final_c": "25"}


class Form:
    def __init__(self, browser, address):
        self.browser, self.address = browser, address
        self.response = browser.get(address)

    def held(self):
        return dict(html.fromstring(self.response.text).get_element_by_id("run").form_values())

    def send(self, **changes):
        self.response = self.browser.post(self.address, self.held() | changes)
        return self.response

    def upload(self, content, name="log.csv"):
        return self.send(upload=SimpleUploadedFile(name, content), redraw="").text

    def live(self, **changes):
        return self.browser.post(self.address, self.held() | changes, headers={"HX-Request": "true"}).text

    def errors(self):
        return self.response.context["form"].errors


@pytest.fixture
def benzoic_form(analyst, supervisor, as_user):
    calibration = steps.new_calibration(supervisor, "isoperibol")
    return Form(as_user(analyst), reverse("calorimetry:benzoic_run_add", args=[calibration.pk]))


@pytest.fixture
def fuel_form(analyst, calibration, test, as_user):
    return Form(as_user(analyst), reverse("calorimetry:fuel_run_add", args=[test.pk]))


def test_an_upload_is_drawn_survives_a_refusal_and_is_kept_as_it_came(benzoic_form):
    content = log_file(3).decode().encode("utf-16")
    page = benzoic_form.upload(content, "<i>run.txt")
    assert "181 readings over 30 min" in page
    assert "a = 8.00" in page
    assert "<i>" not in page
    benzoic_form.send(**BENZOIC | {"titrant_ml": "x", "benzoic_g": ""})
    assert set(benzoic_form.errors()) == {"titrant_ml", "benzoic_g"}
    assert benzoic_form.send(**BENZOIC).status_code == 302
    run = Run.objects.get()
    assert run.results["rise_c"] == pytest.approx(3, rel=0.0005)
    download = benzoic_form.browser.get(reverse("calorimetry:run_file", args=[run.pk]))
    assert (download.content, download["Content-Disposition"][:10]) == (content, "attachment")


def test_pasted_readings_and_moved_periods_come_back_for_correction(benzoic_form):
    pasted = log_file(3).decode().replace(",", "\t").replace("\n", "\r\n")
    assert "c = 11.00" in benzoic_form.live(pasted=pasted, final_from_min="11")
    benzoic_form.send(pasted=pasted, final_from_min="11", **BENZOIC)
    early = Run.objects.get()
    correction = Form(benzoic_form.browser, reverse("calorimetry:run_edit", args=[early.pk]))
    assert correction.send().status_code == 302
    assert Run.objects.get().version == 1
    Form(benzoic_form.browser, correction.address).send(final_from_min="")
    assert early.results["rise_c"] < 2.99 < Run.objects.get().results["rise_c"]


def test_an_ambiguous_column_is_asked_about_and_the_answer_is_kept(benzoic_form):
    content = "".join(f"{t},{25 + (c - 25) / 2:.4f},{c}\n" for t, c in bucket_trace(Random(1), interval_s=30))
    assert "Which column holds the bucket" in benzoic_form.upload(content.encode())
    benzoic_form.send(**BENZOIC)
    assert "upload" in benzoic_form.errors()
    benzoic_form.send(read_temperature_column="C")
    correction = Form(benzoic_form.browser, reverse("calorimetry:run_edit", args=[Run.objects.get().pk]))
    correction.send(room_c="24")
    run = Run.objects.get()
    assert (run.answers, run.results["rise_c"]) == ({"temperature_column": "C"}, pytest.approx(3, rel=0.001))


def test_a_log_of_differences_is_asked_for_its_base(benzoic_form):
    benzoic_form.upload(log_file(3, start_c=0, jacket_c=3))
    benzoic_form.send(**BENZOIC)
    assert "give the base temperature" in benzoic_form.errors()["base_c"][0]
    benzoic_form.send(base_c="24.5")
    assert Run.objects.get().results["final_c"] == pytest.approx(27.56, abs=0.02)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"%PDF-1.7\n\0\0\x01\x02", "not a table"),
        (b"", "no rows"),
        (b"0;25\n" * 210_000, "rows. Split it"),
        (b" " * (20 * 1024 * 1024 + 1), "20 MB"),
    ],
    ids=["PDF", "empty", "rows", "bytes"],
)
def test_an_unusable_file_is_refused_and_nothing_typed_is_lost(benzoic_form, content, message):
    page = benzoic_form.send(upload=SimpleUploadedFile("log.csv", content), **BENZOIC).text
    assert message in page
    assert benzoic_form.held()["benzoic_g"] == "1.05"
    assert not StoredFile.objects.exists()


def test_a_form_cannot_name_a_file_that_was_not_uploaded_for_a_run(benzoic_form):
    benzoic_form.send(file=str(StoredFile.keep("other.csv", log_file(3)).pk), **BENZOIC)
    assert list(benzoic_form.errors()) == ["upload"]


def test_a_direct_post_does_not_pass_the_gate(analyst, supervisor, test, as_user):
    waiting = steps.series(analyst, steps.new_calibration(supervisor))
    typed = FUEL | {"calibration": waiting.pk, "fired_at": days.show_moment(ago(1)), "energy_equivalent_j_c": 10000}
    response = as_user(analyst).post(reverse("calorimetry:fuel_run_add", args=[test.pk]), typed)
    assert "no valid W yet" in response.context["form"].errors["calibration"][0]
    assert not Run.objects.filter(kind="fuel").exists()


def test_a_double_click_saves_one_run(fuel_form, test):
    typed = fuel_form.held() | FUEL
    assert [fuel_form.browser.post(fuel_form.address, typed).status_code for _ in range(2)] == [302, 302]
    assert (Run.objects.filter(test=test).count(), gross(test)) == (1, "46.000")


def test_three_weighings_in_persian_digits(fuel_form, test):
    fuel_form.send(**FUEL | {"masses": "weighings", "sample_g": "9", "cup_g": "۱۰٫۱", "filled_cup_g": "۱۰/۷"})
    assert gross(test) == "46.000"


def test_a_spanish_correction_reads_back_what_it_shows(fuel_form, analyst, test):
    fuel_form.send(**FUEL | {"rise_c": "2.760"})
    User.objects.filter(pk=analyst.pk).update(language="es")
    Form(fuel_form.browser, reverse("calorimetry:run_edit", args=[Run.objects.get(test=test).pk])).send(room_c="24,5")
    assert (gross(test), Run.objects.get(test=test).entry["room_c"]) == ("46.000", "24.5")


def test_the_volume_is_suggested_for_the_calibrations_rise(fuel_form):
    # 27 777 J of 46 MJ/kg at 0.8 g/cm³.
    assert "Suggested: 0.75 cm³, or 0.60 g" in fuel_form.live(density_g_cm3="0.8")


def test_too_much_oxygen_warns_at_once_and_the_run_is_rejected(fuel_form, test):
    assert "do-not-fire" not in fuel_form.live(oxygen="gauge", oxygen_gauge_mpa="3.8")
    assert "do-not-fire" in fuel_form.live(oxygen="gauge", oxygen_gauge_mpa="3.95", titrant_ml="x")
    fuel_form.send(oxygen="gauge", oxygen_gauge_mpa="3.95")
    assert (Run.objects.get(test=test).is_rejected, gross(test)) == (True, None)


def test_a_check_that_would_suspend_says_so_first(analyst, calibration, as_user):
    form = Form(as_user(analyst), reverse("calorimetry:benzoic_run_add", args=[calibration.pk]))
    assert "saving it suspends" in form.live(rise_c="2.76", final_c="25", **BENZOIC)
    assert "saving it suspends" not in form.live(rise_c="2.7777", final_c="25", **BENZOIC)


def parr_file():
    return ROW.replace("03/04/26 09:15", f"{ago(3):%m/%d/%y} 09:15").encode()


def test_a_parr_file_fills_in_the_run_but_never_guesses_fuse_and_acid(fuel_form):
    assert "does not say what its fuse and acid" in fuel_form.upload(parr_file(), "D-7.det.finl.csv")
    held = fuel_form.held()
    assert held["fired_at"] == days.show_moment(ago(3, 9, 15))
    filled = ("sample_g", "rise_c", "final_c", "instrument_j_c", "titrant_ml", "fuse_g", "wire_mm")
    assert [held.get(name) or "" for name in filled] == ["0.652", "2.985", "27.735", "10048.3", "", "", ""]


def test_importing_a_parr_file_twice_makes_no_second_run(fuel_form, supervisor, calibration, test):
    equipment.set_file_units(supervisor, calibration.calorimeter, {"file_fuse_unit": "g", "file_acid_unit": "ml"})
    for name in ("D-7.det.plim.csv", "D-7.det.finl.csv"):
        form = Form(fuel_form.browser, fuel_form.address)
        form.upload(parr_file(), name)
        form.send(oxygen="gauge", oxygen_gauge_mpa="2.94", wire="", fuse_j_g="17000")
    assert "imported before" in form.errors()["upload"][0]
    (run,) = steps.current(test).results["runs"]
    assert (run["e1_j"], run["e4_j"], run["energy_equivalent_j_c"]) == pytest.approx((42, 255, 10000))


def test_a_spike_in_a_parr_file_stays_with_the_run_as_a_deviation(fuel_form, test):
    fuel_form.upload(parr_file().replace(b"0.652,0,", b"0.652,0.02,"), "D-7.det.finl.csv")
    fuel_form.send(**TYPED)
    assert "bomb.spike_not_entered" in steps.codes(test)


def test_an_adiabatic_calorimeter_takes_two_temperatures(analyst, supervisor, as_user, calibration):
    adiabatic = steps.new_calibration(supervisor, "adiabatic", "Second")
    form = Form(as_user(analyst), reverse("calorimetry:benzoic_run_add", args=[calibration.pk]))
    form.send(calibration=adiabatic.pk, redraw="", **BENZOIC)
    form.send(initial_c="22", final_c="25", bomb_water_g="1.05")
    assert adiabatic.runs.get().results["energy_equivalent_j_c"] == pytest.approx(steps.BENZOIC_J / 3)


@pytest.mark.parametrize("junk", ["", "x", "-1", "0", "1e14", "\0", "9" * 5000])
def test_no_field_can_crash_the_form(benzoic_form, fuel_form, junk):
    benzoic_form.upload(log_file(3, interval_s=60))
    for form, good in ((benzoic_form, BENZOIC), (fuel_form, FUEL)):
        for name in [*form.response.context["form"].fields, "read_time_unit_s", "read_header_row", "read_encoding"]:
            assert 'id="suggestion"' in form.live(**good | {name: junk}), name
