"""Vapour pressures from each kind of source."""

from typing import Any

from django.utils import timezone

from fuels.models import Sample
from lab.models import Test
from lab.services import entry
from labsite.demo.lab import Demo
from labsite.demo.samples import sample
from standards.vapour_pressure.curve import POINTS

KEY = "vapour-pressure"


def add(demo: Demo) -> None:
    english, spanish, persian = demo.request("en", "PO 4488"), demo.request("es", "OC-2241"), demo.request("fa", "۷۴۶۳")
    annex_a = {"distillation_f": _curve("275 345 404 436 465 505"), "api_gravity": "40.0", "at_f": ["400"]}
    readings = {"offset_50_f": "-6", "differences_f": ["34", "37", "17"], "focal_f": "835", "focal_psia": "450"}
    demo.approve(
        _submitted(demo, sample(demo, english, "Kerosene", "Tank 3, heated transfer line", 6, KEY), annex_a),
        _submitted(
            demo,
            sample(demo, spanish, "Kerosene", "Tanque 2, lote 118", 5, KEY),
            annex_a | {"at_f": ["400", "500", "600"], "chart_readings": readings | {"critical_f": "780"}},
        ),
    )
    measured = {"distillation_c": _curve("152.0 171.5 188.0 203.5 221.0 246.5"), "api_gravity": "45.2"}
    again = {"distillation_c": _curve("153.5 172.0 188.5 203.5 221.5 247.0"), "api_gravity": "45.1"}
    known = {"critical_c": "388", "critical_kpa": "2350", "at_c": ["200", "250", "300"], "duplicate": again}
    _submitted(demo, sample(demo, persian, "Kerosene", "مخزن ۱۱", 2, KEY), measured | known)
    sample(demo, english, "Kerosene", "Tank 5", 1, KEY)


def _curve(temperatures: str) -> dict[str, str]:
    return dict(zip(POINTS, temperatures.split(), strict=True))


def _submitted(demo: Demo, tested: Sample, data: dict[str, Any]) -> Test:
    distilled_by = "INSO 6261" if tested.request.language == "fa" else "ASTM D86"
    data = {"distillation_method": distilled_by, "api_gravity_method": "ASTM D287", **data}
    test = tested.tests.get(method_key=KEY)
    tested_on = timezone.localdate(tested.received_at)
    return entry.submit(demo.analyst, entry.enter(demo.analyst, test, data, tested_on=tested_on))
