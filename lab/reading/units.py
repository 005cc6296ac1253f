"""Units as people spell them in headers and cells, each brought to one spelling.

Far more are known here than any quantity takes, so that a foreign unit is noticed and not read as no unit.
"""

import re
from functools import lru_cache

from lab.reading.text import fold


def _table(**kinds: str) -> dict[str, tuple[str, str]]:
    """`a=b|c` entries, as each spelling → its unit and that unit's kind."""
    entries = ((kind, entry.split("=")) for kind, listed in kinds.items() for entry in listed.split())
    return {
        fold(spelling): (unit, kind)
        for kind, (unit, *others) in entries
        for spelling in (unit, *"".join(others).split("|"))
        if spelling
    }


_ATOMS = _table(
    mass="kg=kgs|kilogram|kilograms|kilogramos|کیلوگرم g=gr|gram|grams|gramos|گرم mg=milligrams|miligramos|میلیگرم "
    "ug=μg|میکروگرم t=ton|tons|tonne|tonnes|toneladas|تن lb=lbs|lbm klb=klbs",
    volume="m3=cum|مترمکعب nm3=m3n|ncm|نرمالمترمکعب sm3=m3s|stm3|scm|استانداردمترمکعب am3 knm3 ksm3 "
    "dm3 cm3=cc|سانتیمترمکعب "
    "l=lt|lts|lit|ltr|litre|liter|litres|liters|litro|litros|لیتر ml=میلیلیتر nl "
    "gal=gallon|gallons|galon|galones|usgal "
    "ukgal=impgal bbl ft3=cf|cuft|acf scf=sft3 kscf=mscf mmscf mcf ccf",
    time="ms=msec|millisecond|milliseconds|milisegundos|میلیثانیه s=sec|secs|second|seconds|seg|segundo|segundos|ثانیه "
    "min=mins|minute|minutes|minuto|minutos|دقیقه h=hr|hrs|hour|hours|hora|horas|ساعت d=day|days|dia|dias|روز",
    temperature="°c=c|oc|degc|celsius|centigrade|centigrados|سلسیوس|سانتیگراد °f=f|of|degf|fahrenheit|فارنهایت "
    "k=°k|degk|kelvin|کلوین °r=degr|rankine",
    pressure="bar=بار mbar=hpa|میلیبار pa kpa=کیلوپاسکال mpa=مگاپاسکال psi atm mmh2o=mmwc|mmwg|mmca|mmcda "
    "inh2o=inwc|inwg mmhg=torr inhg kgf",
    power="w kw=kwt|kwth|کیلووات mw=mwt|mwth|مگاوات hp bhp mbh",
    energy="j kj mj gj cal kcal=کیلوکالری mcal gcal btu kbtu mbtu mmbtu wh kwh mwh therm=therms",
    electric="ohm=ohms|ohmios|ω|اهم kohm=kohms|kω v=volt|volts|voltios|ولت mv ma hz rpm",
    length="mm cm2 mm2 m2",
    viscosity="cst cp",
    ratio="ppm ppmv=ppmvd|vppm|ppmd mg/kg=ppmw|ppmm|wppm|ppmwt ppb ‰ fraction=fraccion|کسر",
    flow="t/h=tph lb/h=pph klb/h=kpph kg/h=kgh|kgph l/h=lph l/min=lpm gal/h=gph gal/min=gpm "
    "ft3/h=cfh|acfh ft3/min=cfm|acfm "
    "scf/h=scfh scf/min=scfm kscf/h=kscfh|mscfh kscf/d=mscfd mmscf/d=mmscfd "
    "sm3/h=scmh|sm3h|sm3hr nm3/h=ncmh|nm3h|nm3hr|m3nh m3/h=cmh|m3h|m3hr|acmh",
)
# These are also names, words or single letters, so they are a unit only where a quantity takes them.
_DOUBTFUL = fold("min second segundo hora ساعت day dia روز of oc cf ma lit ton تن بار cum cp pa cal pph گرم").split()
_SAME = {
    **dict.fromkeys(("g/l", "g/dm3"), "kg/m3"),
    **dict.fromkeys(("g/ml", "kg/l", "kg/dm3", "t/m3"), "g/cm3"),
    **dict.fromkeys(("ug/g", "g/t"), "mg/kg"),
    "g/g": "fraction",
    "kg/kg": "fraction",
    "kg/cm2": "kgf/cm2",
}
_KINDS = {
    **dict(_ATOMS.values()),
    **dict.fromkeys(("%", "% m/m", "% v/v", "% mol", "g/kg"), "ratio"),
    **dict.fromkeys(("°api", "kg/m3", "g/cm3", "lb/gal", "lb/ft3"), "density"),
    "kgf/cm2": "pressure",
}
# What a unit is taken for by a quantity that does not list it.
_ALSO = {"%": ("% m/m",), "% v/v": ("%",), "% mol": ("%",), "ppm": ("mg/kg",), "ppmv": ("ppm",)}
_ALSO |= {"am3": ("m3",), "am3/h": ("m3/h",)}

