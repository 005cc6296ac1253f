"""The tests that a new lab starts with.

Precision changes with a standard's edition, so none is given; and only the lab knows what it is accredited for.
The usual ranges are wider than any specification: they catch slips, not fuels that fail their limits.
"""

from itertools import pairwise
from typing import Any

from fuels.catalogue.definitions import CHOICE, RATING
from lab.methods import Json

_BY_MASS, _BY_VOLUME = "% m/m", "% V/V"


def definitions() -> dict[str, Json]:
    """By key, in the order in which they are offered."""
    found = {}
    for key, names, designations, *results in _TESTS:
        results = [{"key": key.replace("-", "_"), **result} for result in results]
        found[key] = {"names": _names(names), "designations": designations.split(", "), "results": results}
    return found


def _names(text: str) -> dict[str, str]:
    return dict(zip(("en", "es", "fa"), text.split(" | "), strict=True))


def _number(unit: str, step: str, possible: str = "", usual: str = "", **more: Any) -> Json:
    """A range is written as its two ends, or its lower one."""
    ranges = {
        f"{name}_{end}": number
        for name, ends in (("possible", possible), ("usual", usual))
        for end, number in zip(("from", "to"), ends.split(), strict=False)
    }
    return {name: value for name, value in {"unit": unit, "step": step, **ranges, **more}.items() if value}


def _one_of_several(key: str, names: str, result: Json) -> Json:
    return {"key": key, "names": _names(names), **result, "optional": True}


def _ltr(text: str) -> str:
    return f"\u2066{text}\u2069"


def _viscosity(key: str, degrees: str, usual: str) -> tuple[Any, ...]:
    at = f"{degrees} °C"
    names = f"Kinematic viscosity at {at} | Viscosidad cinemática a {at} | گرانروی سینماتیک در {_ltr(at)}"
    return key, names, "ASTM D445, ISO 3104", _number("mm²/s", "", "0.1 1000000", usual, figures=4)


def _recovered(key: str, share: str, **ranges: str) -> Json:
    names = f"{share} recovered | {share} recuperado | دمای بازیابی {_ltr(share)}"
    return _one_of_several(f"distillation_{key}", names, _number("°C", "0.1", **ranges))


def _recovered_at(degrees: str) -> Json:
    at = f"{degrees} °C"
    names = f"Recovered at {at} | Recuperado a {at} | بازیابی در {_ltr(at)}"
    return _one_of_several(f"recovered_{degrees}", names, _number(_BY_VOLUME, "0.1", "0 100"))


def _rising(*results: Json) -> list[Json]:
    return [results[0], *({**result, "not_below": lower["key"]} for lower, result in pairwise(results))]


def _metal(key: str, names: str, usual: str) -> Json:
    return _one_of_several(key, names, _number("mg/kg", "1", "0 100000", usual))


def _option(names: str) -> Json:
    english, *_others = names.split(" | ")
    return {"value": english, "names": {code: name for code, name in _names(names).items() if code != "en"}}


