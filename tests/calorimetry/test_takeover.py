"""A lab arrives with a calibrated calorimeter."""

from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from calorimetry.models import Calibration, Run
from calorimetry.services import calibrations, takeover
from calorimetry.standing import Life
from certificates import services as certificates
from lab import days
from lab.errors import Refused
from lab.services import entry
from standards.findings import Refusal
from tests.calorimetry import steps
from tests.calorimetry.steps import ago, at, benzoic, codes, current, fuel, gross
from tests.calorimetry.test_run_form import BENZOIC, Form
from tests.steps import PASSWORD, approved, pages_of, pdf_of

STATED = {"energy_equivalent_j_c": Decimal(10000), "run_count": 6, "rsd_pct": Decimal("0.03")}
STATED |= {"oxygen_mpa": Decimal("3.04"), "rise_c": Decimal("2.78"), "mean_c": Decimal("23.6")}
STATED |= {"bucket_water_g": Decimal(2000)}


def take_over(user, calibration, acknowledged=False, **changes):
    stated = STATED | {"determined_on": ago(40).date()} | changes
    with at(ago(10)):
        return takeover.existing_w(user, calibration, PASSWORD, stated, "Logbook 4, p. 17", acknowledged=acknowledged)


def life(calibration):
    return Life.of(Calibration.objects.get(pk=calibration.pk))


@pytest.fixture
def fresh(supervisor):
    return steps.new_calibration(supervisor)


def test_an_existing_w_serves_fuel_runs_and_the_certificate_says_so(analyst, supervisor, fresh, test, as_user):
    calibration = take_over(supervisor, fresh)
    with pytest.raises(Refused, match="counts from its approval"):
        fuel(analyst, test, calibration, ago(11))
    run = fuel(analyst, test, calibration, bucket_water_g="2001")
    assert (gross(test), codes(test)) == ("46.000", ["bomb.bucket_water_differs"])
    approved(supervisor, entry.submit(analyst, test))
    (page,) = pages_of(pdf_of(test.item.certificates.get()))
    for text in ("existing value of", str(ago(40).date()), "Logbook 4, p. 17"):
        assert text in " ".join(page.split())
    (record,) = pages_of(pdf_of(certificates.latest(calibration)))
    for text in ("10000.0", "0.030", "as taken over", "The Supervisor"):
        assert text in record
    assert all(as_user(analyst).get(each.get_absolute_url()).status_code == 200 for each in (run, calibration))


def test_checks_replace_an_existing_w_one_sixth_at_a_time(analyst, supervisor, customer, fresh):
    calibration = take_over(supervisor, fresh)
    said = []
    for i in range(6):
        benzoic(analyst, calibration, 10012, ago(9 - i))
        assert life(calibration).shown_w == f"{10002 + 2 * i}.0"
        if i in (4, 5):
            test = steps.bomb_test(analyst, customer)
            fuel(analyst, test, calibration, ago(9 - i, 12))
            said.append(current(test).inputs["runs"][0].get("w_origin"))
    assert said == ["existing_w", None]


@pytest.mark.parametrize(("rsd_pct", "status"), [("0.03", "valid"), ("0.09", "suspended")])
def test_the_scatter_behind_it_counts_against_a_check(analyst, supervisor, fresh, rsd_pct, status):
    # A check 0.2 % off gives 0.082 % among five equal runs: with the stated scatter, 0.086 % or 0.116 %.
    benzoic(analyst, take_over(supervisor, fresh, rsd_pct=Decimal(rsd_pct)), 10020, ago(9))
    assert life(fresh).now.status == status


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"run_count": 5}, "run_count"),
        ({"rsd_pct": Decimal("0.11")}, "rsd_pct"),
        ({"determined_on": ago(2).date()}, "determined_on"),
        ({"oxygen_mpa": None}, "oxygen_mpa"),
        ({"oxygen_mpa": Decimal(30)}, "oxygen_mpa"),
        ({"mean_c": Decimal(79)}, "mean_c"),
        ({"energy_equivalent_j_c": Decimal(0)}, "energy_equivalent_j_c"),
        ({"energy_equivalent_j_c": Decimal(2402)}, "acknowledged"),
        ({"bucket_water_g": None}, "acknowledged"),
    ],
)
def test_an_existing_w_is_held_to_the_methods_limits(supervisor, fresh, changes, field):
    with pytest.raises((Refused, Refusal)) as raised:
        take_over(supervisor, fresh, **changes)
    assert (raised.value.field, life(fresh).now.status) == (field, "building")


