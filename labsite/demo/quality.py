"""A year of controls: two lots for the flash point with a drift at the end, a certified sulfur, and the bomb."""

import random
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from django.utils import timezone

from lab.models import Instrument
from lab.services import records
from labsite.demo.lab import Demo
from quality import series
from quality.models import Chart, Material, Round
from quality.services import controls, estimates, investigations, rounds
from standards.rounding import round_to

_DIESEL = ("Control diesel", "Diésel de control", "گازوئیل کنترلی")
_CERTIFIED = ("Certified sulfur in diesel", "Azufre en diésel, certificado", "ماده مرجع گوگرد در گازوئیل")
_OCTANE = ("Isooctane", "Isooctano", "ایزواکتان")
# The lab's result, the assigned value, and the participants' robust standard deviation.
_ROUNDS = "61.5 62.1 1.7, 58.0 57.2 1.5, 66.5 66.9 1.8, 63.0 61.8 1.6, 70.0 70.9 1.9, 59.5 59.3 1.5"


def add(demo: Demo) -> None:
    dice = random.Random(7)
    tester = Instrument(kind=Instrument.Kind.OTHER, name="Pensky-Martens", serial_number="PM-0417")
    about = {
        "method_key": "flash-point",
        "quantity": "flash_point_c",
        "instrument": records.create(demo.supervisor, tester),
    }
    first_lot = _material(demo, _DIESEL, "D-11")
    old = controls.save_chart(demo.supervisor, Chart(material=first_lot), about | {"every_days": 3})
    _past(demo, old, dice, range(365, 215, -3), 62.0, 0.8, "0.5")
    controls.exclude(
        demo.supervisor, old.points.order_by("tested_at")[30], "The cup was still warm from the test before."
    )
    second_lot = controls.add_lot(demo.supervisor, first_lot, _named(_DIESEL) | {"lot": "D-12"})
    controls.save_material(demo.supervisor, first_lot, {"is_active": False})
    _drift(demo, second_lot.charts.get(), dice)
    for at, figures in enumerate(_ROUNDS.split(",")):
        result, assigned, sd = map(Decimal, figures.split())
        given = {"result": result, "assigned": assigned, "sigma": sd, "robust_sd": sd, "laboratories": 38 + at}
        named = {"provider": "Example PT", "name": f"D-{41 + at}", "tested_on": _day(340 - 60 * at)}
        rounds.save_round(demo.analyst, Round(), about | given | named)
    estimates.adopt(demo.supervisor, second_lot.charts.get(), "rounds")

    certified = {
        "certified_value": Decimal("9.8"),
        "certified_uncertainty": Decimal("0.4"),
        "tolerance": Decimal("1.5"),
    }
    values = {"method_key": "sulfur", "quantity": "sulfur_mg_kg", "every_days": 7, "rules": "run-rules", **certified}
    material = _material(demo, _CERTIFIED, "S-2207", expires_on=_day(-200))
    sulfur = controls.save_chart(demo.supervisor, Chart(material=material), values)
    dice = random.Random(0)  # a year in which neither of these two fails
    _past(demo, sulfur, dice, range(358, 7, -7), 9.9, 0.35, "0.1")

    values = {"method_key": "bomb-heat", "quantity": "gross_mj_kg", "every_days": 14}
    bomb = controls.save_chart(demo.supervisor, Chart(material=_material(demo, _OCTANE, "I-305")), values)
    _past(demo, bomb, dice, range(360, 0, -10), 47.79, 0.03, "0.002")


def _drift(demo: Demo, chart: Chart, dice: random.Random) -> None:
    """Caught by the EWMA before any single result is beyond its limits."""
    _past(demo, chart, dice, range(215, 8, -3), 64.0, 0.8, "0.5")
    for days_ago, value in ((7, "64.5"), (5, "65.0"), (4, "65.5"), (3, "65.5"), (1, "65.5")):
        controls.record(demo.analyst, chart, Decimal(value), _moment(days_ago))
    investigations.close(
        demo.supervisor,
        chart.investigations.get(closed_at=None),
        "The cover's shutter no longer closed fully, so vapour escaped.",
        "Shutter replaced. The results in doubt lie more than 3 °C above their limits, and stand.",
    )
    controls.record(demo.analyst, chart, Decimal("64.0"))


def _past(
    demo: Demo, chart: Chart, dice: random.Random, days_ago: Iterable[int], mean: float, sd: float, step: str
) -> None:
    """Imported, with the first twenty as the baseline."""
    results = [(_moment(ago), round_to(dice.gauss(mean, sd), step)) for ago in days_ago]
    sheet = "".join(f"{at:%Y-%m-%d %H:%M},{value}\n" for at, value in results)
    controls.import_results(demo.analyst, chart, results, "controls.csv", f"Time,Result\n{sheet}".encode())
    controls.accept(demo.supervisor, chart, None, results[19][0].date())


def _material(demo: Demo, names: tuple[str, str, str], lot: str, **values: Any) -> Material:
    return controls.save_material(demo.supervisor, Material(), _named(names) | {"lot": lot, **values})


def _named(names: tuple[str, str, str]) -> dict[str, Any]:
    english, spanish, persian = names
    return {"name": english, "translations": {"es": {"name": spanish}, "fa": {"name": persian}}}


def _day(days_ago: int) -> date:
    return timezone.localdate() - timedelta(days=days_ago)


def _moment(days_ago: int) -> datetime:
    return series.start_of(_day(days_ago)) + timedelta(hours=8, minutes=15)
