"""Finding the run in a log. The expected rise is always the one that the simulated bucket was given."""

import time
from random import Random

import pytest

from standards.bomb import locating
from standards.bomb.noise import coarse_step_c
from standards.bomb.rise import isoperibol
from standards.bomb.simulation import bucket_trace, lid_opened, probe_lifted, settling
from standards.findings import Refusal
from tests.standards.bomb.spoiling import bucket, spoiled

NOTED = {"settling": "settling", "air": "settling", "lid": "disturbed", "lifted": "disturbed"}


def trace(seed=7, **changes):
    return bucket_trace(Random(seed), **changes)


def codes(found, level=None):
    return [finding.code.removeprefix("bomb.") for finding in found.findings if level in (None, finding.level)]


def refused(*args, **given):
    with pytest.raises(Refusal) as raised:
        isoperibol(*args, **given)
    return raised.value.field, raised.value.code


def test_clean_buckets_are_within_0_05_percent_and_lose_only_what_lies_far_out():
    for seed in range(120):
        random = Random(seed)
        settings = bucket(random)
        found = isoperibol(bucket_trace(random, **settings))
        assert found.rise_c == pytest.approx(settings["rise_c"], rel=0.0005), seed
        assert set(codes(found)) <= {"left_out_far"}, seed


def test_spoiled_buckets_are_within_0_1_percent_with_a_note_and_no_deviation():
    for seed in range(200):
        readings, settings, spoils = spoiled(Random(seed))
        found = isoperibol(readings)
        assert found.rise_c == pytest.approx(settings["rise_c"], rel=0.001), (seed, spoils)
        assert not codes(found, "deviation"), (seed, spoils)
        assert {f"left_out_{NOTED[name]}" for name in spoils if name in NOTED} <= set(codes(found)), (seed, spoils)


def test_the_periods_that_were_found_give_the_same_result_when_they_are_given():
    for seed in range(20):
        readings = spoiled(Random(seed))[0]
        found = isoperibol(readings)
        assert isoperibol(readings, found.periods.fired_min, found.periods.final_from_min) == found, seed


def test_a_log_that_stops_while_rising_is_refused():
    for seed in range(60):
        random = Random(seed)
        settings = bucket(random, tail_min=1)
        settings["length_min"] = settings["fired_min"] + random.uniform(1, 5) * settings["time_constant_min"]
        assert refused(bucket_trace(random, **settings))[1] == "bomb.no_final_period", seed


def test_a_final_drift_above_the_initial_one_is_refused_also_with_the_periods_given():
    def warming(extra_c_min):
        return [(t, c + extra_c_min * max(0, t - 8)) for t, c in trace(leak_per_min=0)]

    assert refused(warming(0.0025)) == ("trace", "bomb.rise_not_over")
    assert refused(warming(0.0025), 8, 20) == ("final_from_min", "bomb.rise_not_over")
    assert not isoperibol(warming(0.0015)).findings


def test_a_long_log_is_worked_from_9_and_10_minutes_and_a_short_or_chosen_one_whole():
    long = trace(fired_min=30, length_min=90)
    found = isoperibol(long, 30, 40).periods
    assert (found.start_min, found.end_min) == (21, 50)
    chosen = isoperibol(long, 30, 40, start_min=10, end_min=70).periods
    assert (chosen.start_min, chosen.end_min) == (10, 70)
    whole = isoperibol(trace(fired_min=12, length_min=34), 12, 22).periods
    assert (whole.start_min, whole.end_min, whole.left_out) == (0, 34, [])


def test_the_notes_give_the_times():
    readings = lid_opened(trace(interval_s=30, length_min=32), 28, 0.5)
    readings[40:42], readings[6] = [(20, -999), (20.5, 0)], (3, 85)
    assert [(f.code, f.values["times"]) for f in isoperibol(readings).findings] == [
        ("bomb.left_out_dropout", "3, 20–20.5"),
        ("bomb.left_out_disturbed", "28.5–32"),
    ]


@pytest.mark.parametrize(
    "spoil",
    [
        lambda log: [(t, -999 if t < 2 or t > 45 else c) for t, c in log],
        lambda log: [(t, 0 if i % 7 == 3 else c) for i, (t, c) in enumerate(log)],
        lambda log: [(t, 9.9e8 if 20.5 < t < 21 else c) for t, c in log],
        lambda log: probe_lifted(log, 14, 22, 0.1, 14.5),
        lambda log: probe_lifted(log, 31, 22, 0.3, 32),
        lambda log: probe_lifted(log, 45, 22, 0.2, 55),
        lambda log: probe_lifted(log, 45, 31, 0.2),
        lambda log: lid_opened(log, 42, -0.1, -3),
        lambda log: lid_opened(log, 41, 0.006),
        lambda log: settling(log, -4, 0.1, 5),
    ],
    ids=[
        "error codes for most of the log",
        "every seventh reading",
        "overload within the rise",
        "lifted in the initial period",
        "lifted in the final period",
        "lifted for long and put back",
        "lifted into warmer air",
        "warming under an open lid",
        "lid ajar",
        "in air, with a greater rise than the firing's",
    ],
)
def test_other_ways_to_spoil_a_log(spoil):
    found = isoperibol(spoil(trace(fired_min=20, length_min=100)))
    assert found.rise_c == pytest.approx(3, rel=0.001)
    assert not codes(found, "deviation")


