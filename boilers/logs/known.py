"""Which sets of a log a rate has already, so that a log that has grown counts nothing twice."""

import hashlib
from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date, time

from lab.methods import Json
from lab.reading.dates import parse_time

# A flow from a meter's total shifts a little as its log grows, so it is no part of what tells a row.
_TELLING = ("flue_c", "air_c", "o2_pct", "o2_wet_pct", "co2_pct", "inlet_c", "outlet_c")
_COUNTS = ("left_out", "unsteady_rows", "findings")


def new_sets(kept: Sequence[Json], earlier: Sequence[Json], log: Json, sets: Mapping[int, Json]) -> dict[str, Json]:
    """By key. That comes from the row's time, or else its readings, and so outlasts a correction of the set."""
    keys = {one["key"] for one in kept}
    same_day = [old for old in earlier if _may_share_times(old, log)]
    times = Counter(_clock(one) for one in kept if same_day or not earlier)
    thinned = [old for old in same_day if old.get("every_s") or log.get("every_s")]
    seen: Counter[str] = Counter()
    new = {}
    for row, one in sets.items():
        at = _clock(one)
        seen[mark := str(at or [one.get(name) for name in _TELLING])] += 1
        key = hashlib.sha256(f"{log.get('day')} {mark} {seen[mark]}".encode()).hexdigest()[:24]
        is_known = key in keys or f"{log['sha256'][:16]}{row:08x}" in keys  # the second as 0.1.0 made keys
        if not is_known and not (at and (seen[mark] <= times[at] or any(_covers(old, at) for old in thinned))):
            new[key] = one
    return new


def with_logs(earlier: Sequence[Json], logs: Sequence[Json]) -> list[Json]:
    """The rate's records of its logs. What was counted in a stretch that has now been read again is counted once."""

    def is_read_again(old: Json) -> bool:
        ends = [parse_time(old[end]) for end in ("first", "last") if end in old]
        return bool(ends) and _may_share_times(old, logs[0]) and all(_covers(logs[0], end) for end in ends)

    rest = [old for old in earlier if old not in logs]
    return [*({k: v for k, v in old.items() if k not in _COUNTS or not is_read_again(old)} for old in rest), *logs]


def _clock(one: Json) -> time | None:
    return parse_time(one["time"]) if one.get("time") else None


def _may_share_times(old: Json, log: Json) -> bool:
    if "day" not in old or not log.get("day"):
        return True
    apart = abs((date.fromisoformat(old["day"]) - date.fromisoformat(log["day"])).days)
    return apart == 0 or (apart == 1 and any(one.get("last", "") < one.get("first", "") for one in (old, log)))


def _covers(log: Json, at: time) -> bool:
    if not (log.get("first") and log.get("last")):
        return False
    first, last = parse_time(log["first"]), parse_time(log["last"])
    return first <= at <= last if first <= last else at >= first or at <= last
