"""Simulated buckets of a known rise, clean or spoiled at random as real logs are."""

from standards.bomb.simulation import bucket_trace, lid_opened, probe_lifted, settling

INTERVALS_S = (1, 2, 3, 5, 6, 10, 12, 15, 20, 30, 30, 45, 60)


def bucket(random, *, lead_min=None, tail_min=None):
    """The settings of a calorimeter and a run that meet the method."""
    fired_min = random.choice([random.uniform(7.1, 12), random.uniform(12, 40)]) if lead_min is None else lead_min
    tail_min = tail_min or random.choice([random.uniform(22, 26), random.uniform(26, 60)])
    interval_s = random.choice(INTERVALS_S)
    return {
        "rise_c": random.uniform(2.5, 3.3),
        "start_c": random.uniform(24.3, 25.3),
        "time_constant_min": random.uniform(0.6, 1.1),
        "lag_min": random.choice([0, 0.15, 0.25]),
        "leak_per_min": random.uniform(0, 0.003),
        "jacket_c": random.uniform(26.5, 29),
        "stirring_c_min": random.uniform(0, 0.002),
        "noise_c": random.uniform(0, 0.0002 if interval_s > 15 else 0.0005),
        "fired_min": fired_min,
        "length_min": fired_min + tail_min,
        "interval_s": interval_s,
    }


def spoiled(random):
    """The readings, the bucket's settings, and what was done to them. Six and nine steady minutes are left."""
    start, end = random.choice(["", "settling", "air"]), random.choice(["", "lid", "lifted"])
    middle = random.choice(["", "codes", "spikes", "lifted back"])
    probe_min, air_min = random.uniform(0.1, 0.8 if start == "settling" else 0.5), random.uniform(1, 8)
    lead_min = 7.5 + 9 * probe_min + air_min * (start == "air") + random.choice([0, random.uniform(0, 20)])
    settings = bucket(random, lead_min=lead_min if start else None, tail_min=random.uniform(30, 60))
    trace, fired_min = bucket_trace(random, **settings), settings["fired_min"]
    if start == "settling":
        trace = settling(trace, random.choice([-1, -1, 1]) * 10 ** random.uniform(-1.7, 0.6), probe_min)
    elif start == "air":
        trace = settling(trace, random.choice([-1, -1, 1]) * random.uniform(0.5, 4), probe_min, air_min)
        trace = [(t, round(c + random.gauss(0, 0.01) * (t < air_min), 4)) for t, c in trace]
    ended_min = fired_min + random.uniform(27 if middle == "lifted back" else 22, 29)
    if middle == "lifted back":
        at_min = fired_min + random.uniform(12, 18)
        trace = probe_lifted(trace, at_min, 23, random.uniform(0.05, 0.25), at_min + random.uniform(0.3, 1.5))
    if end == "lid":
        trace = lid_opened(trace, ended_min, 10 ** random.uniform(-2, 0))
    elif end == "lifted":
        trace = probe_lifted(trace, ended_min, random.uniform(20, 26), random.uniform(0.1, 1))
    if middle in ("codes", "spikes"):
        for _ in range(random.randint(1, 3)):
            at, code = random.randrange(len(trace)), random.choice([0, -999, 85, 9999, -127])
            if middle == "spikes":
                trace[at] = (trace[at][0], trace[at][1] + random.choice([-1, 1]) * 10 ** random.uniform(-1, 0.5))
            else:
                held = random.randint(1, max(1, 45 // settings["interval_s"]))
                trace[at : at + held] = [(t, code) for t, _ in trace[at : at + held]]
    return trace, settings, [name for name in (start, middle, end) if name]