@pytest.mark.parametrize(
    ("readings", "given", "code"),
    [
        (settling(trace(), -0.3, 0.6), {}, "short_initial_period"),
        (lid_opened(trace(), 19, 0.3), {}, "short_final_period"),
        (lid_opened(trace(), 9, 0.03, 1000), {}, "cools_too_fast"),
        (trace(time_constant_min=0.1, lag_min=0, interval_s=2), {}, "sudden_rise"),
        ([(t, c) for t, c in trace() if not 8.2 < t < 13], {}, "gap_in_rise"),
        (trace(length_min=60), {"final_from_min": 40}, "late_final_period"),
        ([(t, c - 0.1 * 0.87 ** max(0, t - 8)) for t, c in trace(length_min=60)], {}, "slow_to_settle"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_mended_is_a_deviation(readings, given, code):
    assert code in codes(isoperibol(readings, **given), "deviation")


@pytest.mark.parametrize("same_water", [False, True])
def test_two_firings_are_told_apart_and_never_chosen_between(same_water):
    first = trace()
    second = trace(8, rise_c=2.6, start_c=first[-1][1] if same_water else 24.9)
    both = first + [(t + 30.1, c) for t, c in second]
    assert refused(both) == ("run", "bomb.several_firings")
    assert refused(both, run=3) == ("run", "bomb.no_such_firing")
    for rises in (
        [isoperibol(both, run=run).rise_c for run in (1, 2)],
        [isoperibol(both, fired_min).rise_c for fired_min in (8, 38.1)],
        [isoperibol(part).rise_c for part in locating.split(both)],
    ):
        assert rises == pytest.approx([3, 2.6], rel=0.001)


@pytest.mark.parametrize("step_c", [0.1, 0.0625, 0.01, 0.01 / 1.8, 0.005, 0.002])
def test_a_coarse_thermometer_shows_in_its_readings(step_c):
    assert coarse_step_c(round(round(c / step_c) * step_c, 4) for _t, c in trace()) == step_c


def test_thousandths_are_not_coarse_however_few_the_readings():
    for seed in range(100):
        assert coarse_step_c(round(c, 3) for _t, c in trace(seed, interval_s=60, start_c=24 + seed / 77)) is None


@pytest.mark.parametrize(("interval_s", "length_min"), [(0.108, 90), (10, 8333)])
def test_50_000_spoiled_readings_are_quick(interval_s, length_min):
    readings = trace(fired_min=20, interval_s=interval_s, length_min=length_min)
    readings = lid_opened(settling(readings, -2, 0.3, 3), 60, 0.2)
    readings[::997] = [(t, 0) for t, _c in readings[::997]]
    started = time.process_time()
    assert isoperibol(readings).rise_c == pytest.approx(3, rel=0.001)
    assert time.process_time() - started < 1.5


@pytest.mark.parametrize("interval_s", [5, 30, 60])
@pytest.mark.parametrize("cooling_c_min", [0.004, 0.012])
def test_a_lid_left_ajar_does_not_pass_for_the_final_drift(interval_s, cooling_c_min):
    found = isoperibol(lid_opened(trace(interval_s=interval_s, length_min=50), 22, cooling_c_min, 1000))
    assert found.rise_c == pytest.approx(3, rel=0.001)
    assert "left_out_disturbed" in codes(found)
    assert found.periods.end_min == pytest.approx(22, abs=1.1)


def test_a_lid_opened_and_closed_before_the_final_period_is_a_deviation_or_refused():
    readings = [(t, c - 0.1 * min(1, max(0, t - 11))) for t, c in trace(time_constant_min=1)]
    assert "uneven_rise" in codes(isoperibol(readings), "deviation")
    assert refused(lid_opened(trace(), 12, 0.1)) == ("trace", "bomb.disturbed_while_rising")


def test_a_bomb_whose_head_warms_slowly_is_no_opened_lid():
    for seed in range(20):
        slow = trace(seed, rise_c=0.1, time_constant_min=1.5 + seed / 15, leak_per_min=0, stirring_c_min=0, start_c=0)
        readings = [(t, c + d) for (t, c), (_t, d) in zip(trace(seed + 50), slow, strict=True)]
        assert set(codes(isoperibol(readings))) <= {"left_out_far"}, seed


def test_the_steps_of_a_coarse_thermometer_are_no_opened_lid():
    for seed in range(20):
        random = Random(seed)
        found = isoperibol([(t, round(c, 2)) for t, c in bucket_trace(random, **bucket(random))])
        assert "left_out_disturbed" not in codes(found), seed


def test_a_logger_that_holds_its_last_value_during_the_rise():
    readings = trace()

    def held(first, last):
        return [(t, readings[first][1] if first < i <= last else c) for i, (t, c) in enumerate(readings)]

    found = isoperibol(held(57, 66))
    assert (found.rise_c, codes(found)) == (pytest.approx(3, rel=0.001), ["left_out_dropout"])
    assert refused(held(63, 999))[1] == "bomb.no_final_period"
