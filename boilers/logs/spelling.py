"""A log's headings, respelt so that the matcher's whole words and units can be found in them."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from boilers.quantities import PRESSURES
from lab.reading.text import latin_digits

_KPA = {unit.key: 100 * (unit.factor or 1) for unit in PRESSURES} | {"mbar": Decimal("0.1"), "hpa": Decimal("0.1")}
_VOLUME = re.compile(r"m[3³]|ft[3³]|scf|cfh|scm|مکعب", re.IGNORECASE)
_PRESSURE = re.compile(
    r"(?<![\w.,])([0-9]{1,4}(?:[.,][0-9]{1,5})?) ?(m?bar|[khm]pa|psi|atm)(?:([ag])|\(([ag])\)| (abs))?(?![^\W_])",
    re.IGNORECASE,
)
_PER_HOUR = r"(?: ?/ ?|[ _](?:per|por)[ _])"
# What tags run together, as in STACKTEMPF or O2DRY. A run is split only if it is made of these alone.
_JOINED = (
    "temperature|temp|stack|flue|exhaust|combustion|comb|ambient|amb|air|gas|fuel|oil|flow|total|meter|steam|drum|"
    "feed|water|pressure|press|supply|return|boiler|eco|inlet|outlet|co2|o2|dry|wet|pct|setpoint|sp|pv|avg|deg[cf]"
)
_RUN = re.compile(rf"(?<![^\W_])(?:{_JOINED}){{2,6}}(?![^\W_])", re.IGNORECASE)
_RESPELT = [
    (re.compile(pattern, re.IGNORECASE), plain)
    for pattern, plain in (
        # "10 min avg" is no minimum.
        (r"\b[0-9]{1,3}[ -]?(?:min|minutes?|s|sec|h|hr)\.? (?=avg|average|mean)", ""),
        (r"\b(promedio|media) (?:de )?[0-9]{1,3} ?(?:min|s|h)\b", r"\1"),
        (r"\b(?:low|high|medium)[ -]pressure (?=gas|fuel|steam)|\bde (?:baja|alta|media) presi[oó]n\b", ""),
        (r"\b(?:temperature|temp|pressure|[pt]) ?(?:and|&|/) ?(?:temperature|temp|pressure|[pt]) (?=co[mr])", ""),
        (r"\bbase (?=sec|h[uú]m)", ""),
        (r"(?<![^\W_])t\.?[º°](?! ?[cf]\b)", "temp "),
        (r"(?<=دمای|فشار)\u200c|(?<=دبی)\u200c", " "),
        (r"\bu/s\b", "upstream"),
        (r"\bd/s\b", "downstream"),
        (r"\b(?:above|over|minus|less) (?:ambient|air)\b|\bsobre (?:el |la )?ambiente\b", "net"),
        (r"^(o[2₂].*)% ?w\b(?! ?/)", r"\1% wet"),
        (r"\bcubic met(?:re|er)s?\b", "m3"),
        (r"\bcubic f(?:ee|oo)t\b|\bpies c[uú]bicos\b", "ft3"),
        (r"\b(?:std\.?|standard) (?:ft[3³]|cf)", "scf"),
        (rf"\bm[3³] ?\(?(?:std?|est[aá]ndar)\.?\)?(?={_PER_HOUR})", "Sm3"),
        (rf"\bm[3³] normal(?:es)?(?={_PER_HOUR})", "Nm3"),
        (r"\bm[3³]( ?/ ?h\w*)?([ ,(]+)ntp\b", r"Nm3\1\2"),
        (r"(?<![^\W_])mmscfh\b", "mmscf/h"),
        (r"(?:[x×] ?)?10(?:³|\^3) ?(?=[ns]m[3³]|scf)", "k"),
        (r"\b(m?bar|psi|[km]pa) ([ag])\b", r"\1\2"),
        (r"\bco ?/ ?co[2₂]", "ratio"),
        (r"\bco(?: af\b| (?:@ ?|at )?[0-9]{1,2} ?%|\([0-9]{1,2}\))", "co corrected "),
        (r"\bco[2₂] ?ir\b", "co2 measured"),
        (r"^02(?= ?[(\[]?%)", "o2"),
        (r"_per_", " per "),
        (r"^(?:t ?(?:\(s\)|\[s]|/ ?s)|s|secs?|segs?)$", "elapsed (s)"),
        (r"^(?:mins|minuto|minutos|minutes)$", "elapsed (min)"),
        # A tonne, and not the T of a temperature.
        (r"[(\[]t[)\]]", "(tonne)"),
    )
]


class StatedPressure(NamedTuple):
    kpa: Decimal
    basis: str  # gauge or absolute, where it is said


@lru_cache(maxsize=8192)
def respelt(heading: str) -> str:
    """
    >>> respelt("STACKTEMP"), respelt("Gas (Sm3/h at 20 °C and 1 bar)")
    ('STACK TEMP', 'Gas (Sm3/h at 20 °C  )')
    """
    text = latin_digits(heading[:300])
    if _VOLUME.search(text):
        text = re.sub(rf"(?:\b(?:and|y|at|a) )?{_PRESSURE.pattern}", " ", text, flags=re.IGNORECASE)
    text = _RUN.sub(lambda run: " ".join(re.findall(_JOINED, run[0], re.IGNORECASE)), text)
    for pattern, plain in _RESPELT:
        text = pattern.sub(plain, text)
    return text


def stated_pressure(text: str) -> StatedPressure | None:
    """That of a gas volume, as in "m³/h at 15 °C and 4 barg"."""
    if not (found := _PRESSURE.search(latin_digits(text[:300]))):
        return None
    kpa = Decimal(found[1].replace(",", ".")) * _KPA[found[2].lower()]
    if found[2].lower() in ("mbar", "hpa") and re.fullmatch(r"1[.,]0[0-9]{2}", found[1]):
        kpa *= 1000  # 1.013 mbar, with a mark for thousands
    letter = (found[3] or found[4] or found[5] or " ")[0].lower()
    return StatedPressure(kpa, {"g": "gauge", "a": "absolute"}.get(letter, ""))