_APPEARANCES = (
    "clear and bright | claro y brillante | صاف و شفاف",
    "hazy | turbio | کدر",
    "visible water | agua visible | دارای آب قابل مشاهده",
    "visible particles | partículas visibles | دارای ذرات قابل مشاهده",
    "opaque | opaco | تیره",
)
_COPPER_RATINGS = ("1a", "1b", "2a", "2b", "2c", "2d", "2e", "3a", "3b", "4a", "4b", "4c")
_CURVE = {"possible": "-50 500", "usual": "60 420"}
_DISTILLATION = (
    *_rising(
        _one_of_several(
            "distillation_ibp",
            "Initial boiling point | Punto inicial de ebullición | نقطه جوش اولیه",
            _number("°C", "0.1"),
        ),
        *(_recovered(point, f"{point} %") for point in ("10", "30", "50", "70", "90")),
        _recovered("95", "95 %", **_CURVE),
        _one_of_several(
            "distillation_end",
            "Final boiling point | Punto final de ebullición | نقطه جوش نهایی",
            _number("°C", "0.1", **_CURVE),
        ),
    ),
    *_rising(_recovered_at("250"), _recovered_at("350")),
    _one_of_several(
        "distillation_residue",
        "Distillation residue | Residuo de destilación | باقی‌مانده تقطیر",
        _number(_BY_VOLUME, "0.1", "0 100", "0 10"),
    ),
    _one_of_several(
        "distillation_loss",
        "Distillation loss | Pérdida de destilación | اتلاف تقطیر",
        _number(_BY_VOLUME, "0.1", "-2 100", "-1 10"),
    ),
)
_METALS = (
    _metal("vanadium", "Vanadium | Vanadio | وانادیم", "0 1500"),
    _metal("sodium", "Sodium | Sodio | سدیم", "0 500"),
    _metal("aluminium", "Aluminium | Aluminio | آلومینیم", "0 300"),
    _metal("silicon", "Silicon | Silicio | سیلیسیم", "0 400"),
    _one_of_several(
        "aluminium_silicon",
        "Aluminium plus silicon | Aluminio más silicio | مجموع آلومینیم و سیلیسیم",
        _number("mg/kg", "1", "0", formula="aluminium + silicon"),
    ),
    _metal("calcium", "Calcium | Calcio | کلسیم", "0 5000"),
    _metal("zinc", "Zinc | Zinc | روی", "0 2000"),
    _metal("phosphorus", "Phosphorus | Fósforo | فسفر", "0 2000"),
)

