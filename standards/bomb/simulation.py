"""A simulated isoperibol bucket whose true rise is known, for demonstrations and for testing the period search."""

from math import exp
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
