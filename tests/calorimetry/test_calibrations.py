from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from calorimetry.models import Calibration, ReferenceLot, Run
from calorimetry.services import calibrations, equipment, runs
from calorimetry.standing import Life
from certificates import services as certificates
from lab import history
from lab.errors import Refused, Stale
from lab.models import Lab
from tests.calorimetry import steps
from tests.calorimetry.steps import PARTS, ago, at, benzoic, fuel, gross, new_calibration, series
from tests.steps import PASSWORD, pages_of, pdf_of


def life(calibration):
    return Life.of(Calibration.objects.get(pk=calibration.pk))


def test_the_page_says_what_the_series_still_lacks(analyst, supervisor, as_user):
    calibration = new_calibration(supervisor)
    benzoic(analyst, calibration, 10000, ago(2))
    benzoic(analyst, calibration, 10050, ago(1))
    page = as_user(analyst).get(calibration.get_absolute_url()).text
    assert "Six are needed. Still missing: 4." in page
    assert "must span three days. Still missing: 1." in page
    assert "It is over the limit." in page
    with pytest.raises(Refused, match="not waiting"):
        calibrations.approve(supervisor, calibration, PASSWORD)


def test_days_turn_in_the_labs_time_zone(analyst, supervisor):
    Lab.objects.update(time_zone="Asia/Tehran")
    calibration = new_calibration(supervisor)
    for days, hour in [(3, 8), (3, 9), (3, 10), (2, 8), (2, 9), (2, 21)]:  # 21:00 UTC is the next day there
        benzoic(analyst, calibration, 10000, ago(days, hour))
    assert calibrations.approve(supervisor, calibration, PASSWORD).approved_at


def test_approval_needs_another_supervisor_a_password_and_a_current_page(analyst, supervisor, new_user):
    seen = series(analyst, new_calibration(supervisor))
    with pytest.raises(PermissionDenied):
        calibrations.approve(analyst, seen, PASSWORD)
    with pytest.raises(Refused, match="not your password"):
        calibrations.approve(supervisor, seen, "wrong")
    benzoic(supervisor, seen, 10000, ago(9))
    with pytest.raises(Refused, match="another supervisor"):
        calibrations.approve(supervisor, seen, PASSWORD)
    with pytest.raises(Stale):
        calibrations.approve(new_user("supervisor", "second"), seen, PASSWORD, seen.version)


def test_deviations_must_be_acknowledged_and_they_print(analyst, supervisor):
    calibration = series(analyst, new_calibration(supervisor), room_c="28")
    with pytest.raises(Refused, match="Acknowledge"):
        calibrations.approve(supervisor, calibration, PASSWORD)
    calibrations.approve(supervisor, calibration, PASSWORD, acknowledged=True)
    (page,) = pages_of(pdf_of(certificates.latest(calibration)))
    for text in ("Calibration record", "10000.0", "0.028", "9996.0", "BA-1", "The room, at 28 °C", "The Supervisor"):
        assert text in page


def test_checks_roll_w_forward_and_a_new_revision_shows_it(analyst, supervisor, calibration):
    benzoic(analyst, calibration, 10010, ago(9))  # in place of 9998
    assert life(calibration).shown_w == "10002.0"
    first = certificates.latest(calibration)
    second = calibrations.reissue(supervisor, calibration, PASSWORD, "Monthly", language="fa")
    assert second.replaces == first
    assert [c.snapshot["sections"][0]["figures"][0]["value"] for c in (first, second)] == ["10000.0", "10002.0"]


def test_a_failing_check_suspends_and_the_page_shows_the_way_out(analyst, supervisor, calibration, test, as_user):
    failed = benzoic(analyst, calibration, 10060, ago(9))
    assert "There are three ways out" in as_user(analyst).get(calibration.get_absolute_url()).text
    assert "Suspended" in as_user(analyst).get("/").text
    with pytest.raises(PermissionDenied):
        runs.exclude(analyst, failed, "Spilt")
    with pytest.raises(Refused, match="Give a reason"):
        runs.exclude(supervisor, failed, " ")
    with at(ago(9, 11)):
        runs.exclude(supervisor, failed, "Spilt")
    assert "one passing benzoic acid check" in as_user(analyst).get(calibration.get_absolute_url()).text
    with pytest.raises(Refused, match="was suspended"):
        fuel(analyst, test, calibration, ago(9, 12))
    benzoic(analyst, calibration, 9998, ago(9, 13))
    fuel(analyst, test, calibration, ago(9, 14))
    assert gross(test) == "46.000"
    assert [event.action for event in history.of(calibration)[:2]] == ["calibration_resumed", "calibration_suspended"]
    assert "Spilt" in as_user(analyst).get(calibration.get_absolute_url()).text


