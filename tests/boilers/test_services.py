from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from boilers import entries
from boilers.models import Boiler
from boilers.services import readings, setup
from boilers.services.boilers import register_test, save_boiler
from lab import cases, history, history_wording
from lab.calculators import CALCULATORS
from lab.errors import Refused, Stale
from lab.models import Client, Instrument, Test
from lab.services import clients, entry, requests, review
from lab.services.instruments import save_instrument
from lab.wording import word
from standards.findings import Refusal
from tests.boilers.steps import GAS_CASE, RATE, SET, codes, current, new_test, sets_of, with_gas_case
from tests.steps import approved, new_sample, submitted

NEW = "bbbbbbbb"


def test_typed_sets_give_the_worked_case(gas_test):
    assert gas_test.results["reported"] == {"rates": [{"net_efficiency_pct": "93.5", "gross_efficiency_pct": "84.1"}]}
    assert (codes(gas_test), gas_test.tested_on) == ([], timezone.localdate())


def test_the_stored_inputs_alone_give_the_stored_result(gas_test):
    stored = current(gas_test)
    assert stored.method.calculate(stored.inputs).values == stored.results


def test_a_condensing_boiler_is_refused(analyst, customer):
    with pytest.raises(Refusal, match="condensing"):
        new_test(analyst, customer, condensing=True)
    assert not Boiler.objects.exists()


def test_another_clients_boiler_is_refused(analyst, blank_test):
    other = clients.save_client(analyst, Client(), {"name": "Other"})
    with pytest.raises(Refused, match="another client"):
        register_test(
            analyst, requests.open_request(analyst, {"client": other}), {"boiler": blank_test.item.specific.boiler}
        )


def test_a_set_sent_twice_is_stored_once(analyst, gas_test):
    first = readings.save_set(analyst, gas_test, RATE, NEW, SET)
    again = readings.save_set(analyst, gas_test, RATE, NEW, SET)
    assert (len(sets_of(gas_test)), again.version) == (7, first.version)


def test_the_second_of_two_corrections_is_told_of_the_first(analyst, gas_test):
    readings.save_set(analyst, gas_test, RATE, "00000000", SET, revision=1)
    with pytest.raises(Refused, match="changed this set"):
        readings.save_set(analyst, gas_test, RATE, "00000000", SET | {"flue_c": "150"}, revision=1)
    assert history.of(gas_test)[0].changes["rates.1.readings.1.flue_c"] == ["151.51", "151.4"]


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"o2_pct": "20.95"}, "readings[0].o2_pct"),
        ({"co2_pct": "13"}, "readings[0].co2_pct"),
        ({"flue_c": "50"}, "readings[0].flue_c"),
        ({"pressure_bar": "9", "feedwater_c": "105", "steam_c": "150"}, "readings.steam_c"),
    ],
)
def test_an_impossible_set_is_refused_and_not_stored(analyst, gas_test, changes, field):
    with pytest.raises(Refusal) as refusal:
        readings.save_set(analyst, gas_test, RATE, NEW, SET | changes)
    assert (refusal.value.field, len(sets_of(gas_test))) == (field, 6)


def test_sets_can_be_taken_before_the_fuel_is_known(analyst, blank_test):
    setup.describe(analyst, blank_test, {"fuel": {"kind": "hard-coal"}})
    setup.save_rate(analyst, blank_test, RATE, {"name": "High"})
    test = readings.save_set(
        analyst, blank_test, RATE, NEW, {"flue_c": "200", "air_c": "20", "o2_pct": "6", "fuel_kg_h": "700"}
    )
    assert (len(sets_of(test)), test.results) == (1, {})
    with pytest.raises(Refusal, match="o2_of_air"):
        readings.save_set(analyst, test, RATE, "cccccccc", SET | {"o2_pct": "21"})
    with pytest.raises(Refusal, match="solid_needs_analysis"):
        entry.submit(analyst, test)


def test_a_set_that_is_struck_out_keeps_its_number_and_does_not_count(analyst, gas_test):
    readings.save_set(analyst, gas_test, RATE, NEW, SET | {"flue_c": "175"})
    with pytest.raises(Refused, match="reason"):
        readings.strike_out(analyst, gas_test, RATE, "00000001", " ")
    unsteady, excluded = readings.strike_out(analyst, gas_test, RATE, "00000001", "Misread").all_findings
    assert (unsteady.values["sets"], excluded.values["sets"]) == ("7 (11:00)", "2")
    readings.restore(analyst, gas_test, RATE, "00000001")
    assert readings.strike_out(analyst, gas_test, RATE, NEW, "Probe slipped").figures[0].value == "93.5"