def test_only_a_supervisor_signs_and_only_once_and_not_across_a_part_change(analyst, supervisor, fresh):
    with pytest.raises(PermissionDenied):
        take_over(analyst, fresh)
    with pytest.raises(Refused, match="not your password"):
        takeover.existing_w(supervisor, fresh, "wrong", STATED, "Logbook")
    take_over(supervisor, fresh, acknowledged=True, bucket_water_g=None)
    assert "was not recorded" in certificates.latest(fresh).snapshot["sections"][0]["findings"][0]["text"]
    with pytest.raises(Refused, match="has not begun"):
        take_over(supervisor, fresh)
    with at(ago(10)):
        successor = calibrations.change_part(analyst, fresh, "bomb", "New valve")
    with pytest.raises(Refused, match="A part was changed"):
        take_over(supervisor, successor)


def test_the_page_takes_calories_and_psi_and_keeps_the_copy_through_a_refusal(supervisor, fresh, as_user):
    browser, address = as_user(supervisor), reverse("calorimetry:existing_w", args=[fresh.pk])
    typed = {"version": fresh.version, "w": "2402.115", "w_unit": "energy_equivalent_j_c", "run_count": "10"}
    typed |= {"determined_on": str(ago(40).date()), "rsd_pct": "0.04", "oxygen": "gauge_psi", "pressure": "435"}
    typed |= {"rise_c": "2.9", "mean_c": "27.9", "bucket_water_g": "2000", "record": "<b>Report 7</b>"}
    typed |= {"language": "en", "password": PASSWORD}
    refused = browser.post(address, typed | {"copy": SimpleUploadedFile("scan.pdf", b"%PDF scan")})
    assert "Was it read in cal/°C?" in refused.text
    typed |= {"w_unit": "energy_equivalent_cal_c", "kept": refused.context["form"]["kept"].value()}
    page = browser.post(address, typed, follow=True).text
    assert ("10057.2" in page, "3.10 ± 0.1 MPa" in page, "<b>Report" in page) == (True, True, False)
    assert browser.get(reverse("calorimetry:origin_file", args=[fresh.pk])).content == b"%PDF scan"


def test_a_past_series_needs_no_traces_and_the_certificate_says_so(analyst, supervisor, test, as_user):
    calibration = steps.new_calibration(supervisor, "isoperibol")
    address = reverse("calorimetry:past_series", args=[calibration.pk])
    as_user(supervisor).post(address, {"version": calibration.version, "record": "Logbook 2"})
    browser, address = as_user(analyst), reverse("calorimetry:benzoic_run_add", args=[calibration.pk])
    typed = BENZOIC | {"rise_c": "2.77767", "final_c": "25", "bomb_water_g": "1.05"}
    for i in range(6):
        fired_at = days.show_moment(ago(400 - i))
        Form(browser, address).send(fired_at=fired_at, bucket_water_g="2000", room_c="24", **typed)
    calibration = calibrations.approve(supervisor, calibration, PASSWORD)
    assert life(calibration).shown_w == "10000.0"
    assert "10000.0" in browser.get(Run.objects.first().get_absolute_url()).text
    assert "pasted" in Form(browser, address).held()
    fuel(analyst, test, calibration, timezone.now())
    (used,) = test.method.details(current(test).inputs, current(test).results)["calibrations"]
    assert ("series entered from the laboratory's earlier records" in used["origin"], used["record"]) == (
        True,
        "Logbook 2",
    )
