"""A simulated isoperibol bucket whose true rise is known, for demonstrations and for testing the period search."""

from collections.abc import Sequence
from math import exp, inf
from random import Random

from standards.bomb.drift import Reading


def bucket_trace(
    random: Random,
    *,
    rise_c: float = 3.0,
    start_c: float = 24.9,
    time_constant_min: float = 0.8,
    lag_min: float = 0.2,
    leak_per_min: float = 0.002,
    jacket_c: float = 28.0,
    stirring_c_min: float = 0.0005,
    noise_c: float = 0.0002,
    fired_min: float = 8.0,
    length_min: float = 30.0,
    interval_s: float = 10.0,
) -> list[Reading]:
    """Readings to 0.0001 °C of dT/dt = k·(T_jacket − T) + stirring + the bomb's heat, solved exactly.

    The heat arrives through two first-order stages: `time_constant_min`, and a shorter `lag_min` that may be 0.
    """
    k = max(leak_per_min, 1e-7)

    def stage(tau: float, since: float) -> float:
        return tau * (exp(-k * since) - exp(-since / tau)) / (1 - k * tau) if tau else 0.0

    def temperature(time: float) -> float:
        drifted = start_c + (jacket_c + stirring_c_min / k - start_c) * (1 - exp(-k * time))
        since = max(0.0, time - fired_min)
        arrived = (stage(time_constant_min, since) - stage(lag_min, since)) / (time_constant_min - lag_min)
        return drifted + rise_c * arrived

    times = (i * interval_s / 60 for i in range(int(length_min * 60 / interval_s + 1e-9) + 1))
    return [(time, round(temperature(time) + random.gauss(0, noise_c), 4)) for time in times]


def settling(trace: Sequence[Reading], off_c: float, time_constant_min: float, in_air_min: float = 0) -> list[Reading]:
    """A probe that starts `off_c` from the bucket, and is put in after `in_air_min`."""
    air_c = trace[0][1] + off_c
    entered_c = next(reading_c for time, reading_c in trace if time >= in_air_min)
    return [
        (t, round(air_c if t < in_air_min else c + (air_c - entered_c) * exp((in_air_min - t) / time_constant_min), 4))
        for t, c in trace
    ]


def lid_opened(trace: Sequence[Reading], at_min: float, cooling_c_min: float, most_c: float = 4) -> list[Reading]:
    """The bucket cools faster from `at_min` on, until it has lost `most_c`."""
    return [(t, round(c - most_c * (1 - exp(-cooling_c_min * max(0, t - at_min) / most_c)), 4)) for t, c in trace]


def probe_lifted(
    trace: Sequence[Reading], at_min: float, air_c: float, time_constant_min: float, back_min: float = inf
) -> list[Reading]:
    """The probe is in air from `at_min` until `back_min`."""

    def in_air(time: float) -> float:
        lifted = 1 - exp(-max(0, min(time, back_min) - at_min) / time_constant_min)
        return lifted * exp(-max(0, time - back_min) / time_constant_min)

    return [(t, round(c + (air_c - c) * in_air(t), 4)) for t, c in trace]
