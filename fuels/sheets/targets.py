"""What a column of a sample sheet can hold, and the names that labs give it in the three languages."""

from dataclasses import dataclass, replace
from typing import Literal

from django.utils.translation import gettext_lazy as _

from lab.reading.numbers import Plausible
from lab.wording import Text

DUPLICATE = "duplicate."


@dataclass(frozen=True)
class Target:
    key: str
    name: Text
    kind: Literal["text", "date", "moment", "number"] = "text"
    quantity: str = ""
    unit: str = ""
    plausible: Plausible | None = None

    @property
    def duplicate(self) -> bool:
        return self.key.startswith(DUPLICATE)

    @property
    def label(self) -> str:
        """Also the column's name in the template, so it must be recognised in every language."""
        name = _("%(name)s, duplicate") % {"name": self.name} if self.duplicate else str(self.name)
        return f"{name} (\u2066{self.unit}\u2069)" if self.unit else name


_DETAILS = [
    Target("sample", _("Sample")),
    Target("client", _("Client")),
    Target("product", _("Product")),
    Target("product_class", _("Product class")),
    Target("sampled_on", _("Date of sampling"), "date"),
    Target("received_at", _("Received"), "moment"),
    Target("tested_on", _("Date of test"), "date"),
    Target("sampling_method", _("Sampling method")),
    Target("sampling_place", _("Place of sampling")),
    Target("sampler", _("Sampled by")),
    Target("condition", _("Condition on receipt")),
    Target("storage_place", _("Storage place")),
]
_PROPERTIES = [
    Target("density_kg_m3", _("Density"), "number", "density", "kg/m³", (500, 1300)),
    Target("density_g_cm3", _("Density"), "number", "density", "g/cm³", (0.5, 1.3)),
    Target("sulfur_pct", _("Sulfur"), "number", "sulfur", "%", (0, 100)),
    Target("sulfur_mg_kg", _("Sulfur"), "number", "sulfur", "mg/kg", (0, 100_000)),
    Target("water_pct", _("Water"), "number", "water", "%", (0, 100)),
    Target("water_mg_kg", _("Water"), "number", "water", "mg/kg", (0, 100_000)),
    Target("water_vol_pct", _("Water"), "number", "water", "% v/v", (0, 100)),
    Target("ash_pct", _("Ash"), "number", "ash", "%", (0, 100)),
]
TARGETS = {
    target.key: target
    for target in (
        *_DETAILS,
        *_PROPERTIES,
        Target("hydrogen_pct", _("Hydrogen"), "number", "hydrogen", "%", (0, 100)),
        *(replace(target, key=DUPLICATE + target.key) for target in _PROPERTIES),
    )
}
ESTIMATE_NEEDS = ("density", "sulfur", "water", "ash")

# Separated by |, the surest name first. Case, accents, punctuation and small words such as "de" do not count.
DETAIL_NAMES = {
    "sample": "sample|sample id|sample name|sample code|sample reference|client reference|muestra|id muestra"
    "|código muestra|identificación muestra|nombre muestra|referencia muestra|referencia cliente|نمونه|نام نمونه"
    "|کد نمونه|شناسه نمونه|sample no|sample number|n muestra|no muestra|número muestra|شماره نمونه|identification"
    "|identificación|reference|referencia|name|nombre|نام|id|code|código|کد|شناسه|description|descripción"
    "|شرح نمونه|شرح",
    "client": "client|customer|client name|customer name|cliente|nombre cliente|solicitante|مشتری|نام مشتری|متقاضی",
    "product": "product|producto|فرآورده|محصول|نوع فرآورده|نوع محصول|fuel|fuel type|combustible|tipo combustible"
    "|tipo producto|سوخت|نوع سوخت",
    "product_class": "product class|clase producto|رده فرآورده|گروه فرآورده",
    "sampled_on": "sampling date|date sampling|date sampled|sampled|sampled on|sample date|fecha muestreo|fecha toma"
    "|fecha toma muestra|تاریخ نمونه‌برداری|تاریخ نمونه‌گیری|date|fecha|تاریخ",
    "tested_on": "date test|test date|tested|tested on|date tested|analysis date|fecha ensayo|fecha análisis"
    "|تاریخ آزمون|تاریخ آزمایش",
    "received_at": "date received|received|received on|receipt date|date receipt|fecha recepción|recepción|recibida"
    "|recibido|fecha ingreso|fecha entrada|تاریخ دریافت|تاریخ پذیرش|تاریخ تحویل",
    "sampling_method": "sampling method|método muestreo|روش نمونه‌برداری|روش نمونه‌گیری",
    "sampling_place": "sampling place|place sampling|sampling point|lugar muestreo|punto muestreo|محل نمونه‌برداری"
    "|محل نمونه‌گیری|place|location|lugar|procedencia|محل",
    "sampler": "sampled by|sampler|muestreado por|muestreada por|tomada por|muestreador|نمونه‌بردار|نمونه‌گیر",
    "condition": "condition on receipt|condition|condición recepción|estado recepción|estado al recibirla"
    "|condición|وضعیت هنگام دریافت|وضعیت نمونه",
    "storage_place": "storage place|storage|lugar almacenamiento|almacenamiento|محل نگهداری",
}
QUANTITY_NAMES = {
    "density": "density|densidad|چگالی|دانسیته|dens|rho|ρ|d",
    "sulfur": "sulfur|sulphur|azufre|گوگرد|سولفور|s",
    "water": "water|agua|آب|moisture|humedad|رطوبت|h2o",
    "ash": "ash|ashes|ceniza|cenizas|خاکستر",
    "hydrogen": "hydrogen|hidrógeno|هیدروژن|h",
}