def test_the_worst_rate_gives_the_verdict_and_findings_name_their_rate(analyst, gas_test):
    setup.save_rate(analyst, gas_test, RATE, {"guarantee": {"efficiency_pct": "84.0", "basis": "gross"}})
    low = {"name": "Low", "air_moisture_kg_kg": "0.0045", "guarantee": {"efficiency_pct": "95", "basis": "net"}}
    setup.save_rate(analyst, gas_test, NEW, low)
    test = readings.save_set(analyst, gas_test, NEW, NEW, SET)
    assert [rate["guarantee"]["verdict"] for rate in test.results["rates"]] == ["met", "not-met"]
    assert (test.results["verdict"], [figure.value for figure in test.figures]) == ("not-met", ["84.1", "93.5"])
    assert word(test.deviations[0]).startswith("[\u2068Low\u2069] At least six")


def test_a_removed_rate_stays_in_the_history(analyst, gas_test):
    assert setup.remove_rate(analyst, gas_test, RATE, "Wrong boiler").results == {}
    emptied, removal = history.of(gas_test)[:2]
    assert (removal.reason, emptied.changes["rates.1.readings.6.flue_c"]) == ("Wrong boiler", ["150.73", None])


def test_flows_take_a_new_unit_only_when_that_is_confirmed(analyst, gas_test):
    with pytest.raises(Refused, match="already entered"):
        setup.describe(analyst, gas_test, {"flow": "fuel_kg_h"})
    setup.describe(analyst, gas_test, {"flow": "fuel_kg_h"}, relabel_flows=True)
    assert (sets_of(gas_test)[0]["fuel_kg_h"], "fuel_m3n_h" in sets_of(gas_test)[0]) == ("313.28", False)


def test_viewers_stale_pages_and_locked_tests_change_nothing(analyst, viewer, gas_test):
    with pytest.raises(PermissionDenied):
        readings.save_set(viewer, gas_test, RATE, NEW, SET)
    with pytest.raises(Stale):
        setup.describe(analyst, gas_test, {"orsat": True}, version=1)
    entry.submit(analyst, gas_test)
    with pytest.raises(Refused, match="locked"):
        readings.save_set(analyst, gas_test, RATE, NEW, SET)
    with pytest.raises(Refused, match="locked"):
        readings.keep_log(analyst, current(gas_test), "log.csv", b"1,2")


def test_a_supervisor_who_took_a_set_may_not_approve(analyst, supervisor, gas_test):
    readings.save_set(supervisor, gas_test, RATE, NEW, SET)
    with pytest.raises(Refused, match="another supervisor"):
        approved(supervisor, entry.submit(analyst, gas_test))


def test_a_retest_starts_from_the_same_readings(analyst, supervisor, gas_test):
    retest = review.withdraw(supervisor, approved(supervisor, entry.submit(analyst, gas_test)), "Wrong guarantee")
    assert retest.results == gas_test.results


def test_a_new_rated_output_returns_a_submitted_test(analyst, gas_test):
    entry.submit(analyst, gas_test)
    save_boiler(analyst, gas_test.item.specific.boiler, {"rated_output_kw": Decimal(10_400)})
    test = current(gas_test)
    assert (test.state, test.changed_basis) == (Test.State.OPEN, "cause.boiler_changed")
    assert test.results["rates"][0]["radiation_kw"] == pytest.approx(19.3613 * 2**0.6, rel=1e-5)


def change_analyser(supervisor, instruments, **values):
    save_instrument(supervisor, Instrument.objects.get(pk=instruments["analyser"]), values)


def test_missing_overdue_coarse_and_unchecked_instruments_are_deviations(analyst, supervisor, gas_test, instruments):
    yesterday = timezone.localdate() - timedelta(days=1)
    change_analyser(supervisor, instruments, due_on=yesterday, error_o2_points=Decimal("0.3"))
    setup.describe(
        analyst, gas_test, {"instruments": instruments | {"flow_meter": None}, "analyser_checked_after": None}
    )
    expected = ["instrument_missing", "instrument_overdue", "not_checked_after", "analyser_too_coarse"]
    assert [finding.code.removeprefix("boiler.") for finding in current(gas_test).deviations] == expected
    assert "fuel_flow_rel_pct" in current(gas_test).results["rates"][0]["uncertainty"]["not_included"]


