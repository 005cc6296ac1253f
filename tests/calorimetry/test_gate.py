"""Which W and tape value a fuel run takes, keeps and loses."""

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from calorimetry.models import Run, TapeRoll
from calorimetry.services import calibrations, equipment, runs
from certificates import services as certificates
from lab.errors import Refused
from lab.models import Instrument
from lab.services import calculation, entry, instruments
from standards.findings import Refusal
from tests.calorimetry import steps
from tests.calorimetry.steps import ago, benzoic, bomb_test, codes, current, fuel, gross, measured_roll, tape
from tests.steps import PASSWORD, approved


def test_without_an_approved_series_a_fuel_or_tape_run_is_refused(analyst, supervisor, test):
    waiting = steps.series(analyst, steps.new_calibration(supervisor))
    with pytest.raises(Refused, match="no valid W yet"):
        fuel(analyst, test, waiting)
    with pytest.raises(Refused, match="no valid W yet"):
        measured_roll(analyst, waiting)
    assert set(Run.objects.values_list("kind", flat=True)) == {"benzoic"}


def test_w_counts_from_the_minute_of_approval(analyst, supervisor, test):
    calibration = calibrations.approve(supervisor, steps.series(analyst, steps.new_calibration(supervisor)), PASSWORD)
    with pytest.raises(Refused, match="counts from its approval"):
        fuel(analyst, test, calibration, ago(1))
    fuel(analyst, test, calibration, timezone.now())
    assert gross(test) == "46.000"


def test_a_run_entered_late_takes_the_w_of_its_time_and_later_checks_never_move_it(analyst, calibration, test):
    first_six = sorted(Run.objects.values_list("pk", flat=True))
    benzoic(analyst, calibration, 10016, ago(7))  # W becomes 10 003
    early, late = fuel(analyst, test, calibration, ago(8)), fuel(analyst, test, calibration, ago(6))
    benzoic(analyst, calibration, 10020, ago(5))
    benzoic(analyst, calibration, 10010, ago(9), entered_at=timezone.now())
    assert [run["reported"]["energy_equivalent_j_c"] for run in current(test).results["runs"]] == ["10000.0", "10003.0"]
    assert Run.objects.get(pk=early.pk).basis["calibration_runs"] == first_six
    assert runs.correct(analyst, late, {"entry": late.entry | {"room_c": "24"}}).basis["valid_from"] == str(
        ago(7).date()
    )
    assert current(test).results["runs"][1]["reported"]["energy_equivalent_j_c"] == "10003.0"


def test_nobody_brings_a_w_of_their_own(analyst, calibration, test):
    with pytest.raises(Refusal, match="not_entered"):
        fuel(analyst, test, calibration, energy_equivalent_j_c="9000")


def test_a_failing_check_entered_late_returns_the_test_with_a_deviation(analyst, calibration, test):
    fuel(analyst, test, calibration, ago(8))
    entry.submit(analyst, test)
    benzoic(analyst, calibration, 10060, ago(9), entered_at=timezone.now())
    assert (current(test).state, gross(test), codes(test)) == ("open", "46.000", ["bomb.calibration_lapsed"])


def test_correcting_a_check_moves_the_results_that_rest_on_it(analyst, supervisor, calibration, test):
    check = benzoic(analyst, calibration, 10016, ago(9))
    fuel(analyst, test, calibration)
    assert gross(test) == "46.014"
    values = {"entry": check.entry | {"rise_c": f"{steps.BENZOIC_J / 9998:.10f}"}}
    with pytest.raises(PermissionDenied):
        runs.correct(analyst, check, values, "Misread")
    with pytest.raises(Refused, match="Give a reason"):
        runs.correct(supervisor, check, values)
    runs.correct(supervisor, check, values, "Misread")
    assert gross(test) == "46.000"


def test_excluding_a_run_behind_an_approved_result_lists_it(analyst, supervisor, calibration, test):
    fuel(analyst, test, calibration)
    approved(supervisor, entry.submit(analyst, test))
    runs.exclude(supervisor, Run.objects.first(), "Wrong pellet")
    assert (current(test).changed_basis, gross(test)) == ("cause.calibration_changed", "46.000")


def test_the_third_day_of_fuel_runs_without_a_check_is_a_deviation(analyst, customer, calibration, as_user):
    tests = [bomb_test(analyst, customer) for _ in range(4)]
    for test, fired_at in zip(tests, [ago(9), ago(7), ago(7, 15), ago(4)], strict=True):
        fuel(analyst, test, calibration, fired_at)
    assert [codes(test) for test in tests] == [[], [], [], ["bomb.check_overdue"]]
    assert "Check due" in as_user(analyst).get("/").text
    benzoic(analyst, calibration, 10000, ago(4, 8), entered_at=timezone.now())
    assert codes(tests[3]) == []
    assert "Check due" not in as_user(analyst).get("/").text