_LETTER = r"[^\W_]"
_ATOM = "|".join(map(re.escape, sorted(_ATOMS, key=len, reverse=True)))
_END = rf"(?!{_LETTER})"
_COMPOUND = re.compile(
    rf"(?<![^\W\d_])({_ATOM})( ?/ ?| (?:per|por|بر|در) |[_.·⋅ ])({_ATOM})(?:\^?[-−]1|([ga]))?{_END}(?![/%])"
)
_SINGLE = re.compile(rf"(?<![^\W\d_])({_ATOM})(?:(?<=bar|psi|kpa|mpa)([gad]))?{_END}")
_PERCENT = re.compile(rf"[%٪]|(?<!{_LETTER})(?:pct|percent|per cent|porcentaje|por ?ciento|درصد){_END}")
_BASES = {
    "% v/v": r"v ?/ ?v|vol(?:um\w*)?|حجمی|(?<=%)v|(?<=% )v",
    "% m/m": r"m ?/ ?m|w ?/ ?w|p ?/ ?p|wt|wgt|mass|masa|masico|weight|peso|جرمی|وزنی|(?<=%)[mwp]|(?<=% )[mwp]",
    "% mol": r"mol(?:e|ar)?|مولی",
}
_BASIS = {unit: re.compile(rf"(?<!{_LETTER})(?:(?:by|en) )?(?:{words}){_END}") for unit, words in _BASES.items()}
_RESPELT = [
    (re.compile(pattern), plain)
    for pattern, plain in (
        (r"(?:°|˚|(?<![a-z])(?:deg(?:rees?)?\.?|grados?)|درجه(?: ?ی)?) ?_?(?=[cfkr](?![a-z]))", "°"),
        (r"(?:°|(?<![a-z])(?:degrees?|grados?)|درجه) ?(?=celsius|centigr|fahr|kelvin|سلسیوس|سانتی|فارنهایت|کلوین)", ""),
        (r"(?<=\d)o([cf])(?![a-z])", r"°\1"),
        (r"(?<=[a-z])[ .·]?(c?m|dm|ft)\^?[-−]3", r"/\g<1>3"),
        (r"(m|ft)[ ^]([23])(?![0-9.,])", r"\1\2"),
        (r"(?<![\w.,×*])1000 ?(?=nm3|sm3|scf|lb)", "k"),
        (r"m3 ?\(([ns])\)", r"\1m3"),
        (r"(?<![a-z])(?:(n)(?:ormal)?|(s)(?:td\.?|tandard)) ?m3", r"\1\2m3"),
        (r"(?<![a-z])(mm|in) (h2o|w[cg]|hg|ca)(?![a-z])", r"\1\2"),
        (r"(کیلو|میلی|میکرو|سانتی|مگا|نرمال|استاندارد) (?=گرم|لیتر|متر|ثانیه|گراد|وات|پاسکال|بار|کالری)", r"\1"),
        (r"متر مکعب", "مترمکعب"),
        (r"مترمکعب (نرمال|استاندارد)", r"\1مترمکعب"),
        (r"metros? cubicos?", "m3"),
        (r"پی ?پی ?ام|قسمت در میلیون|parts? per million|partes por millon|p\.p\.m\.?", "ppm"),
        (r"\b(sp|spec)\.? ?gr\b", "spgr"),
        (r"\bgr\.? ?(?=esp|api)", "grav "),
        (r"g ?/ ?100 ?g", "% m/m"),
        (r"ml ?/ ?100 ?ml", "% v/v"),
        (r"ppm ?\(?(?:wt|w/w|m/m|mass|peso|وزنی)(?![a-z])\)?", "ppmw"),
        (r"ppm ?\(?(?:vol|v/v|v|حجمی)(?![a-z])\)?", "ppmv"),
    )
]
_BASIS_WORDS = {"g": "gauge", "a": "absolute", "d": "differential"}


