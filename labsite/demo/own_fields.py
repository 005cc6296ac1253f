"""The demo lab's own fields."""

from typing import Any

from lab.models import OwnField
from lab.services.own_fields import save_field
from labsite.demo.lab import Demo

_CONTAINERS = {
    "Glass bottle": {"es": "Botella de vidrio", "fa": "بطری شیشه‌ای"},
    "Metal can": {"es": "Lata metálica", "fa": "قوطی فلزی"},
}
_FIELDS: list[tuple[str, str, str, dict[str, Any]]] = [
    ("Tank", "Tanque", "مخزن", {}),
    ("Seal", "Precinto", "پلمب", {}),
    (
        "Container",
        "Envase",
        "ظرف",
        {"kind": "choice", "choices": list(_CONTAINERS), "choice_names": _CONTAINERS, "is_printed": False},
    ),
    ("Order number", "Número de pedido", "شمارهٔ سفارش", {"level": "request", "key": "order"}),
]


def add(demo: Demo) -> None:
    for english, spanish, persian, more in _FIELDS:
        translations = {"es": {"name": spanish}, "fa": {"name": persian}}
        save_field(demo.supervisor, OwnField(), {"name": english, "translations": translations, **more})