def test_a_later_calibration_leaves_a_test_alone(analyst, supervisor, gas_test, instruments):
    today = timezone.localdate()
    before = entry.submit(analyst, entry.enter(analyst, gas_test, {}, tested_on=today - timedelta(days=3)))
    change_analyser(supervisor, instruments, calibrated_on=today, error_o2_points=Decimal("0.12"))
    after = current(gas_test)
    assert (after.state, after.method.inputs(after)) == (Test.State.SUBMITTED, before.inputs)


def test_an_instrument_listed_only_after_a_later_calibration_is_a_deviation(
    analyst, supervisor, blank_test, instruments
):
    today = timezone.localdate()
    change_analyser(supervisor, instruments, calibrated_on=today)
    entry.enter(analyst, blank_test, {}, tested_on=today - timedelta(days=3))
    assert codes(with_gas_case(analyst, blank_test, instruments)) == ["boiler.calibrated_later"]


def test_a_new_date_takes_the_calibration_that_covers_it(analyst, supervisor, gas_test, instruments):
    today = timezone.localdate()
    entry.enter(analyst, gas_test, {}, tested_on=today - timedelta(days=3))
    change_analyser(supervisor, instruments, calibrated_on=today, error_o2_points=Decimal("0.3"))
    assert codes(entry.enter(analyst, gas_test, {}, tested_on=today)) == ["boiler.analyser_too_coarse"]


def test_a_retest_takes_up_a_correction_in_the_register(analyst, supervisor, gas_test, instruments):
    test = approved(supervisor, entry.submit(analyst, gas_test))
    change_analyser(supervisor, instruments, serial_number="2")
    review.withdraw(supervisor, test, "Wrong serial number")
    assert test.item.tests.get(state="open").inputs["instruments"]["analyser"]["serial_number"] == "2"


def test_a_corrected_error_limit_lists_an_approved_test(analyst, supervisor, gas_test, instruments):
    approved(supervisor, entry.submit(analyst, gas_test))
    change_analyser(supervisor, instruments, name="Renamed")
    assert current(gas_test).changed_basis == ""
    change_analyser(supervisor, instruments, error_o2_points=Decimal("0.3"))
    assert (current(gas_test).changed_basis, current(gas_test).results) == (
        "cause.boiler_instrument_changed",
        gas_test.results,
    )


@pytest.fixture
def on_oil(analyst, gas_test):
    def cite(source):
        values = {"fuel": {"kind": "oil", "sample_test_id": source.pk}, "flow": "fuel_kg_h"}
        return setup.describe(analyst, gas_test, values, relabel_flows=True)

    return cite


def test_an_estimate_from_a_sample_is_cited_as_a_deviation(analyst, supervisor, customer, on_oil):
    source = submitted(analyst, new_sample(analyst, customer))
    with pytest.raises(Refusal, match="no_such_sample_test"):
        on_oil(source)
    test = on_oil(approved(supervisor, source))
    assert [finding.code for finding in test.deviations] == ["boiler.heat_from_estimate"]
    line = test.method.details(test.inputs, test.results)["fuel_line"]
    assert all(part in line for part in (source.item.number, "ASTM D4868", "42.78 MJ/kg", "45.59 MJ/kg"))


def test_a_bomb_test_gives_its_gross_value_at_constant_pressure_with_a_note(analyst, supervisor, customer, on_oil):
    source = approved(supervisor, submitted(analyst, new_sample(analyst, customer)))
    fired = CALCULATORS["bomb-heat"](cases.load("bomb-heat")[0]["input"])
    Test.objects.filter(pk=source.pk).update(method_key="bomb-heat", results=fired.values)
    test = on_oil(source)
    (rate,) = test.results["rates"]
    # The bomb's worked case: 44.08742 MJ/kg net, and 47.30146 gross at constant pressure against 47.211.
    assert (rate["fuel"]["net_mj_kg"], rate["fuel"]["gross_mj_kg"]) == pytest.approx((44.088, 47.302))
    assert (codes(test), test.deviations) == (["boiler.heat_from_bomb"], [])
    assert rate["uncertainty"]["not_included"] == []


