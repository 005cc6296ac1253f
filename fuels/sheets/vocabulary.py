"""The words of a sample sheet, in English, Spanish and Persian. A subject's key, with its unit's, is a target's."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median

from fuels.kinds import DENSITY_TEMPERATURE, KINDS
from fuels.sheets.targets import DETAIL_NAMES, DUPLICATE, QUANTITY_NAMES, TARGETS, as_duplicate
from lab.quantities import Unit
from lab.reading.matching import Subject, Vocabulary

TEMPERATURE_WORDS = "temperature|temp|temperatura|دما|دمای|درجه حرارت|حرارت"
_SECOND = "2|02|ii|b|2nd|2da|2a|second|segunda|segundo|duplicate|dup|duplicado|repeat|repetición|réplica 2|تکرار 2|دوم"
# Alone, these say "second"; before a 1 they only count.
_AGAIN = "réplica|تکرار"
_RELATIVE = (
    "relative density|specific gravity|sp gr|sg|rd|densidad relativa|gravedad específica|grav esp|ge|peso específico"
    "|چگالی نسبی|دانسیته نسبی|وزن مخصوص"
)
_QUALIFIERS = {
    "about": "method|métodos|método|روش|norma|limit|limits|límite|límites|حد|حدود|مجاز"
    "|max|min|maximum|minimum|máximo|mínimo"
    "|حداکثر|حداقل|spec|specs|specification|especificación|requirement|requisito|target|typical|típico|expected|esperado"
    "|guaranteed|garantizado|previous|anterior|قبلی|uncertainty|incertidumbre|قطعیت|u|sd|rsd|unit|units|unidad|واحد|date"
    "|fecha|تاریخ"
    "|time|hora|source|origen|analyst|analista|difference|diff|delta|diferencia|اختلاف|deviation|desviación"
    "|repeatability|repetibilidad|تکرارپذیری|reproducibility|lod|loq|blank|blanco|شاهد|factor|correction|corrección"
    "|ضریب|status|estado|verdict|pass|cumple|recovery|crucible|crisol|بوته|portion|bucket|bomb|bath|baño",
    "another thing": "mercaptan|mercaptans|mercaptano|mercaptanos|mercaptánico|مرکاپتان|مرکاپتانی|sulfide|sulphide"
    "|sulfuro"
    "|sulfhídrico|سولفید|سولفوره|h2s|sulfated|sulphated|sulfatada|sulfatadas|سولفاته|dioxide|dióxido|so2"
    "|elemental"
    "|corrosive"
    "|corrosivo|separability|separation|separación|reaction|reacción|tolerance|soluble|washout|relativa|نسبی|relative"
    "|relativo|ambiental|air|aire|هوا|vapour|vapor|بخار|bulk|aparente",
    "temperature": TEMPERATURE_WORDS,
    "observed": "observed|obs|observada|observado|ambient|ambiente|room|uncorrected|sin corregir|as read|leída"
    "|natural|actual|as is|tal cual|طبیعی"
    "|مشاهده شده"
    "|مشاهده‌ای|محیط"
    "|قرائت شده|خوانده شده|اصلاح نشده"
    "|تصحیح نشده",
    "corrected": "corrected|corr|corregida|corregido|standard|std|estándar|reference|ref|base|converted|اصلاح شده"
    "|تصحیح شده|استاندارد|مرجع",
    "hydrometer": "hydrometer|hidrómetro|areómetro|termodensímetro|هیدرومتر|هیدرومتری",
    "meter": "meter|densitometer|densimeter|digital|دیجیتال",
    "mean": "mean|average|avg|promedio|prom|media|میانگین|final|reported",
    "secondary": "sediment|sediments|sedimento|sedimentos|رسوب|رسوبات|free|libre|آزاد|supplier|declared|proveedor"
    "|declarado|declarada|فروشنده|اعلامی",
    "first": "1|01|i|1st|1ra|first|primera|primero|اول",
    "third": "3|iii|3rd|third|tercera|سوم",
}
_FILLER = (
    "content|contents|contenido|total|میزان|مقدار|محتوای|کل|value|valor|result|results|resultado|نتیجه"
    "|measured|medido|medida"
    "|r|trial|corrida|بار|آزمایش|اندازه گیری|اندازه گیری شده|measurement|medición"
    "|test|ensayo|آزمون|run|det|determination|determinación|rep|replicate|reading|lectura|نوبت|خواندن|قرائت"
    "|by|por|با|به|and|y|و"
    "|kf|karl fischer|کارل فیشر|xrf|uvf|edxrf|wdxrf|distillation"
    "|destilación|تقطیر|centrifuge|vacuum|vac|vacío|خلا|sample|muestra|نمونه|fuel"
    "|4|15|20|25|30|40|50|60"
)
_NOT_IT = frozenset({"about", "another thing", "temperature"})
# No fuel holds more sulfur or water than this, in %; a column with more and no unit may be in mg/kg.
MOST_PCT = 6
_IDENTIFYING = ("sample", "client", "product", "product_class", "sampled_on", "received_at", "sampling_place")


def _is_no_percentage(values: Sequence[float], unit: Unit | None) -> bool:
    """No method finds a few hundredths of a mg/kg."""
    return not (unit and unit.key == "mg_kg" and 0 < median(values) < 0.1 and max(values) < 0.5)


def _property(key: str, *more_names: str, **own: object) -> Subject:
    names, kind = (QUANTITY_NAMES[key], *more_names), KINDS[key]
    subject = Subject(key, TARGETS[kind.field(kind.units[0])].name, names, units=kind.units, bears=_is_no_percentage)
    return replace(subject, refuses=_NOT_IT, other_words="with_unit", each_unit=True, **own)  # type: ignore[arg-type]


def _gravity(key: str, *names: str) -> Subject:
    possible = KINDS["density"].input_fields()[key].possible
    refuses = _NOT_IT - {"temperature"}
    return Subject(key, TARGETS[key].name, names, possible=possible, refuses=refuses, other_words="with_unit")


def _subjects() -> Iterator[Subject]:
    density = QUANTITY_NAMES["density"]
    for key, names in DETAIL_NAMES.items():
        yield Subject(
            key,
            TARGETS[key].name,
            (names,),
            "text",
            refuses=frozenset(_QUALIFIERS),
            other_words="never",
            identifies=key in _IDENTIFYING,
        )
    yield _property("hydrogen", unstated={"pct": (0, 100)})
    for subject in (
        _property(
            "density",
            f"{density} + {TEMPERATURE_WORDS}",
            f"{_RELATIVE} + @density",
            unstated={"kg_m3": (400, 1500), "g_cm3": (0.4, 1.5)},
        ),
        _gravity("density_api", "api", f"api + gravity|gravedad|grados|degrees|درجه|گراویته|{density}"),
        _gravity("density_relative", _RELATIVE),
        Subject(
            "density_temperature",
            DENSITY_TEMPERATURE.label,
            (TEMPERATURE_WORDS, f"{TEMPERATURE_WORDS} + {density}|api|{_RELATIVE}", "t + @temperature"),
            units=DENSITY_TEMPERATURE.units,
            unstated={"c": (5, 59), "f": (59, 140)},
            refuses=frozenset({"about", "another thing"}),
            each_unit=True,
        ),
        _property("sulfur", unstated={"pct": (0, MOST_PCT)}),
        _property("water", unstated={"pct": (0, MOST_PCT)}),
        _property("ash", unstated={"pct": (0, 100)}),
    ):
        yield subject
        again = tuple(f"{name} + {_SECOND}|{_AGAIN}" for name in subject.names)
        yield replace(
            subject,
            key=DUPLICATE + subject.key,
            label=as_duplicate(subject.label),
            names=again,
            refuses=subject.refuses | {"first", "third"},
        )


SAMPLES = Vocabulary(
    "samples", list(_subjects()), _QUALIFIERS, small="de|del|la|el|en|of|in|the|at|a|در", filler=f"{_FILLER}|{_AGAIN}"
)
