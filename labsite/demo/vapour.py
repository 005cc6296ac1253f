"""Vapour pressures from each kind of source, and certificates that carry all three fuel methods."""

from typing import Any

from django.utils import timezone

from fuels.models import Sample
from lab.models import Test
from lab.services import entry
from labsite.demo.calorimetry import measure
from labsite.demo.lab import Demo
from labsite.demo.samples import estimate, sample
from standards.vapour_pressure.curve import POINTS

KEY = "vapour-pressure"
_DESCRIPTIONS = {"en": "Tank 3, full analysis", "es": "Tanque 2, análisis completo", "fa": "مخزن ۲، آزمون کامل"}
# Days on which the calorimeter had its routine check.
_FIRED_DAYS_AGO = {"en": 6, "es": 3, "fa": 1}


def add(demo: Demo) -> None:
    annex_a = {"distillation_f": _curve("275 345 404 436 465 505"), "api_gravity": "40.0", "at_f": ["400"]}
    readings = {"offset_50_f": "-6", "differences_f": ["34", "37", "17"], "focal_f": "835", "focal_psia": "450"}
    read = annex_a | {"at_f": ["400", "500", "600"], "chart_readings": readings | {"critical_f": "780"}}
    english, spanish = demo.request("en", "PO 4488"), demo.request("es", "OC-2241")
    demo.approve(
        _submitted(demo, sample(demo, english, "Kerosene", "Tank 8, heated transfer line", 6, KEY), annex_a),
        _submitted(demo, sample(demo, spanish, "Kerosene", "Tanque 5, lote 118", 5, KEY), read),
        *(test for language, days_ago in _FIRED_DAYS_AGO.items() for test in _three(demo, language, days_ago)),
    )
    measured = {"distillation_c": _curve("152.0 171.5 188.0 203.5 221.0 246.5"), "api_gravity": "45.2"}
    again = {"distillation_c": _curve("153.5 172.0 188.5 203.5 221.5 247.0"), "api_gravity": "45.1"}
    known = {"critical_c": "388", "critical_kpa": "2350", "at_c": ["200", "250", "300"], "duplicate": again}
    _submitted(demo, sample(demo, demo.request("fa", "۷۴۶۳"), "Kerosene", "مخزن ۱۴", 2, KEY), measured | known)
    # Still open, with 15.2 typed for an initial boiling point of 152.
    slipped = {"distillation_c": _curve("15.2 176.0 196.0 212.5 228.0 252.5"), "api_gravity": "42.1", "at_c": ["250"]}
    entry.enter(demo.analyst, sample(demo, english, "Kerosene", "Tank 5", 1, KEY).tests.get(), slipped)


def _three(demo: Demo, language: str, days_ago: int) -> list[Test]:
    """One kerosene through all three fuel methods. Its gravity is derived from the estimate's density."""
    keys = ("heat-estimate", "bomb-heat", KEY)
    tested = sample(demo, demo.request(language), "Kerosene", _DESCRIPTIONS[language], days_ago + 1, *keys)
    distilled = {"distillation_c": _curve("135.0 174.0 206.5 224.5 240.5 263.0"), "at_c": ["200", "250"]}
    estimated, pressure = estimate(demo, tested, "824.2 0.08 0 0"), _submitted(demo, tested, distilled)
    measured = measure(demo, tested, 45.98, {"hydrogen_pct": "13.55"}, days_ago=days_ago, taped=True)
    return [estimated, pressure, entry.submit(demo.analyst, measured)]


def _curve(temperatures: str) -> dict[str, str]:
    return dict(zip(POINTS, temperatures.split(), strict=True))


def _submitted(demo: Demo, tested: Sample, data: dict[str, Any]) -> Test:
    distilled_by = "INSO 6261" if tested.request.language == "fa" else "ASTM D86"
    data = data | {"distillation_method": distilled_by}
    if "api_gravity" in data:
        data["api_gravity_method"] = "ASTM D287"
    test = tested.tests.get(method_key=KEY)
    tested_on = timezone.localdate(tested.received_at)
    return entry.submit(demo.analyst, entry.enter(demo.analyst, test, data, tested_on=tested_on))
