"""What a column of a sample sheet can hold, and the names that labs give it in the three languages."""

from dataclasses import dataclass, replace
from typing import Literal

from django.utils.functional import lazy
from django.utils.translation import gettext_lazy as _

from fuels.kinds import DENSITY_TEMPERATURE, KINDS
from lab.reading.numbers import Plausible
from lab.wording import Text

DUPLICATE = "duplicate."
as_duplicate = lazy(lambda name: _("%(name)s, duplicate") % {"name": name}, str)


@dataclass(frozen=True)
class Target:
    key: str
    name: Text
    kind: Literal["text", "date", "moment", "time", "number"] = "text"
    quantity: str = ""
    unit: str = ""
    plausible: Plausible | None = None

    @property
    def duplicate(self) -> bool:
        return self.key.startswith(DUPLICATE)

    @property
    def label(self) -> str:
        """Also the column's name in the template, so it must be recognised in every language."""
        name = str(as_duplicate(self.name) if self.duplicate else self.name)
        return f"{name} (\u2066{self.unit}\u2069)" if self.unit else name


_DETAILS = [
    Target("sample", _("Sample")),
    Target("client", _("Client")),
    Target("product", _("Product")),
    Target("product_class", _("Product class")),
    Target("sampled_on", _("Date of sampling"), "date"),
    Target("sampled_time", _("Time of sampling"), "time"),
    Target("received_at", _("Received"), "moment"),
    Target("tested_on", _("Date of test"), "date"),
    Target("sampling_method", _("Sampling method")),
    Target("sampling_place", _("Place of sampling")),
    Target("sampler", _("Sampled by")),
    Target("condition", _("Condition on receipt")),
    Target("storage_place", _("Storage place")),
    Target("determination", _("Determination")),
]
_SYMBOLS = {"% m/m": "%", "% V/V": "% v/v"}  # as the template has always written them
_SCALES = {"api": _("API gravity"), "relative": _("Relative density")}
_PROPERTIES = [
    Target(field, _SCALES.get(unit.key, name), "number", key, _SYMBOLS.get(unit.symbol, unit.symbol), unit.plausible)
    for key, name in (
        ("density", _("Density")),
        ("sulfur", _("Sulfur")),
        ("water", _("Water")),
        ("ash", _("Ash")),
        ("hydrogen", _("Hydrogen")),
    )
    for field, unit in KINDS[key].input_fields().items()
] + [
    Target(field, DENSITY_TEMPERATURE.label, "number", DENSITY_TEMPERATURE.key, unit.symbol)
    for field, unit in DENSITY_TEMPERATURE.fields().items()
]
_DUPLICATES = [replace(each, key=DUPLICATE + each.key) for each in _PROPERTIES if each.quantity != "hydrogen"]
TARGETS = {target.key: target for target in (*_DETAILS, *_PROPERTIES, *_DUPLICATES)}
ESTIMATE_NEEDS = ("density", "sulfur", "water", "ash")

# Separated by |, the surest name first. Case, accents, punctuation and small words such as "de" do not count.
DETAIL_NAMES = {
    "sample": "sample|sample id|sample name|sample code|sample reference|client reference|muestra|id muestra"
    "|código muestra|identificación muestra|nombre muestra|referencia muestra|referencia cliente|نمونه|نام نمونه"
    "|کد نمونه|شناسه نمونه|sample no|sample number|n muestra|no muestra|número muestra|شماره نمونه|identification"
    "|identificación|reference|referencia|name|nombre|نام|id|code|código|کد|شناسه|description|descripción"
    "|شرح نمونه|شرح|lab no|lab number|lab id|sample description|descripción muestra|tank|tanque|مخزن"
    "|tank no|tank number|tank id|n tanque|no tanque|número tanque|estanque|شماره مخزن|کد مخزن|batch|batch no"
    "|batch number|lot|lot no|lote|n lote|no lote|شماره بچ|lab ref|sample ref|کد آزمایشگاه|مشخصات نمونه",
    "client": "client|customer|client name|customer name|cliente|nombre cliente|solicitante|مشتری|نام مشتری|متقاضی",
    "product": "product|product name|nombre producto|نام فرآورده|"
    "producto|فرآورده|محصول|نوع فرآورده|نوع محصول|fuel|fuel type|combustible|tipo combustible"
    "|tipo producto|سوخت|نوع سوخت",
    "product_class": "product class|clase producto|رده فرآورده|گروه فرآورده",
    "sampled_on": "sampling date|date sampling|date sampled|sampled|sampled on|sample date|fecha muestreo|fecha toma"
    "|fecha toma muestra|تاریخ نمونه‌برداری|تاریخ نمونه‌گیری|sampling date and time|sampling date time"
    "|date and time sampling|date time sampling|date and time sampled|date time sampled|sample date and time"
    "|sample date time|fecha y hora muestreo|fecha hora muestreo|fecha y hora toma|تاریخ و ساعت نمونه‌برداری"
    "|تاریخ و زمان نمونه‌برداری|تاریخ و ساعت نمونه‌گیری|date|fecha|تاریخ",
    "sampled_time": "sampling time|time sampling|time sampled|sample time|hora muestreo|hora toma|hora toma muestra"
    "|ساعت نمونه‌برداری|ساعت نمونه‌گیری|زمان نمونه‌برداری|زمان نمونه‌گیری",
    "tested_on": "date test|test date|tested|tested on|date tested|analysis date|fecha ensayo|fecha análisis"
    "|date analysis|date analysed|date analyzed|تاریخ آزمون|تاریخ آزمایش",
    "received_at": "date received|received|received on|receipt date|date receipt|fecha recepción|recepción|recibida"
    "|recibido|fecha ingreso|fecha entrada|تاریخ دریافت|تاریخ پذیرش|تاریخ تحویل",
    "sampling_method": "sampling method|método muestreo|روش نمونه‌برداری|روش نمونه‌گیری",
    "sampling_place": "sampling place|place sampling|sampling point|lugar muestreo|punto muestreo|محل نمونه‌برداری"
    "|محل نمونه‌گیری|place|location|lugar|procedencia|محل",
    "sampler": "sampled by|sampler|muestreado por|muestreada por|tomada por|muestreador|نمونه‌بردار|نمونه‌گیر",
    "condition": "condition on receipt|condition|condición recepción|estado recepción|estado al recibirla"
    "|condición|وضعیت هنگام دریافت|وضعیت نمونه",
    "storage_place": "storage place|storage|lugar almacenamiento|almacenamiento|محل نگهداری",
    "determination": "determination|replicate|run|run no|determinación|réplica|تعیین|اندازه‌گیری|تکرار|نوبت|نوبت آزمون",
}
QUANTITY_NAMES = {
    "density": "density|densities|densidad|densidades|چگالی|دانسیته|جرم حجمی|جرم مخصوص|masa volúmica|masa específica"
    "|dens|rho|ρ|d",
    "sulfur": "sulfur|sulphur|azufre|گوگرد|سولفور|s",
    "water": "water|agua|آب|moisture|humedad|رطوبت|h2o|bsw|bs w|ays|kf|karl fischer",
    "ash": "ash|ashes|ceniza|cenizas|خاکستر",
    "hydrogen": "hydrogen|hidrógeno|هیدروژن|h|h2",
}