def test_the_history_words_every_field(analyst, supervisor, customer, on_oil):
    test = on_oil(approved(supervisor, submitted(analyst, new_sample(analyst, customer))))
    log = {"name": "log.csv", "sha256": "a" * 64, "every_s": 60, "left_out": 1}
    readings.import_sets(
        analyst, test, RATE, log, {2: {"flue_c": "150", "air_c": "30", "o2_pct": "3", "fuel_kg_h": "300"}}
    )
    parts = {
        part for line in history_wording.lines(history.of(test)) for c in line.changes for part in c.label.split(" · ")
    }
    assert len(parts) > 30
    assert [part for part in parts if part[0].islower()] == []


def test_withdrawing_the_samples_test_returns_the_boilers(analyst, supervisor, customer, on_oil):
    source = approved(supervisor, submitted(analyst, new_sample(analyst, customer)))
    test = entry.submit(analyst, on_oil(source))
    review.withdraw(supervisor, source, "Wrong density")
    assert (current(test).state, current(test).results) == (Test.State.OPEN, {})
    with pytest.raises(Refusal, match="sample_test_withdrawn"):
        entry.submit(analyst, test)


def test_a_whole_test_is_entered_as_json(analyst, customer):
    case = cases.load("waste-heat-boiler")[0]["input"]
    data = {"gas_mass_pct": case["gas_mass_pct"], "rates": [{"name": "Full", "readings": case["readings"]}]}
    test = entry.enter(analyst, new_test(analyst, customer, "waste-heat", "4000"), data)
    assert [figure.value for figure in test.figures] == ["55.6", "2152.1"]


@pytest.mark.parametrize(
    ("data", "field"),
    [
        ({"fuell": {}}, "fuell"),
        ({"rates": {"name": "A"}}, "rates"),
        ({"rates": [{}]}, "rates[0].name"),
        ({"rates": [{"name": "A"}, {"name": "A"}]}, "rates[1].name"),
        ({"rates": [{"name": "A", "readings": [SET | {"flue_c": "hot"}]}]}, "rates[0].readings[0].flue_c"),
        ({"rates": [{"name": "A", "readings": [SET] * (entries.MOST_SETS + 1)}]}, "rates[0].readings"),
        ({"instruments": {"analyser": 999_999}}, "instruments.analyser"),
        ({"fuel": GAS_CASE["fuel"] | {"sample_test_id": 1}}, "fuel.sample_test_id"),
        ({"fuel": {"kind": "gas", "volume_pct": {"CH4": 90}}}, "fuel.volume_pct"),
    ],
)
def test_bad_json_is_refused_by_field(analyst, gas_test, data, field):
    with pytest.raises(Refusal) as refusal:
        entry.enter(analyst, gas_test, data)
    assert (refusal.value.field, current(gas_test).entry) == (field, gas_test.entry)
    assert word(refusal.value)


@pytest.mark.parametrize(
    ("data", "field"),
    [
        ({"fuel": {"kind": "gas", "volume_pct": {"CH4": 60}}}, "fuel.volume_pct"),
        (
            {"rates": [{"name": "A", "readings": [SET | {"excluded": "x"}, SET | {"o2_pct": 25}]}]},
            "rates[0].readings[1].o2_pct",
        ),
        (
            {"rates": [{"name": "A", "air_moisture_kg_kg": 0, "guarantee": {"efficiency_pct": 500, "basis": "net"}}]},
            "rates[0].guarantee.efficiency_pct",
        ),
        ({"rates": [{"name": "A", "dryness_pct": "0.98"}]}, "rates[0].dryness_pct"),
    ],
)
def test_an_unfinished_entry_hides_nothing_impossible(analyst, blank_test, data, field):
    with pytest.raises(Refusal) as refusal:
        entry.enter(analyst, blank_test, data)
    assert (refusal.value.field, current(blank_test).entry) == (field, {})


def test_a_typed_calorific_value_can_be_marked_as_an_estimate(analyst, gas_test):
    fuel = {"kind": "oil", "net_mj_kg": "42.7", "heat_source": "estimate"}
    test = setup.describe(analyst, gas_test, {"fuel": fuel, "flow": "fuel_kg_h"}, relabel_flows=True)
    assert [finding.code for finding in test.deviations] == ["boiler.heat_from_estimate"]
