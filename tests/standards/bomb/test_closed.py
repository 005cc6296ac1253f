"""Opened lids and stuck loggers. `python -m tests.standards.bomb.test_closed` prints the rates in the docs."""

from collections import Counter
from math import exp, inf, sin
from random import Random

import pytest

from standards.bomb.rise import isoperibol
from standards.bomb.simulation import bucket_trace
from standards.findings import Refusal
from tests.standards.bomb.spoiling import bucket


def lid(first_min, last_min, least_c_min, most_c_min, *, closed_again=True):
    def spoil(random, settings):
        at_min = settings["fired_min"] + random.uniform(first_min, last_min)
        rate_c_min = least_c_min * (most_c_min / least_c_min) ** random.random()
        open_min = random.uniform(0.5, 2) if closed_again else inf
        return [(t, c - rate_c_min * min(open_min, max(0, t - at_min))) for t, c in bucket_trace(random, **settings)]

    return spoil


def stuck(random, settings):
    readings, at_min = bucket_trace(random, **settings), settings["fired_min"] + random.uniform(2, 20)
    held_c = next(c for t, c in readings if t >= at_min)
    return [(t, c if t < at_min else held_c) for t, c in readings]


def changed(**changes):
    return lambda random, settings: bucket_trace(random, **settings | changes)


def at_rest(random, settings):
    jacket_c = settings["start_c"] + settings["rise_c"]
    return bucket_trace(random, **settings | {"stirring_c_min": 0, "jacket_c": jacket_c})


def slow_parts(random, settings):
    """The bomb's head gives its heat late, and the bucket's wall takes some back."""
    parts = (random.uniform(-0.1, 0), random.uniform(1.4, 2)), (random.uniform(-0.03, 0.02), random.uniform(2, 3))

    def off_c(since):
        return sum(size * (exp(-since / pace) - exp(-since / 0.7)) for size, pace in parts)

    return [(t, c + off_c(max(0, t - settings["fired_min"]))) for t, c in bucket_trace(random, **settings)]


def cycling(random, settings):
    period_min = random.uniform(2, 15)
    return [(t, c + 0.001 * sin(6.28 * t / period_min)) for t, c in bucket_trace(random, **settings)]


def surging(random, settings):
    readings, timing_min = bucket_trace(random, **settings), random.uniform(0.3, 2) / 60
    return [
        (t, c + random.gauss(0, timing_min) * min(abs(c - c0), abs(c1 - c)) / (t - t0))
        for (t0, c0), (t, c), (_, c1) in zip(readings, readings[1:], readings[2:], strict=False)
    ]


FAULTS = {
    "lid opened briefly, 2 to 8 min after": lid(2, 8, 0.02, 0.2),
    "the same, losing little": lid(2, 8, 0.005, 0.02),
    "the same, from 4 min": lid(4, 8, 0.005, 0.2),
    "lid left open, 3 to 9 min after": lid(3, 9, 0.01, 0.3, closed_again=False),
    "the same, ajar": lid(3, 9, 0.003, 0.01, closed_again=False),
    "lid opened briefly, 6 to 1 min before": lid(-6, -1, 0.01, 0.1),
    "lid opened in the first 2 min": lid(0, 2, 0.02, 0.2),
    "stuck, 2 to 20 min after": stuck,
}
SOUND = {
    "noisy": changed(noise_c=0.002),
    "leaky": changed(leak_per_min=0.005),
    "no drift and no noise": changed(leak_per_min=0, stirring_c_min=0, noise_c=0),
    "at rest after the rise": at_rest,
    "slow parts": slow_parts,
    "a cycling jacket": cycling,
    "surges": surging,
}


def simulated(make, seed):
    random = Random(seed)
    settings = bucket(random, lead_min=random.uniform(8, 12), tail_min=random.uniform(23, 35))
    settings["interval_s"] = random.choice([5, 10, 15, 30, 30, 60])
    return [(t, round(c, 3)) for t, c in make(random, settings)], settings["rise_c"]


def outcome(make, seed):
    readings, rise_c = simulated(make, seed)
    try:
        found = isoperibol(readings)
    except Refusal:
        return "told"
    if any(finding.level == "deviation" for finding in found.findings):
        return "told"
    return "right" if found.rise_c == pytest.approx(rise_c, rel=0.001) else "wrong"


@pytest.mark.parametrize(
    ("name", "most"),
    [
        ("lid opened briefly, 2 to 8 min after", 2),
        ("the same, from 4 min", 1),
        ("lid left open, 3 to 9 min after", 1),
        ("lid opened briefly, 6 to 1 min before", 1),
        ("stuck, 2 to 20 min after", 7),
    ],
)
def test_few_faults_in_40_give_a_wrong_rise_in_silence(name, most):
    assert [outcome(FAULTS[name], seed) for seed in range(40)].count("wrong") <= most


@pytest.mark.parametrize("name", SOUND)
def test_sound_buckets_raise_nothing(name):
    assert [seed for seed in range(20, 35) if outcome(SOUND[name], seed) == "told"] == []


@pytest.mark.parametrize(
    ("interval_s", "at_min", "lost_c"),
    [(10, 10.5, 0.04), (15, 10.3, 0.08), (30, 13, 0.02), (60, 13.3, 0.15), (30, 6.5, 0.02)],
    ids=["slight", "early", "late", "its peak passes for a spike", "before the firing"],
)
def test_the_deviation_says_when_the_lid_was_opened(interval_s, at_min, lost_c):
    readings = bucket_trace(Random(7), interval_s=interval_s, time_constant_min=1.1)
    found = isoperibol([(t, c - lost_c * min(1, max(0, t - at_min))) for t, c in readings])
    (finding,) = (finding for finding in found.findings if finding.level == "deviation")
    assert finding.code == "bomb.heat_lost"
    assert float(finding.values["time"]) == pytest.approx(at_min, abs=0.8)


@pytest.mark.parametrize("given", [{}, {"end_min": 40}])
def test_a_logger_that_sticks_after_the_final_period_loses_only_its_repeats(given):
    readings = bucket_trace(Random(7), jacket_c=26, length_min=40)
    found = isoperibol([(t, c if t <= 27 else dict(readings)[27]) for t, c in readings], **given)
    assert found.rise_c == pytest.approx(3, rel=0.001)
    assert [(f.code, f.values["times"]) for f in found.findings] == [("bomb.left_out_dropout", "27.17–40")]


def test_a_rise_drawn_with_a_ruler_is_no_stuck_logger():
    readings = [(t / 2, round(25 + 0.0013 * min(t, 16) + 0.3 * min(10, max(0, t - 16)), 4)) for t in range(61)]
    found = isoperibol(readings, 8, 20)
    assert (found.periods.end_min, found.periods.left_out) == (30, [])


if __name__ == "__main__":
    for name, make in (FAULTS | SOUND).items():
        print(name, dict(Counter(outcome(make, seed) for seed in range(1000, 1200))))
