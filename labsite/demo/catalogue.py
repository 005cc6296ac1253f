"""Two tests of the lab's own making: one with a repeatability, and one with a formula."""

from fuels.catalogue.services import put_tests
from fuels.models import Product
from fuels.services.samples import register_sample
from lab.services import entry
from labsite.demo.lab import Demo

_OWN = {
    "haze": {
        "names": {"en": "Haze", "es": "Turbidez", "fa": "کدورت"},
        "designations": ["DEMO 1"],
        "results": [{"unit": "NTU", "step": "0.1", "possible_from": "0", "repeatability": "0.05 * x + 0.1"}],
    },
    "sulfur-dioxide": {
        "names": {
            "en": "Sulfur dioxide on burning",
            "es": "Dióxido de azufre al quemar",
            "fa": "دی‌اکسید گوگرد حاصل از سوختن",
        },
        "designations": ["DEMO 2"],
        "results": [{"unit": "g/L", "figures": 2, "formula": "1.998 * sulfur / 100 * density"}],
    },
}


def add(demo: Demo) -> None:
    put_tests(demo.supervisor, _OWN)
    values = {"product": Product.objects.get(name="Diesel"), "description": "Generator day tank"}
    sample = register_sample(demo.analyst, demo.request("en"), values, ["density", "sulfur", *_OWN])
    for key, data in (
        ("density", {"value": "838.3", "density_temperature_c": "25"}),
        ("sulfur", {"value": "42.6", "unit": "mg/kg", "method": "ISO 20846"}),
        ("haze", {"value": "3.12", "duplicate": {"value": "3.26"}}),
    ):
        entry.enter(demo.analyst, sample.tests.get(method_key=key), data)
