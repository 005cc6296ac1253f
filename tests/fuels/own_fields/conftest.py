import pytest

from lab.models import OwnField
from lab.services.own_fields import save_field


@pytest.fixture
def define(supervisor):
    def add(name, es="", fa="", **values):
        translations = {code: {"name": text} for code, text in (("es", es), ("fa", fa)) if text}
        return save_field(supervisor, OwnField(), {"name": name, "translations": translations, **values})

    return add


@pytest.fixture
def fields(define):
    bottles = {"choices": ["Glass", "Tin can"], "choice_names": {"Glass": {"es": "Vidrio", "fa": "شیشه‌ای"}}}
    made = [
        define("Tank", "Tanque", "مخزن"),
        define("Seal", "Precinto", "پلمب"),
        define("Volume (L)", "Volumen (L)", key="volume", kind="number"),
        define("Loaded on", "Fecha de carga", "تاریخ بارگیری", kind="date", is_printed=False),
        define("Container", "Envase", "ظرف", kind="choice", **bottles),
        define("Order number", "Número de pedido", "شماره سفارش", level="request"),
    ]
    return {field.key: field for field in made}
