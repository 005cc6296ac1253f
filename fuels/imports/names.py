"""Matching the products and clients that a table names to the lab's own. Nothing is matched by likeness."""

from collections import defaultdict
from collections.abc import Iterable
from typing import TypeVar

from fuels.models import Product
from lab.models import Client
from lab.reading.text import fold
from standards.products import ProductClass

T = TypeVar("T")

# Everyday names, which count where the lab has just one product of the class.
_ALSO_CALLED = {
    ProductClass.DIESEL: "gasoil|gas oil|gasóleo|diesel fuel|combustible diésel|گازوئیل|گازوییل|دیزل",
    ProductClass.KEROSENE: "kerosine|kerosén|keroseno|querosén|کروزن",
    ProductClass.TURBINE_FUEL: "jet|jet a-1|jet a1|turbosina",
    ProductClass.HEAVY_FUEL_OIL: "hfo|fuelóleo pesado|mazut|مازوت",
    ProductClass.LIGHT_FUEL_OIL: "lfo|fuelóleo ligero|fueloil ligero",
    ProductClass.GASOLINE: "petrol",
}


def key_of(name: str) -> str:
    return fold(name).replace(" ", "")


def products_by_name(products: list[Product]) -> dict[str, Product]:
    by_class = _unique(
        (name, product)
        for product in products
        for name in (product.product_class, *_ALSO_CALLED.get(ProductClass(product.product_class), "").split("|"))
    )
    return by_class | _unique((name, product) for product in products for name in product.names())


def clients_by_name(clients: Iterable[Client]) -> dict[str, Client]:
    return _unique((client.name, client) for client in clients)


def _unique(named: Iterable[tuple[str, T]]) -> dict[str, T]:
    """A name that two records share stands for neither."""
    found: dict[str, set[T]] = defaultdict(set)
    for name, record in named:
        found[key_of(name)].add(record)
    return {key: next(iter(records)) for key, records in found.items() if key and len(records) == 1}
