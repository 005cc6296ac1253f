"""The products that a new lab starts with."""

from typing import Any

from fuels.models import Product
from lab.methods import METHODS
from lab.models import User
from lab.services import records
from standards.products import ProductClass

_ESTIMATE, _BOMB = "heat-estimate", "bomb-heat"
_USUAL = (
    ("Diesel", "Diésel", "نفت‌گاز", ProductClass.DIESEL, _ESTIMATE),
    ("Kerosene", "Queroseno", "نفت سفید", ProductClass.KEROSENE, _ESTIMATE),
    ("Jet fuel", "Combustible de aviación", "سوخت جت", ProductClass.TURBINE_FUEL, _ESTIMATE),
    ("Light fuel oil", "Fueloil liviano", "نفت کوره سبک", ProductClass.LIGHT_FUEL_OIL, _ESTIMATE),
    ("Heavy fuel oil", "Fueloil pesado", "نفت کوره سنگین", ProductClass.HEAVY_FUEL_OIL, _ESTIMATE),
    ("Gasoline", "Gasolina", "بنزین", ProductClass.GASOLINE, _BOMB),
    ("Biodiesel", "Biodiésel", "بیودیزل", ProductClass.NON_PETROLEUM, _BOMB),
    ("Biodiesel blend", "Mezcla con biodiésel", "مخلوط بیودیزل", ProductClass.BLEND, _BOMB),
    ("Waste oil", "Aceite usado", "روغن کارکرده", ProductClass.WASTE_OIL, _BOMB),
)


def add_usual_products(user: User, **_signal: Any) -> None:
    for name, spanish, persian, product_class, test in _USUAL:
        translations = {"es": {"name": spanish}, "fa": {"name": persian}}
        tests = [test] if test in METHODS else []
        records.create(
            user, Product(name=name, translations=translations, product_class=product_class, usual_tests=tests)
        )