# The key, the names, the designations, and the results.
_TESTS: tuple[tuple[Any, ...], ...] = (
    ("appearance", "Appearance | Aspecto | وضعیت ظاهری", "Visual, ASTM D4176",
     {"kind": CHOICE, "options": [_option(names) for names in _APPEARANCES]}),
    ("density", f"Density at 15 °C | Densidad a 15 °C | چگالی در {_ltr('15 °C')}", "ASTM D4052, ASTM D1298, ISO 12185",
     _number("kg/m³", "0.1")),
    ("sulfur", "Sulfur | Azufre | گوگرد", "ASTM D4294, ASTM D5453, ISO 20846, ISO 8754",
     _number(_BY_MASS, "0.01", other_steps={"mg_kg": "0.1"})),
    ("water", "Water | Agua | آب", "ISO 12937, ASTM D6304, ASTM D95, ISO 3733",
     _number(_BY_MASS, "0.05", other_steps={"mg_kg": "10", "vol_pct": "0.05"})),
    ("water-sediment", "Water and sediment | Agua y sedimentos | آب و رسوب", "ASTM D2709, ASTM D1796",
     _number(_BY_VOLUME, "0.01", "0 100", "0 10")),
    ("ash", "Ash | Cenizas | خاکستر", "ASTM D482, ISO 6245", _number(_BY_MASS, "0.001")),
    ("hydrogen", "Hydrogen | Hidrógeno | هیدروژن", "ASTM D3701, ASTM D1018, ASTM D7171", _number(_BY_MASS, "0.01")),
    ("flash-point", "Flash point | Punto de inflamación | نقطه اشتعال", "ASTM D93, ISO 2719, ASTM D56",
     _number("°C", "0.5", "-60 400", "15 300")),
    _viscosity("viscosity-40", "40", "0.8 1000"),
    _viscosity("viscosity-50", "50", "0.8 1500"),
    _viscosity("viscosity-minus-20", "−20", "1.5 20"),
    ("distillation", "Distillation | Destilación | تقطیر", "ASTM D86, ISO 3405", *_DISTILLATION),
    ("cetane-number", "Cetane number | Número de cetano | عدد ستان", "ASTM D613, ISO 5165",
     _number("", "0.1", "0 120", "25 90")),
    ("aromatics", "Aromatics | Aromáticos | آروماتیک‌ها", "ASTM D1319", _number(_BY_VOLUME, "0.1", "0 100", "0 60")),
    ("polycyclic-aromatics", "Polycyclic aromatics | Aromáticos policíclicos | آروماتیک‌های چندحلقه‌ای", "EN 12916",
     _number(_BY_MASS, "0.1", "0 100", "0 30")),
    ("fame", "FAME content | Contenido de FAME | متیل استر اسیدهای چرب", "EN 14078",
     _number(_BY_VOLUME, "0.1", "0 100")),
    ("carbon-residue-10",
     "Carbon residue on 10 % residue | Residuo carbonoso sobre el 10 % final | کربن باقی‌مانده در ده درصد ته‌مانده تقطیر",
     "ISO 10370, ASTM D524", _number(_BY_MASS, "0.01", "0 100", "0 3")),
    ("carbon-residue", "Carbon residue | Residuo carbonoso | کربن باقی‌مانده", "ISO 10370, ASTM D4530",
     _number(_BY_MASS, "0.01", "0 100", "0 30")),
    ("copper-strip", "Copper strip corrosion | Corrosión en lámina de cobre | خوردگی نوار مس", "ASTM D130, ISO 2160",
     {"kind": RATING, "options": [{"value": rating} for rating in _COPPER_RATINGS]}),
    ("total-contamination", "Total contamination | Contaminación total | آلودگی کل", "EN 12662",
     _number("mg/kg", "0.5", "0 1000000", "0 200")),
    ("total-sediment", "Total sediment, aged | Sedimento total, envejecido | رسوب کل پس از کهنگی", "ISO 10307-2",
     _number(_BY_MASS, "0.01", "0 100", "0 1")),
    ("oxidation-stability", "Oxidation stability | Estabilidad a la oxidación | پایداری اکسایش", "ISO 12205",
     _number("g/m³", "1", "0 100000", "0 200")),
    ("lubricity", f"Lubricity at 60 °C | Lubricidad a 60 °C | روانکاری در {_ltr('60 °C')}", "ISO 12156-1, ASTM D6079",
     _number("µm", "10", "10 2000", "100 900")),
    ("cloud-point", "Cloud point | Punto de enturbiamiento | نقطه ابری شدن", "ASTM D2500, ISO 3015",
     _number("°C", "1", "-100 100", "-65 40")),
    ("cfpp", "Cold filter plugging point | Punto de obstrucción de filtro en frío | نقطه انسداد فیلتر سرد",
     "EN 116, ASTM D6371", _number("°C", "1", "-100 100", "-55 30")),
    ("pour-point", "Pour point | Punto de fluidez | نقطه ریزش", "ASTM D97, ISO 3016",
     _number("°C", "3", "-100 100", "-66 54")),
    ("freezing-point", "Freezing point | Punto de congelación | نقطه انجماد", "ASTM D2386",
     _number("°C", "0.5", "-120 60", "-85 -20")),
    ("acid-number", "Acid number | Número de acidez | عدد اسیدی", "ASTM D664",
     _number("mg KOH/g", "0.01", "0 400", "0 10")),
    ("total-acidity", "Total acidity | Acidez total | اسیدیته کل", "ASTM D3242",
     _number("mg KOH/g", "0.001", "0 400", "0 0.1")),
    ("hydrogen-sulfide", "Hydrogen sulfide | Sulfuro de hidrógeno | سولفید هیدروژن", "IP 570",
     _number("mg/kg", "0.01", "0 100000", "0 50")),
    ("metals", "Metals | Metales | فلزات", "IP 501", *_METALS),
    ("smoke-point", "Smoke point | Punto de humo | نقطه دود", "ASTM D1322", _number("mm", "0.1", "0 60", "10 50")),
    ("existent-gum", "Existent gum | Goma existente | صمغ موجود", "ASTM D381",
     _number("mg/100 mL", "1", "0 100000", "0 50")),
    ("conductivity", "Electrical conductivity | Conductividad eléctrica | رسانایی الکتریکی", "ASTM D2624",
     _number("pS/m", "1", "0 1000000", "0 2000")),
    ("aniline-point", "Aniline point | Punto de anilina | نقطه آنیلین", "ASTM D611",
     _number("°C", "0.05", "-40 200", "20 130")),
)  # fmt: skip
