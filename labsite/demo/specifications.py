"""Starter specifications in use, a sample that is off specification, and a limit that had to be corrected."""

from fuels.models import Product, Specification
from fuels.services import corrections, specifications
from lab.services import entry
from labsite.demo.lab import Demo
from labsite.demo.samples import sample


def add(demo: Demo) -> None:
    starter(demo, "iso-8217-dma")
    limits = {"sulfur_pct": {"maximum": "0.50"}, "flash_point_c": {"above": "38.0"}, "copper_strip": {"maximum": "1b"}}
    values = {
        "name": "Heating kerosene contract",
        "translations": {"es": {"name": "Contrato de queroseno de calefacción"}, "fa": {"name": "قرارداد نفت سفید"}},
        "product": Product.objects.get(name="Kerosene"),
        "limits": limits,
    }
    contract = specifications.save_specification(demo.supervisor, Specification(), values)
    request = demo.request("en", "PO 4533")
    tank = sample(demo, request, "Kerosene", "Heating tank 3", 0.5, "sulfur")
    specifications.agree(demo.analyst, request, contract)
    for key, value in (("sulfur", "0.18"), ("flash-point", "44.5"), ("copper-strip", "1a")):
        data = {"sulfur_pct": value, "sulfur_method": "ASTM D4294"} if key == "sulfur" else {"value": value}
        entry.submit(demo.analyst, entry.enter(demo.analyst, tank.tests.get(method_key=key), data))
    corrected = {"limits": limits | {"sulfur_pct": {"maximum": "0.05"}}}
    contract = specifications.save_specification(demo.supervisor, contract, corrected)
    corrections.apply(demo.supervisor, contract, "The contract says 0.05; 0.50 was a typing slip.")


def starter(demo: Demo, key: str, **filled: dict[str, str]) -> Specification:
    """Switched on, without the limits that are left to the lab, unless they are `filled`."""
    record = Specification.objects.get(starter=key)
    limits = {field: limit for field, limit in record.limits.items() if "unconfirmed" not in limit} | filled
    values = {"limits": limits, "checked_edition": "demo", "is_active": True}
    return specifications.save_specification(demo.supervisor, record, values)