def split(text: str) -> tuple[list[str], str]:
    """The units that a text states beyond doubt, and its other words, folded.

    >>> split("Density_kg_m3"), split("S (ppm)"), split("Steam (barg)")[0]
    ((['kg/m3'], 'density'), (['ppm'], 's ( )'), ['bar'])
    """
    text = fold(text)
    for pattern, plain in _RESPELT:
        text = pattern.sub(plain, text)
    found: list[str] = []

    def compound(match: re.Match[str]) -> str:
        (amount, kind), (per, per_kind) = _ATOMS[match[1]], _ATOMS[match[3]]
        is_loose = match[2] in (" ", ".") and (len(match[1]) == 1 or kind == per_kind != "mass")
        if is_loose or kind in ("time", "temperature", "electric", "ratio") or per_kind not in _DIVISORS:
            return match[0]
        found.append(_SAME.get(f"{amount}/{per}", f"{amount}/{per}"))
        return f" {_BASIS_WORDS.get(match[4], '')} "

    def single(match: re.Match[str]) -> str:
        if _is_doubtful(match[1]):
            return match[0]
        found.append(_ATOMS[match[1]][0])
        return f" {_BASIS_WORDS.get(match[2], '')} "

    # From each word in turn, so that a false start such as `t kg` does not hide the `kg/h` that follows.
    start = 0
    while match := _COMPOUND.search(text, start):
        text, start = text[: match.start()] + compound(match) + text[match.end() :], match.start() + 1
    text = text.replace("_", " ")
    has_percent = _PERCENT.search(text)
    for unit, pattern in _BASIS.items():
        if (match := pattern.search(text)) and (has_percent or "/" in match[0]):
            found.append(unit)
            text = pattern.sub(" ", text)
    if has_percent and not any(unit.startswith("%") for unit in found):
        found.append("%")
    text = _SINGLE.sub(single, _PERCENT.sub(" ", text))
    return list(dict.fromkeys(found)), " ".join(text.split())


_DIVISORS = ("time", "mass", "volume", "length", "energy")


def _is_doubtful(spelling: str) -> bool:
    return (len(spelling) == 1 and spelling not in "‰ω") or spelling in _DOUBTFUL


def doubtful(word: str) -> str:
    """The unit that a folded word such as `s`, `min` or `vol` may stand for."""
    if word in _ATOMS:
        return _ATOMS[word][0]
    return "°api" if word == "api" else next((unit for unit, basis in _BASIS.items() if basis.fullmatch(word)), "")


@lru_cache(maxsize=4096)
def unit_of(text: str) -> str:
    """The unit that is the whole of a text, or blank.

    >>> unit_of("[kg/m³]"), unit_of("درصد حجمی"), unit_of("ºC"), unit_of("T-101")
    ('kg/m3', '% v/v', '°c', '')
    """
    if len(text) > 40:
        return ""
    found, rest = split(text)
    words = [word for word in re.findall(r"[^\W_]+", rest) if word not in _BASIS_WORDS.values()]
    if not found and len(words) == 1:
        return doubtful(words[0])
    return found[0] if found and all(word in ("g", "a", "abs", "dry", "wet") for word in words) else ""


def kind_of(unit: str) -> str:
    """Such as temperature, pressure, flow, power or ratio."""
    if unit in _KINDS:
        return _KINDS[unit]
    amount, _slash, per = (_KINDS.get(part, "") for part in unit.partition("/"))
    if per == "time":
        return {"mass": "flow", "volume": "flow", "energy": "power"}.get(amount, "other")
    return "density" if (amount, per) == ("mass", "volume") else "ratio" if amount == per else "other"


def readings_of(unit: str) -> tuple[str, ...]:
    """The unit itself, and then what it is taken for where it is not on offer: ppm for mg/kg."""
    return (unit, *_ALSO.get(unit, ()))
