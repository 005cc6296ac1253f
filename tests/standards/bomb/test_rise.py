import math
from random import Random

import pytest

from standards.bomb import rise
from standards.bomb.simulation import bucket_trace
from standards.findings import Refusal


def trace(**changes):
    return bucket_trace(Random(7), **changes)


def codes(found):
    return [finding.code for finding in found.findings]


def refusal(*args):
    with pytest.raises(Refusal) as raised:
        rise.isoperibol(*args)
    return raised.value.field, raised.value.code


def test_simulated_bucket_agrees_with_a_stepwise_integration():
    temperature, first, second, step = 24.9, 0.0, 0.0, 0.0005
    for i in range(round(12 / step)):
        first += step * ((3.0 if i * step >= 8 else 0) - first) / 0.2
        arriving = (first - second) / 0.8
        second += step * arriving
        temperature += step * (0.002 * (28 - temperature) + 0.0005 + arriving)
    assert dict(trace(noise_c=0))[12] == pytest.approx(temperature, abs=3e-4)


def buckets(intervals_s, each):
    random = Random(21566)
    for interval_s in [*intervals_s] * each:
        bucket = {
            "time_constant_min": random.uniform(0.6, 1.0),
            "lag_min": random.choice([0, 0.15]),
            "leak_per_min": random.uniform(0, 0.003),
            "stirring_c_min": random.uniform(0, 0.002),
            "start_c": random.uniform(24.5, 25.2),
        }
        yield interval_s, rise.isoperibol(bucket_trace(random, interval_s=interval_s, **bucket))


def test_found_rise_is_within_0_05_percent_when_read_every_1_to_60_s():
    for interval_s, found in buckets([*range(1, 30), *[*range(30, 61)] * 6], each=4):
        assert found.rise_c == pytest.approx(3.0, rel=0.0005), interval_s
        assert 8 - interval_s / 60 <= found.periods.fired_min <= 8.05
        assert not found.findings


def test_across_a_long_interval_b_follows_the_curve():
    # 3 °C with a time constant of 1 min reaches 63 % after −ln 0.37 = 0.99425 min; the chord gives 1.2164.
    readings = [(t, 25 + 3 * max(0, 1 - math.exp(6 - t))) for t in (0.0, 2.0, 4.0, 6.0, 7.5, 9.0, 30.0, 35.0, 40.0)]
    assert rise.isoperibol(readings, 6, 30).periods.b_min == pytest.approx(6.99425, abs=1e-5)


def test_hand_worked_trace():
    # r1 = 0.01, r2 = −0.005, t_i = 25.02, t_f = 28.02; 63 % is 26.91, reached at 2.945.
    readings = [(0, 25.0), (1, 25.01), (2, 25.02), (2.5, 26.02), (3, 27.02), (4, 28.02), (5, 28.015), (6, 28.01)]
    found = rise.isoperibol(readings, 2, 4)
    assert found.periods.b_min == pytest.approx(2.945)
    assert found.rise_c == pytest.approx(3 - 0.01 * 0.945 + 0.005 * 1.055)


def test_short_periods_are_deviations():
    assert codes(rise.isoperibol(trace(fired_min=5.5))) == ["bomb.short_initial_period"]
    assert codes(rise.isoperibol(trace(), 8, 21.5)) == ["bomb.short_final_period"]
    assert codes(rise.isoperibol(trace(), 8, 21)) == []


def test_six_minutes_logged_from_the_first_second_are_enough():
    assert codes(rise.isoperibol(trace(fired_min=6, interval_s=1)[1:])) == []


@pytest.mark.parametrize("index", [20, 47, 150, 175])
def test_one_spike_does_not_move_the_periods(index):
    clean = trace()
    spiked = [(t, c + 0.3 * (i == index)) for i, (t, c) in enumerate(clean)]
    found, expected = rise.isoperibol(spiked), rise.isoperibol(clean).periods
    assert found.periods.fired_min == pytest.approx(expected.fired_min, abs=0.4)
    assert found.periods.final_from_min == pytest.approx(expected.final_from_min, abs=0.4)


@pytest.mark.parametrize(("spike_c", "code"), [(0.01, "bomb.final_not_straight"), (0.1, "bomb.left_out_dropout")])
def test_a_spike_in_a_drift_period_is_a_finding(spike_c, code):
    (finding,) = rise.isoperibol([(t, c + spike_c * (t == 25)) for t, c in trace()]).findings
    assert (finding.code, finding.level) == (code, "note")


@pytest.mark.parametrize(("digits", "noise_c", "within"), [(2, 0.0002, 0.005), (3, 0.0002, 0.001), (4, 0.003, 0.003)])
def test_coarse_or_noisy_thermometers_still_settle(digits, noise_c, within):
    found = rise.isoperibol([(t, round(c, digits)) for t, c in trace(noise_c=noise_c)])
    assert found.rise_c == pytest.approx(3, rel=within)
    assert not found.findings


def test_a_cooling_final_period_is_corrected_upwards():
    found = rise.isoperibol(trace(jacket_c=22, leak_per_min=0.001))
    assert found.periods.final.slope < 0
    assert found.rise_c == pytest.approx(3, rel=0.0005)


def test_times_in_seconds_are_called_out():
    assert "bomb.slow_rise" in codes(rise.isoperibol([(t * 60, c) for t, c in trace()], 480, 1200))


def test_traces_without_a_result_name_the_cause():
    assert refusal(trace(rise_c=0)) == ("trace", "bomb.no_rise")
    assert refusal(trace(rise_c=0.08)) == ("trace", "bomb.misfire")
    assert refusal(trace(length_min=10)) == ("trace", "bomb.no_final_period")
    assert refusal(trace(fired_min=0)) == ("trace", "bomb.no_initial_period")
    assert refusal(trace()[:5]) == ("trace", "bomb.too_few_readings")
    assert refusal(trace()[::-1]) == ("trace", "bomb.times_not_rising")
    assert refusal(trace(), -1, 20) == ("fired_min", "bomb.outside_trace")
    assert refusal(trace(), 8, 30) == ("final_from_min", "bomb.outside_trace")
    assert refusal(trace(), 8, 7) == ("final_from_min", "bomb.final_before_firing")


def test_any_readings_give_a_result_or_a_refusal():
    random = Random(3)
    outcomes = set()
    for _ in range(1500):
        step = random.choice([0.001, 0.02, 0.5, 30])
        level, readings = 25.0, []
        for i in range(random.randint(6, 40)):
            level += random.choice([0, 0, 0, 0, 0.001, 1, -0.5, random.random()])
            readings.append((i * step, level))
        try:
            outcomes.add(rise.isoperibol(readings).rise_c >= 0.1)
        except Refusal:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


def test_a_rise_of_exactly_0_1_is_no_misfire():
    assert rise.adiabatic(25.1, 25.2).rise_c == pytest.approx(0.1)
    with pytest.raises(Refusal):
        rise.automatic(0.0999, 25)