def test_an_overdue_instrument_is_a_deviation_even_once_recalibrated(analyst, supervisor, calibration, test):
    values = {"kind": "balance", "name": "Balance", "serial_number": "7", "due_on": ago(9).date()}
    balance = instruments.save_instrument(supervisor, Instrument(), values)
    fuel(analyst, test, calibration, ago(9, 15), balance=balance)
    assert codes(test) == []
    run = fuel(analyst, test, calibration, ago(8), balance=balance)
    instruments.save_instrument(supervisor, balance, {"due_on": ago(-300).date()})
    runs.correct(analyst, run, {"entry": run.entry | {"room_c": "24"}})
    assert codes(test) == ["bomb.instrument_overdue.of_run"]


def test_conditions_are_held_against_the_calibrations(analyst, calibration, test):
    fuel(analyst, test, calibration, oxygen_mpa="3.2", final_c="25.6")
    assert codes(test) == ["bomb.oxygen_differs", "bomb.mean_temperature_differs"]


def test_tape_needs_a_roll_with_three_runs(analyst, calibration, test):
    roll = equipment.save_roll(analyst, TapeRoll(), {"name": "New"})
    with pytest.raises(Refused, match="Choose the roll"):
        fuel(analyst, test, calibration, tape_g="0.024")
    for _ in range(3):
        with pytest.raises(Refused, match="has no value"):
            fuel(analyst, test, calibration, roll=roll, tape_g="0.024")
        tape(analyst, calibration, roll, 25000)
    fuel(analyst, test, calibration, roll=roll, tape_g="0.024")
    assert gross(test) == "45.000"  # 600 J less, of 27 600
    tape(analyst, calibration, roll, 25200)
    assert gross(test) == "44.998"


@pytest.mark.parametrize("withdrawn", ["calibration", "roll", "the roll's calibration"])
def test_a_withdrawal_lists_and_reaches_every_result(analyst, supervisor, customer, calibration, as_user, withdrawn):
    other = steps.approved_calibration(analyst, supervisor, name="Other")
    roll = measured_roll(analyst, other)
    unrelated, *resting = (bomb_test(analyst, customer) for _ in range(4))
    fuel(analyst, unrelated, steps.approved_calibration(analyst, supervisor, name="Third"))
    for test in resting:
        fuel(analyst, test, calibration, roll=roll, tape_g="0.024")
    entry.submit(analyst, resting[1])
    approved(supervisor, entry.submit(analyst, resting[2]))
    record = {"calibration": calibration, "roll": roll}.get(withdrawn, other)
    record.refresh_from_db()
    browser, address = as_user(supervisor), record.get_absolute_url() + "withdraw/"
    before = browser.get(address).text
    after = browser.post(address, {"reason": "Faulty", "version": record.version}, follow=True).text
    for page in (before, after):
        assert [test.item.number in page for test in (unrelated, *resting)] == [False, True, True, True]
    assert [(current(t).state, gross(t), bool(current(t).changed_basis)) for t in (unrelated, *resting)] == [
        ("open", "46.000", False),
        ("open", None, False),
        ("open", None, True),
        ("approved", "45.000", True),
    ]
    with pytest.raises(Refusal, match="no_accepted_run"):
        entry.submit(analyst, resting[0])
    assert all(browser.get(run.get_absolute_url()).status_code == 200 for run in Run.objects.exclude(kind="benzoic"))


def test_a_withdrawn_calibration_loses_its_record_and_takes_no_runs(analyst, supervisor, calibration, test):
    calibrations.withdraw(supervisor, calibration, "Faulty thermometer")
    assert certificates.latest(calibration).status == "withdrawn"
    with pytest.raises(Refused, match="was withdrawn"):
        fuel(analyst, test, calibration)


def test_an_excluded_run_ties_the_test_to_nothing(analyst, supervisor, calibration, test):
    roll = measured_roll(analyst, calibration)
    runs.exclude(analyst, fuel(analyst, test, calibration, roll=roll, tape_g="0.024"), "Leaked")
    fuel(analyst, test, calibration)
    approved(supervisor, entry.submit(analyst, test))
    equipment.withdraw_roll(supervisor, roll, "Damp")
    assert not current(test).changed_basis
    assert not calculation.is_outdated(current(test))


def test_a_mistyped_tape_run_is_a_deviation_on_it_and_on_the_fuels_that_rest_on_it(analyst, calibration, test):
    roll = measured_roll(analyst, calibration)
    fuel(analyst, test, calibration, roll=roll, tape_g="0.02", rise_c=2.81)
    assert codes(test) == []
    assert "bomb.unlikely_tape_heat" in [
        finding["code"] for finding in tape(analyst, calibration, roll, 60_000).findings
    ]
    assert "bomb.tape_runs_scatter" in codes(test)


def test_a_corrected_check_is_not_held_against_its_own_slip(analyst, supervisor, calibration):
    check = benzoic(analyst, calibration, 10000, ago(7), oxygen_mpa="2.04")
    corrected = runs.correct(supervisor, check, {"entry": check.entry | {"oxygen_mpa": "3.04"}}, "Mistyped")
    assert corrected.findings == []
