"""The words, in English, Spanish and Persian, that tell what a row of a table is."""

import re

from lab.reading.text import fold


def _any(words: str) -> str:
    return f"(?:{fold(words).replace(' ', ' ?')})"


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
    "typical|típicos?|guaranteed|garantizados?|permitid[oa]s?|admisibles?|allowable|permitted|"
    "(?:reference|target) values?|valor(?:es)? de referencia|uncertainty|incertidumbre|precision|precisión|"
    "repeatability|repetibilidad|reproducibility|reproducibilidad|عدم قطعیت|تکرارپذیری|تجدیدپذیری|"
    "حد|حدود|محدوده|مشخصات استاندارد|مجاز"
)
# What may stand beside those in a row's label: "Test method", "Spec. limit (EN 590)".
LABEL_FILLER = _whole(
    f"test|of|de|ensayo|measure|measurement|medida|standard|upper|lower|superior|inferior|permisible|detection|detección|"
    f"reporting|acceptable|allowed|contract|values?|valor(?:es)?|"
    f"آزمایش|آزمون|اندازه گیری|قابل قبول|استاندارد|بالا|پایین|تشخیص|{_BOUND}"
)
_RUN = _any(
    "run|det|determination|determinación|rep|replicate|réplica|reading|lectura|test|ensayo|trial|corrida|r|"
    "آزمون|آزمایش|تکرار|نوبت|بار"
)
RUN = re.compile(
    rf"{_RUN}?\W*(?:[123ab]|i{{1,3}}|اول|دوم|سوم)|{_any('mean|average|avg|promedio|prom|media|میانگین')}\.?"
)

MEAN = _whole("averages?|avg|means?|promedios?|prom|media|medio|میانگین|متوسط|معدل")
TOTAL = _whole("(?:sub)?totals?|(?:sub)?totales|sum|suma|جمع|مجموع")
HIGHEST = _whole("max(?:imum|imo)?|highest|حداکثر|بیشینه|بیشترین")
LOWEST = _whole("min(?:imum|imo)?|lowest|حداقل|کمینه|کمترین")
SPREAD = _whole(
    r"std\.? dev\.?|stdev|standard deviation|sd|σ|rsd|cv|median|mediana|range|rango|count|variance|varianza|"
    r"desv(?:iación|\.)?(?: (?:estándar|típica|est\.?|std\.?))?|انحراف (?:معیار|استاندارد)|میانه|"
    r"تعداد(?: نمونه(?: ها)?)?|دامنه|"
    r"(?:n[o°]?\.?|number|número|cantidad) (?:of|de) (?:samples|tests|results|muestras|ensayos|datos)"
)
PERIOD = _whole(
    "daily|weekly|monthly|yearly|annual|overall|grand|day|week|month|year|period|value|of|the|for|diario|semanal|"
    "mensual|anual|general|día|semana|mes|del?|la|valor|روزانه|هفتگی|ماهانه|ماهیانه|سالانه|کل|ماه|هفته|[0-9]+|"
    "weighted|arithmetic|to date|ytd|mtd|ponderad[oa]|aritmétic[oa]|acumulad[oa]|وزنی|حسابی|نتایج|results|resultados|"
    "january|february|march|april|may|june|july|august|september|october|november|december|"
    "jan|feb|mar|apr|jun|jul|aug|sept?|oct|nov|dec|"
    "enero|febrero|marzo|abril|mayo|junio|julio|agosto|sep?tiembre|octubre|noviembre|diciembre|"
    "(?:فروردین|اردیبهشت|خرداد|تیر|مرداد|شهریور|مهر|آبان|آذر|دی|بهمن|اسفند)(?:ماه)?"
)
# The label of a row that holds what a product's standard allows.
STANDARD = re.compile(
    _any("standard|estándar|norma|استاندارد(?: ملی)?")
    + r"|(?:(?:astm|iso|inso|isiri|covenin|en|une|nmx|nom|ntc|gost|ntp|iram)[ -]){1,3}d? ?[0-9]{3,5}(?![0-9/-]).{0,20}"
)
# Beside these, "Media" is the middle of a tank.
LEVEL = _whole("superior|inferior|fondo|tope|alta|baja|alto|bajo|top|bottom|upper|lower")
CLOSING = _whole(
    "analyst|analy[sz]ed by|tested by|checked|approved|reviewed|prepared|verified|"
    "signed|signature|supervisor|manager|notes?|"
    "(?:date of )?issued?|printed|report date|phone|tel|fax|fecha de emisión|impreso|teléfono|تلفن|تاریخ صدور|"
    "remarks?|comments?|page|end of|analista|elabor(?:ó|ado)|revis(?:ó|ado)|"
    "aprob(?:ó|ado)|realizado|firma|jefe|notas?|"
    r"observaci(?:ón|ones)|vo\.? bo|página|"
    "امضا|امضاء|آزمایشگر|آزمون کننده|تهیه کننده|تأیید|تایید|تأیید کننده|تایید کننده|"
    "کارشناس|سرپرست|مدیر|مسئول|توضیحات?|توضیح|یادداشت|صفحه"
)

TAG_LABEL = re.compile(
    _any(
        "(?:test|tag|var|variable|parameter|point|signal|channel|analyte|analysis|propert(?:y|ies)|characteristics?|tests|parameters|"
        "component|sensor|item)(?:[ _]?name)?|"
        "determination|ensayos?|pruebas?|análisis|parámetros?|propiedad(?:es)?|determinaci(?:ón|ones)|"
        "características?|etiqueta|señal|"
        "(?:نام |نوع |شرح |عنوان )?(?:آزمون|آزمایش|پارامتر|ویژگی|مشخصه|مشخصات|خصوصیات|متغیر|تگ)"
    )
)
VALUE_LABEL = re.compile(
    _any(
        "(?:(?:var|test|measured|reported|final|tag|present|process|_|result|numeric)[ _]?)?"
        "(?:results?|val(?:ue)?)|reading|"
        "(?:resultados?|valor)(?: obtenidos?| medido| hallado)?|lectura|(?:نتیجه|نتایج)(?: آزمون| آزمایش)?|"
        "medida|مقدار(?: اندازه گیری شده)?"
    )
    + r"\W*[12]?"
)
TEMPERATURE_LABEL = re.compile(
    _any("(?:test )?(?:temp|temperature|t)|temperatura(?: de ensayo)?|ta|دما|دمای آزمون|دمای آزمایش|at|a|")
    + r"\W*(?:obs\w*\W*)?(?:(?:°|o|deg ?)?[cf]\W*)?"
)
# Above a table, these are as likely the form's or the report's as the sample's.
VAGUE_LABEL = re.compile(_any("date|fecha|تاریخ|name|nombre|نام|code|código|کد|id|reference|referencia|شرح"))
QUALITY_LABEL = re.compile(_any("validity|valid|quality|calidad|کیفیت"))
# What people put in a cell to say that there is nothing to put.
NOTHING = frozenset(("-", "–", "—", "--", "---", "n/a", "na", "n.a.", "no aplica"))
