"""What one column name says: a detail of the sample, or a quantity with its unit."""

import re
from dataclasses import dataclass
from functools import lru_cache

from fuels.sheets.targets import DETAIL_NAMES, QUANTITY_NAMES
from lab.reading.text import fold


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", fold(text))


_SMALL = set(_words("de del la el en of in the at a در"))
_FILLER = _SMALL | set(_words("content contenido total میزان مقدار محتوای کل دمای value valor result resultado"))
# A column about a quantity that is not the quantity itself.
_OTHER = set(
    _words(
        "method metodo روش norma limit limite حد max min maximum minimum maximo minimo حداکثر حداقل spec uncertainty "
        "incertidumbre قطعیت unit units unidad واحد date fecha تاریخ source origen temperature temperatura temp "
        "mercaptan mercaptans mercaptano mercaptanos mercaptanico مرکاپتان مرکاپتانی sulfide sulphide sulfuro سولفید "
        "sulfated sulphated sulfatada sulfatadas سولفاته observed observada bucket"
    )
)
_SECOND = set(_words("2 ii duplicate duplicado repeat repeticion replica تکرار دوم"))
_FIRST = set(_words("1 i اول"))
# In the order in which they are tried, on folded text.
_UNITS = {
    "other": r"api|\blb|gal\b|relativ|specific|especific|نسبی|mg ?/ ?(l|m3|g)\b|\bg ?/ ?kg|ppb|ppmv"
    r"|fraction|fraccion|کسر",
    "kg_m3": r"kg[ /_.·]*m[ ^]*[-−]?3|\bg ?/ ?(l|dm3)\b|کیلوگرم بر ?متر ?مکعب",
    "g_cm3": r"\bgr?[ /_.·]*(cm[ ^]*[-−]?3|ml|cc)\b|kg ?/ ?(l|dm3)\b|گرم بر (سانتی ?متر ?مکعب|میلی ?لیتر)",
    "mg_kg": r"mg[ /_.·]*kg(-1)?|\bw?ppm[wm]?\b|[uμ]g ?/ ?g\b|میلی ?گرم بر کیلوگرم",
    "vol_pct": r"\bvol(um\w*)?\b|\bv ?/ ?v\b|%v\b|حجمی",
    "pct": r"[%٪]|\b(pct|percent|porcentaje|por ciento|wt|mass|masa|peso|[mwp] ?/ ?[mwp])\b|درصد|جرمی|وزنی",
}
_TEMPERATURE = re.compile(r"(?<![\d.])(\d{2,3}(?:[.,]\d+)?)(?![\d.])(?: ?(?:[°o]? ?[cf]\b|°|درجه))?")


def _key(name: str) -> str:
    # Without spaces, since Persian compounds are written with a space, a half-space or neither.
    return "".join(word for word in _words(name) if word not in _SMALL)


_DETAILS = {
    _key(name): (target, rank) for target, names in DETAIL_NAMES.items() for rank, name in enumerate(names.split("|"))
}
_QUANTITIES = {_key(name): quantity for quantity, names in QUANTITY_NAMES.items() for name in names.split("|")}


@dataclass(frozen=True)
class Header:
    subject: str  # a detail's key, or a quantity
    unit: str = ""  # as in the targets' keys; "other" for one that cannot be used; blank if none is stated
    duplicate: bool = False
    at_other_temperature: bool = False
    rank: int = 0  # of two columns for one thing, the lower is the surer


@lru_cache(maxsize=2048)
def recognise(name: str) -> Header | None:
    """
    >>> recognise("Densidad a 15 °C (g/cm³)").unit, recognise("Sulfur method")
    ('g_cm3', None)
    """
    if len(name) > 100:
        return None
    if detail := _DETAILS.get(_key(name)) or _DETAILS.get(_key(re.sub(r"\(.*\)", "", name))):
        return Header(detail[0], rank=detail[1])
    text = re.sub(
        r"\b(astm )?(d|iso|inso|covenin|ip) ?\d{3,5}(?:[-:]\d{2,4}[a-z]?)?\b", " ", fold(name).replace("_", " ")
    )
    unit = ""
    for candidate, pattern in _UNITS.items():
        text, found = re.subn(pattern, " ", text)
        unit = unit or (candidate if found else "")
    temperatures = [float(number.replace(",", ".")) for number in _TEMPERATURE.findall(text)]
    words = [word for word in _words(_TEMPERATURE.sub(" ", text)) if word not in _FILLER]
    rest = [word for word in words if word not in _SECOND | _FIRST]
    named = {_QUANTITIES[word] for word in rest if word in _QUANTITIES and (len(word) > 1 or len(rest) == 1)}
    bracketed = bool(re.search(r"[(\[]", name))
    if len(named) != 1 or _OTHER.intersection(rest) or (len(rest) > 1 and not unit and not bracketed):
        return None
    quantity = named.pop()
    return Header(
        quantity,
        unit or ("other" if len(rest) > 1 else ""),
        duplicate=bool(_SECOND.intersection(words)),
        at_other_temperature=quantity == "density" and any(value != 15 for value in temperatures),
        rank=len(rest) - 1,
    )
