"""The bomb test on a sample, from its runs to its certificate."""

import json

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from calorimetry.models import Run
from calorimetry.services import runs
from lab.errors import Refused, Stale
from lab.services import entry, review
from standards.findings import Refusal
from tests.calorimetry import steps
from tests.calorimetry.steps import ago, bomb_test, codes, current, fuel, gross
from tests.steps import approved, pages_of, pdf_of, submitted


def test_rejected_and_excluded_runs_stay_out_of_the_mean_and_print(analyst, supervisor, calibration, test):
    fuel(analyst, test, calibration)
    fuel(analyst, test, calibration, rise_c=2.5, soot=True)
    fuel(analyst, test, calibration, rise_c=2.5, oxygen_mpa="4.2")
    runs.exclude(analyst, fuel(analyst, test, calibration, rise_c=2.6), "<b>Spilt</b>")
    fuel(analyst, test, calibration, rise_c=2.7624, instrument_j_c="10012")
    assert current(test).tested_on == ago(8).date()
    approved(supervisor, entry.submit(analyst, test))
    (page,) = pages_of(pdf_of(test.item.certificates.get()))
    for text in (
        *("46.020", "43.156", "ASTM D4809", "CAL · 1", "10000.0 J/°C", str(ago(10).date()), "10012 J/°C"),
        *("Run 2: Unburned carbon", "Run 3: Do not", "<b>Spilt</b>", "agree within the repeatability"),
    ):
        assert text in page


@pytest.mark.parametrize("language", ["en", "fa"])
def test_the_annex_has_the_runs_and_traces(analyst, supervisor, customer, language):
    calibration = steps.approved_calibration(analyst, supervisor, "isoperibol")
    test = bomb_test(analyst, customer, language=language)
    fuel(analyst, test, calibration)
    fuel(analyst, test, calibration, fired_min="7.5", final_from_min="20")
    test = approved(supervisor, entry.submit(analyst, entry.enter(analyst, test, {"annex": True})))
    first, annex = pages_of(pdf_of(test.item.certificates.get()))
    assert gross(test) in first
    assert "a = 8.00" in annex
    assert "c = 20.00" in annex
    assert test.method.calculate(json.loads(json.dumps(test.inputs))).values == test.results


def test_sulfur_in_mg_kg_and_a_later_change_reach_the_result(analyst, calibration, test):
    fuel(analyst, test, calibration)
    entry.enter(analyst, test, {"sulfur_mg_kg": "20000"})
    assert gross(test) == "45.882"  # 46 − 0.0586 × 2


def test_findings_from_the_sample(analyst, customer, calibration):
    test = bomb_test(analyst, customer, product="Biodiesel")
    fuel(analyst, test, calibration)
    entry.enter(analyst, test, {"hydrogen_pct": None})
    assert codes(test) == ["bomb.no_hydrogen", "bomb.outside_scope"]
    assert [figure.key for figure in current(test).figures] == ["gross_mj_kg"]


def test_a_low_boiling_point_without_tape_is_a_deviation(analyst, customer, calibration):
    test = bomb_test(analyst, customer, "vapour-pressure")
    fuel(analyst, test, calibration)
    entry.enter(analyst, test.item.tests.get(method_key="vapour-pressure"), {"distillation_ibp_f": "302"})
    assert [f.values for f in current(test).deviations] == [{"boiling": "150"}]


@pytest.mark.parametrize(("rise_c", "told"), [(2.76, True), (2.75, False)])
def test_the_reviewer_is_told_when_the_estimate_is_far_off(
    analyst, supervisor, customer, calibration, as_user, rise_c, told
):
    test = bomb_test(analyst, customer, "heat-estimate")
    submitted(analyst, test.item)  # 45.59 gross and 42.78 net
    entry.enter(analyst, test, {"hydrogen_pct": "14"})
    fuel(analyst, test, calibration, rise_c=rise_c)  # 46.00 or 45.83 gross
    entry.submit(analyst, test)
    assert ("More than 0.35 MJ/kg is unusual" in as_user(supervisor).get("/review/").text) == told
    assert codes(test) == []


def test_a_submitted_tests_runs_are_locked(analyst, calibration, test):
    run = fuel(analyst, test, calibration)
    entry.submit(analyst, test)
    for change in (
        lambda: fuel(analyst, test, calibration),
        lambda: runs.correct(analyst, run, {"entry": run.entry | {"sample_g": "0.5"}}),
        lambda: runs.exclude(analyst, run, "No"),
    ):
        with pytest.raises(Refused, match="locked"):
            change()