def test_a_run_entered_after_the_approval_cannot_undo_it(analyst, calibration):
    benzoic(analyst, calibration, 10060, ago(10, 11), entered_at=ago(5))
    assert (life(calibration).approved.mean_j_c, life(calibration).now.status) == (pytest.approx(10000), "suspended")


def test_a_sooty_benzoic_run_is_kept_and_not_counted(analyst, calibration):
    assert benzoic(analyst, calibration, 10500, ago(9), soot=True).is_rejected
    assert life(calibration).shown_w == "10000.0"


def test_the_signed_series_cannot_be_corrected(supervisor, calibration):
    run = Run.objects.first()
    with pytest.raises(Refused, match="signed series"):
        runs.correct(supervisor, run, {"entry": run.entry | {"benzoic_g": "1.06"}}, "Misread")


@pytest.mark.parametrize(("part", "ended"), [("bomb", 2), ("bucket", 1), ("calorimeter", 3)])
def test_a_part_change_ends_every_calibration_with_that_part(analyst, calibration, part, ended):
    for other in ({"bucket": "K2"}, {"bomb": "B2", "bucket": "K3"}):
        calibrations.start(analyst, Calibration(calorimeter=calibration.calorimeter), PARTS | other)
    successor = calibrations.change_part(analyst, calibration, part, "Replaced")
    assert Calibration.objects.exclude(ended_at=None).count() == ended
    assert Calibration.objects.filter(ended_at=None).count() == 3
    assert (successor.bomb, successor.bucket, life(successor).now.status) == ("B1", "K1", "building")


def test_runs_fall_on_their_own_side_of_a_part_change(analyst, calibration, test):
    with at(ago(5)):
        successor = calibrations.change_part(analyst, calibration, "bomb", "New valve")
    with pytest.raises(Refused, match="had ended"):
        fuel(analyst, test, calibration, ago(4))
    with pytest.raises(Refused, match="ended at"):
        benzoic(analyst, calibration, 10000, ago(4))
    with pytest.raises(Refused, match="one before it"):
        benzoic(analyst, successor, 10000, ago(6), entered_at=timezone.now())
    fuel(analyst, test, calibration, ago(6))
    assert gross(test) == "46.000"


def test_one_bomb_and_bucket_have_one_live_calibration(analyst, calibration):
    with pytest.raises(Refused, match="already have"):
        calibrations.start(analyst, Calibration(calorimeter=calibration.calorimeter), PARTS | {"bomb": "b۱"})


def test_a_lot_keeps_its_value_once_used_and_a_value_in_calories_is_refused(supervisor, calibration):
    with pytest.raises(Refused, match="Runs rest on"):
        equipment.save_lot(supervisor, ReferenceLot.objects.get(), {"certified_j_g": Decimal(26434)})
    with pytest.raises(Refused, match="Check the value and its unit"):
        equipment.save_lot(supervisor, ReferenceLot(), {"name": "BA-2", "certified_j_g": Decimal(6318)})


@pytest.mark.parametrize(
    ("rise_c", "verdict"), [("2.8700", "Within repeatability"), ("2.8800", "Beyond repeatability")]
)
def test_isooctane_is_held_against_its_certified_value(analyst, supervisor, calibration, as_user, rise_c, verdict):
    values = {"substance": "isooctane", "name": "IO", "certified_j_g": Decimal(47788)}
    lot = equipment.save_lot(supervisor, ReferenceLot(), values)
    typed = steps.PLAIN | {"sample_g": "0.6", "rise_c": rise_c}  # 47.833, 48.000
    runs.record(analyst, Run(kind="isooctane", calibration=calibration, lot=lot, fired_at=ago(8), entry=typed))
    assert verdict in as_user(analyst).get(calibration.get_absolute_url()).text
