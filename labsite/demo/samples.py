"""Samples at every stage of the heat estimate, with certificates in each language."""

from datetime import time
from typing import Any

from django.utils import timezone

from certificates import services as certificates
from fuels.models import Product, Sample
from fuels.services.samples import change_sample, register_sample
from lab.models import Test, TestRequest
from lab.services import entry, review
from labsite.demo.lab import PASSWORD, Demo

_DETAILS = {
    "en": {"condition": "Sealed and intact", "sampling_place": "Shore tank farm", "sampler": "The client"},
    "es": {"condition": "Precintada e íntegra", "sampling_place": "Patio de tanques", "sampler": "El cliente"},
    "fa": {"condition": "پلمب‌شده و سالم", "sampling_place": "مخازن ذخیره سوخت", "sampler": "مشتری"},
}
_METHODS = {
    "en": ("ASTM D4052", "ASTM D4294", "ASTM D1796", "ASTM D482"),
    "es": ("COVENIN 3401", "COVENIN 1826", "COVENIN 2706", "COVENIN 2900"),
    "fa": ("INSO 10662", "ASTM D4294", "INSO 1211", "INSO 2940"),
}
_FIELDS = ("density_kg_m3", "sulfur_pct", "water_pct", "ash_pct")


def sample(
    demo: Demo, request: TestRequest, product: str, description: str, days_ago: float, *method_keys: str, **more: Any
) -> Sample:
    values = {
        "product": Product.objects.get(name=product),
        "description": description,
        "received_at": demo.ago(days_ago),
        "sampled_on": timezone.localdate(demo.ago(days_ago + 1)),
        "sampling_method": "ASTM D4057",
        **_DETAILS[request.language],
        **more,
    }
    return register_sample(demo.analyst, request, values, method_keys or ["heat-estimate"])


def estimate(demo: Demo, tested: Sample, values: str, **more: Any) -> Test:
    """Enter and submit density, sulfur, water and ash, given in that order with spaces between."""
    data = dict(zip(_FIELDS, values.split(), strict=True))
    for field, method in zip(_FIELDS, _METHODS[tested.request.language], strict=True):
        data[f"{field.partition('_')[0]}_method"] = method
    test = tested.tests.get(method_key="heat-estimate", state=Test.State.OPEN)
    tested_on = timezone.localdate(tested.received_at)
    return entry.submit(demo.analyst, entry.enter(demo.analyst, test, data | more, tested_on=tested_on))


def add(demo: Demo) -> None:
    _certified(demo)
    _in_progress(demo)


def _sealed(tank: str, seal: str) -> dict[str, Any]:
    return {"sampled_time": time(14, 30), "own_fields": {"tank": tank, "seal": seal, "container": "Glass bottle"}}


def _certified(demo: Demo) -> None:
    english, spanish, persian = (
        demo.request(language, reference, own_fields={"order": order})
        for language, reference, order in (("en", "PO 4471", "0318"), ("es", "OC-2210", "0319"), ("fa", "۷۴۱۸", "0320"))
    )
    diesel = "845.3 0.05 0.05 0.01"
    observed, on_hydrometer = "838.4 0.05 0.05 0.01", {"density_temperature_c": "25.0", "density_method": "INSO 197"}
    again = dict(zip(_FIELDS, ["985.9", "3.18", "0.50", "0.083"], strict=True))
    mislabelled = sample(demo, english, "Kerosene", "Tank 9", 12)
    mixed_up = sample(demo, spanish, "Diesel", "Cisterna 31", 11)
    tests = [
        estimate(demo, mislabelled, "795.0 0.10 0 0"),
        estimate(demo, mixed_up, "851.2 0.21 0.05 0.008"),
        estimate(demo, sample(demo, english, "Diesel", "Tank 12, delivery 88", 9, **_sealed("T-12", "004171")), diesel),
        estimate(demo, sample(demo, spanish, "Diesel", "Tanque 7, lote 214", 8, **_sealed("T-7", "004172")), diesel),
        estimate(
            demo,
            sample(demo, persian, "Diesel", "مخزن ۳، محموله ۵۶", 7, **_sealed("T-3", "004173")),
            observed,
            **on_hydrometer,
        ),
        estimate(
            demo,
            sample(demo, persian, "Heavy fuel oil", "مخزن روزانه واحد ۲", 6),
            "985.6 3.20 0.50 0.085",
            duplicate=again,
            sulfur_source="customer",
        ),
    ]
    demo.approve(*tests)
    change_sample(demo.analyst, mislabelled, {"description": "Tank 6"})
    certificates.issue(demo.supervisor, mislabelled, PASSWORD, "The tank number was misread from the label.")
    # Left for the supervisor to amend or keep.
    change_sample(demo.analyst, tests[2].item.specific, {"sampling_place": "Shore tank farm, east side"})
    review.withdraw(demo.supervisor, tests[1], "La densidad correspondía a otra muestra.")


def _in_progress(demo: Demo) -> None:
    english, spanish = demo.request("en", "PO 4502", 2), demo.request("es", "OC-2268", -1)
    persian = demo.request("fa", "۷۵۰۲", 4)
    estimate(demo, sample(demo, english, "Light fuel oil", "Barge 2", 2), "902.4 0.48 0.10 0.020")
    estimate(demo, sample(demo, spanish, "Heavy fuel oil", "Fondo de tanque 3", 4), "1008.2 2.60 0.35 0.070")
    estimate(demo, sample(demo, persian, "Kerosene", "مخزن ۸", 1), "797.6 0.04 <0.05 <0.001")
    doubted = estimate(demo, sample(demo, english, "Diesel", "Tank 14", 2), "839.8 0.50 0.05 0.005")
    review.send_back(demo.supervisor, doubted, "The worksheet gives 0.05 % sulfur. Please check.")
    sample(demo, spanish, "Diesel", "Tanque 9, lote 230", 4)
    sample(demo, persian, "Diesel", "مخزن ۵", 0.1)
