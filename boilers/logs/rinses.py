"""Rows in which the analyser did not see the flame's gas."""

from collections.abc import Sequence
from datetime import timedelta
from statistics import median

from boilers.logs.channels import Row
from boilers.logs.converting import Conversion
from standards.boiler.conditions import O2_BAND_POINTS, TEMPERATURE_BAND_K

_AIR_FROM_O2_PCT = 18.5
_AIR_UP_TO_CO2_PCT = 0.6
# How long a cell takes to fill with air and to clear again.
_RESPONSE = timedelta(minutes=3)
_FLAME_OUT_BELOW = 0.05  # of the highest usual flow


def burner_off(rows: Sequence[Row]) -> list[Row]:
    """The rows with next to no flow. They are a fact about the boiler, and so are never dropped as a rinse is."""
    flows = [(row, float(row.logged["flow"])) for row in rows if "flow" in row.logged]
    usual = sorted(flow for _row, flow in flows)[3 * len(flows) // 4] if flows else 0
    return [row for row, flow in flows if flow <= _FLAME_OUT_BELOW * usual]


def rinsed(rows: Sequence[Row]) -> list[Row]:
    """The rows that show air, with those on the way there and back."""
    levels = [_air_points(row) for row in rows]
    in_air = {i for i, row in enumerate(rows) if _shows_air(row)}
    flame = [level for i, level in enumerate(levels) if level is not None and i not in in_air]
    if not in_air or not flame:
        return []
    settled = median(flame) + O2_BAND_POINTS / 2
    found = set(in_air)
    for edge in in_air:
        for direction in (-1, 1):
            i, last = edge + direction, levels[edge]
            while 0 <= i < len(rows) and i not in in_air and _near(rows[i], rows[edge]):
                level = levels[i]
                if level is None or last is None or not settled < level < last:
                    break
                found.add(i)
                i, last = i + direction, level
    return [rows[i] for i in sorted(found)]


def cooled(in_air: Sequence[Row], kept: Sequence[Row], flue: Conversion) -> list[Row]:
    """The rows in air, between others, in which the flue cooled too. In a rinse it does not."""
    first, last = kept[0].at, kept[-1].at
    lowest_c = median(float(flue.value("flue", row.logged)) for row in kept) - 2 * TEMPERATURE_BAND_K
    between = (row for row in in_air if first and last and row.at and first < row.at < last)
    return [row for row in between if float(flue.value("flue", row.logged)) < lowest_c]


def _shows_air(row: Row) -> bool:
    o2 = row.logged.get("o2", row.logged.get("o2_wet"))
    if o2 is not None:
        return o2 >= _AIR_FROM_O2_PCT
    return "co2" in row.logged and row.logged["co2"] <= _AIR_UP_TO_CO2_PCT


def _air_points(row: Row) -> float | None:
    """Rises with the air in the sample, by about as much as O2 does."""
    o2 = row.logged.get("o2", row.logged.get("o2_wet"))
    if o2 is not None:
        return float(o2)
    return -1.5 * float(row.logged["co2"]) if "co2" in row.logged else None


def _near(row: Row, edge: Row) -> bool:
    return row.at is not None and edge.at is not None and abs(row.at - edge.at) <= _RESPONSE