def test_whoever_entered_a_run_cannot_approve_the_test(analyst, supervisor, calibration, test):
    fuel(supervisor, test, calibration)
    with pytest.raises(Refused, match="another supervisor"):
        approved(supervisor, entry.submit(analyst, test))


def test_a_second_tab_is_told_of_the_conflict(analyst, calibration, test):
    run = fuel(analyst, test, calibration)
    runs.correct(analyst, run, {"entry": run.entry | {"sample_g": "0.61"}}, version=1)
    with pytest.raises(Stale):
        runs.correct(analyst, run, {"entry": run.entry | {"sample_g": "0.62"}}, version=1)


@pytest.mark.parametrize(("days", "message"), [(-1, "in the future"), (21, "before the sample was received")])
def test_an_impossible_firing_time_is_refused(analyst, calibration, test, days, message):
    with pytest.raises(Refused, match=message):
        fuel(analyst, test, calibration, ago(days))


def test_a_retest_corrects_its_own_copy_of_a_run(analyst, supervisor, calibration, test):
    original = fuel(analyst, test, calibration)
    retest = review.withdraw(supervisor, approved(supervisor, entry.submit(analyst, test)), "Mass misread")
    copied = Run.objects.get(test=retest)
    runs.correct(analyst, copied, {"entry": copied.entry | {"sample_g": "0.625"}})
    assert (gross(test), gross(retest)) == ("46.000", "44.160")
    assert Run.objects.get(pk=original.pk).entry["sample_g"] == "0.6"


def test_runs_as_json_are_added_or_corrected_through_the_gate(analyst, calibration, test):
    run = steps.PLAIN | {"calibration_id": calibration.pk, "fired_at": ago(8).isoformat(), "sample_g": 0.6}
    for rise_c, expected in [(2.76, "46.000"), (2.76, "46.000"), (2.7, "45.000")]:
        entry.enter(analyst, test, {"runs": [run | {"rise_c": rise_c}]})
        assert (gross(test), Run.objects.filter(test=test).count()) == (expected, 1)
    for changes, field in [
        ({"fired_at": ago(11).isoformat()}, "runs[0].calibration_id"),
        ({"calibration_id": 10**14}, "runs[0].calibration_id"),
        ({"fired_at": None}, "runs[0].fired_at"),
        ({"fired_at": ago(8).date().isoformat()}, "runs[0].fired_at"),
        ({"oxygen_mpa": None}, "runs[0].oxygen_mpa"),
        ({"tape_j_g": 25000}, "runs[0].tape_j_g"),
        ({"sample_g": "x"}, "runs[0].sample_g"),
    ]:
        with pytest.raises((Refusal, Refused)) as raised:
            entry.enter(analyst, test, {"runs": [run | {"rise_c": 2.7} | changes]})
        assert raised.value.field == field
    with pytest.raises(Refusal, match="not_entered"):
        entry.enter(analyst, test, {"energy_equivalent_j_c": 9000})


def test_pages_cost_no_more_queries_as_the_records_grow(analyst, supervisor, customer, calibration, test, as_user):
    browser, roll = as_user(supervisor), steps.measured_roll(analyst, calibration)
    fuel(analyst, test, calibration, roll=roll, tape_g="0.024")

    def counts():
        found = []
        for address in ("/calorimetry/", calibration.get_absolute_url(), roll.get_absolute_url()):
            browser.get(address)
            with CaptureQueriesContext(connection) as queries:
                browser.get(address)
            found.append(len(queries))
        return found

    before = counts()
    steps.measured_roll(analyst, calibration, "T-2")
    steps.benzoic(analyst, calibration, 10000, ago(7))
    steps.tape(analyst, calibration, roll, 25000)
    fuel(analyst, bomb_test(analyst, customer), calibration, roll=roll, tape_g="0.024")
    assert counts() == before


def test_two_runs_of_one_minute_do_not_overwrite_each_other(analyst, calibration, test):
    run = steps.PLAIN | {"calibration_id": calibration.pk, "fired_at": ago(8).isoformat(), "sample_g": 0.6}
    with pytest.raises(Refused, match="at the same time"):
        entry.enter(analyst, test, {"runs": [run | {"rise_c": 2.76}, run | {"rise_c": 2.78}]})


def test_an_excluded_run_does_not_date_the_test(analyst, calibration, test):
    fuel(analyst, test, calibration)
    runs.exclude(analyst, fuel(analyst, test, calibration, ago(7)), "Spilled")
    assert current(test).tested_on == ago(8).date()
