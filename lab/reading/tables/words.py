"""The words, in English, Spanish and Persian, that tell what a row of a table is."""

import re

from lab.reading.text import fold


def _any(words: str) -> str:
    return "(?:" + "|".join(fold(word).replace(" ", " ?") for word in words.split("|")) + ")"


def _whole(words: str) -> re.Pattern[str]:
    """For folded text."""
    return re.compile(rf"(?<![^\W_]){_any(words)}(?![^\W_])")


_NUMBER = r"[0-9]+(?:[.,٫/][0-9]+)?"
_BOUND = _any("max(?:imum|imo)?|min(?:imum|imo)?|حداکثر|حداقل|بیشینه|کمینه|hasta")

DESIGNATION = re.compile(
    r"(?<![^\W_])(?:(?:(?:astm|iso|inso|isiri|covenin|ip|en|din|uop|une|bs|nmx|ntc|gost|ntp|iram)[ _-]{0,2})+"
    r"[de]?[ -]?[0-9]{2,5}"
    r"|d[ -]?[0-9]{3,5}|d[0-9]{2}(?<!d15|d20|d60))[a-c]?(?:[-:/][0-9]{1,4}[a-z]?)*(?![^\W_]| ?°)",
    re.IGNORECASE,
)
LIMIT = re.compile(
    rf"{_BOUND}\.?:? ?[≤≥<>]? ?{_NUMBER}|"
    rf"(?<![\w.-]){_NUMBER} ?(?:-|–|—|to|a|تا|…|\.\.+) ?{_NUMBER}(?![\w-])|[≤≥] ?{_NUMBER}"
)
LIMIT_CELL = re.compile(rf"(?:{LIMIT.pattern}|{_NUMBER}.{{0,12}}{_BOUND}\.?|report|reportar|informar|گزارش).{{0,12}}")
UNIT_LABEL = _whole("(?:eng(?:ineering)? )?units?|uom|unidad(?:es)?|ud|واحد|یکا")
METHOD_LABEL = _whole("methods?|métodos?|normas?|روش|استاندارد آزمون")
LIMIT_LABEL = _whole(
    "limits?|specs?|specifications?|requirements?|límites?|especificaci(?:ón|ones)|requisitos?|lod|loq|usl|lsl|"
    "حد|حدود|محدوده|مشخصات استاندارد|مجاز"
)
# What may stand beside those in a row's label: "Test method", "Spec. limit (EN 590)".
LABEL_FILLER = _whole(
    f"test|of|de|ensayo|measure|measurement|medida|standard|upper|lower|superior|inferior|permisible|detection|detección|"
    f"reporting|acceptable|allowed|contract|آزمون|اندازه گیری|قابل قبول|استاندارد|بالا|پایین|تشخیص|{_BOUND}"
)
_RUN = _any("run|det|determination|determinación|rep|replicate|réplica|reading|lectura|test|ensayo|آزمون|تکرار|نوبت")
RUN = re.compile(rf"{_RUN}?\W*(?:[123ab]|i{{1,3}}|اول|دوم|سوم)|{_any('mean|average|avg|promedio|media|میانگین')}")

MEAN = _whole("averages?|avg|means?|promedios?|media|medio|میانگین|متوسط|معدل")
TOTAL = _whole("(?:sub)?totals?|(?:sub)?totales|sum|suma|جمع|مجموع")
HIGHEST = _whole("max(?:imum|imo)?|highest|حداکثر|بیشینه|بیشترین")
LOWEST = _whole("min(?:imum|imo)?|lowest|حداقل|کمینه|کمترین")
SPREAD = _whole(
    r"std\.? dev\.?|stdev|standard deviation|sd|rsd|cv|median|mediana|range|rango|count|variance|varianza|"
    r"desv(?:iación|\.)?(?: (?:estándar|típica|est\.?|std\.?))?|انحراف (?:معیار|استاندارد)|میانه|تعداد|دامنه"
)
PERIOD = _whole(
    "daily|weekly|monthly|yearly|annual|overall|grand|day|week|month|year|period|value|of|the|for|diario|semanal|"
    "mensual|anual|general|día|semana|mes|del?|la|valor|روزانه|هفتگی|ماهانه|ماهیانه|سالانه|کل|ماه|هفته|[0-9]+"
)
# Beside these, "Media" is the middle of a tank.
LEVEL = _whole("superior|inferior|fondo|tope|alta|baja|alto|bajo|top|bottom|upper|lower")
CLOSING = _whole(
    "analyst|analy[sz]ed by|tested by|checked|approved|reviewed|prepared|verified|"
    "signed|signature|supervisor|manager|notes?|"
    "remarks?|comments?|page|end of|analista|elabor(?:ó|ado)|revis(?:ó|ado)|"
    "aprob(?:ó|ado)|realizado|firma|jefe|notas?|"
    r"observaci(?:ón|ones)|vo\.? bo|página|"
    "امضا|امضاء|آزمایشگر|آزمون کننده|تهیه کننده|تأیید|تایید|تأیید کننده|تایید کننده|"
    "کارشناس|سرپرست|مدیر|مسئول|توضیحات?|توضیح|یادداشت|صفحه"
)

TAG_LABEL = re.compile(
    _any(
        "(?:test|tag|var|variable|parameter|point|signal|channel|analyte|analysis|property|"
        "component|sensor|item)(?:[ _]?name)?|"
        "determination|ensayo|prueba|análisis|parámetro|propiedad|determinación|característica|etiqueta|señal|"
        "(?:نام |نوع |شرح |عنوان )?(?:آزمون|آزمایش|پارامتر|ویژگی|مشخصه|متغیر|تگ)"
    )
)
VALUE_LABEL = re.compile(
    _any(
        "(?:(?:var|test|measured|reported|final|tag|present|process|_)[ _]?)?(?:results?|val(?:ue)?)|reading|"
        "medida|resultados?|valor(?: obtenido| medido)?|lectura|نتیجه(?: آزمون)?|نتایج|مقدار"
    )
    + r"\W*[12]?"
)
QUALITY_LABEL = re.compile(_any("validity|valid|quality|calidad|کیفیت"))
# What people put in a cell to say that there is nothing to put.
NOTHING = frozenset(("-", "–", "—", "--", "---", "n/a", "na", "n.a.", "no aplica"))
