"""A firing rate's sets as an analyser and a plant's historian would have written them, and read back from those."""

from collections.abc import Sequence
from itertools import accumulate

from boilers.logs.columns import LogFile
from boilers.logs.given import Given
from boilers.logs.reading import Reading
from boilers.logs.taking import Window
from boilers.services import logs, readings
from lab.methods import Json
from lab.models import Test, User

_TAG = "Berth 4 Boiler No. 1"


def take_from_logs(analyst: User, test: Test, sets: Sequence[Json], minutes: int) -> Test:
    """For a hot-water boiler on oil, whose sets lie `minutes` apart."""
    analyser = [["Time", "°C Tstack", "°C Tair", "% O2"]]
    analyser += [[one["time"], one["flue_c"], one["air_c"], one["o2_pct"]] for one in sets]
    analyser.insert(7, [f"{sets[5]['time']}:40", sets[5]["flue_c"], sets[5]["air_c"], "20.9"])  # it rinses with air
    names = ("O2 Setpoint (%)", "Oil Meter (L)", "Leaving Water Temp (°C)", "Entering Water Temp (°C)")
    totals = accumulate((float(one["fuel_l_h"]) * minutes / 60 for one in sets), initial=48210.0)
    historian = [["Time", *(f"{_TAG} {name}" for name in names)]]
    for one, total in zip(sets, totals, strict=False):
        historian.append([one["time"], "3.5", f"{total:.1f}", one["flow_c"], one["return_c"]])
    files = []
    for name, rows in (("analyser.csv", analyser), ("historian.csv", historian)):
        kept = readings.keep_log(analyst, test, name, "\n".join(map(",".join, rows)).encode()).file
        files.append(LogFile(kept.name, bytes(kept.content)))
    rate = test.entry["rates"][0]
    reading = Reading(files, logs.needs_of(test, rate), Given())
    logs.take(analyst, test, rate["key"], reading, reading.read().take(Window()), replacing=True)
    return Test.objects.get(pk=test.pk)
