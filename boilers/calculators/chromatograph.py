"""A gas analysis as a chromatograph lists it, folded into the rows of annex A."""

import re
from decimal import Decimal

from lab.reading.inputs import Inputs
from lab.reading.text import fold
from standards.boiler.checks import within
from standards.boiler.stoichiometry import GASES, HIGHER_HYDROCARBONS
from standards.findings import Finding, Refusal, note

# What is listed beside the rows, and the row that each counts in.
FOLDED = {
    **dict.fromkeys(("i-C4H10", "n-C4H10"), "C4H10"),
    **dict.fromkeys(("i-C5H12", "n-C5H12", "C6+"), HIGHER_HYDROCARBONS),
}
# Matched against a name in lower case, without accents, spaces and hyphens.
_NAMES = {
    "CH4": "c1|methane|metano|متان",
    "C2H6": "c2|ethane|etano|اتان",
    "C3H8": "c3|propan[eo]|پروپان",
    "C4H10": "c4|butan[eo]s?|بوتان",
    "i-C4H10": "(i|iso|ایزو)(c4(h10)?|butan[eo]|بوتان)",
    "n-C4H10": "(n|normal|نرمال)(c4(h10)?|butan[eo]|بوتان)",
    "i-C5H12": "(i|iso|neo|ایزو|نیو)(c5(h12)?|pentan[eo]|پنتان)",
    "n-C5H12": "(n|normal|نرمال)?(c5(h12)?|pentan[eo]s?|پنتان)",
    "C6+": r"(n|i|iso|neo)?(c([5-9]|1[0-9])(h[0-9]+)?|(pent|hex|hept|oct|non|dec)an[eo]s?|هگزان|هپتان|اکتان)(\+|plus)?",
    HIGHER_HYDROCARBONS: r"c4h[68]|(1|i|iso|cis2|trans2)?but(yl|il)?en[eo]s?|(1,3)?butadien[eo]|ben[zc]en[eo]",
    "C2H4": "ethylene|ethene|etileno|اتیلن",
    "C3H6": "propylene|propene|propileno|پروپیلن",
    "N2": "nitrogeno?|نیتروژن|ازت",
    "O2": "oxygen|oxigeno|اکسیژن",
    "H2": "hydrogen|hidrogeno|هیدروژن",
    "CO2": "carbondioxide|dioxidodecarbono|دیاکسیدکربن|کربندیاکسید",
    "CO": "carbonmonoxide|monoxidodecarbono|مو?نوکسیدکربن",
    "H2S": "hydrogensul(f|ph)ide|sulfurodehidrogeno|سولفیدهیدروژن|هیدروژنسولفید",
    "He": "helium|helio|هلیو?م",
    "Ar": "argon|ارگون",
    "H2O": "water(vapou?r)?|(vaporde)?agua|(بخار)?اب",
}
_TRACE = re.compile(r"< ?0[.,٫/](?:0[0-9]+|10*)|n\.?d\.?|nil|traces?|trazas?")
_FORMULAS = {name.casefold(): name for name in GASES}


def read_components(section: Inputs) -> dict[str, list[str]]:
    """The section's fields under the component that each names. An unknown name is refused, never dropped."""
    fields: dict[str, list[str]] = {}
    for given in section.names():
        bare = re.sub(r"[\s_\-]", "", fold(given))
        name = _FORMULAS.get(bare) or next((one for one, names in _NAMES.items() if re.fullmatch(names, bare)), None)
        if name is None:
            choices = ", ".join([*GASES, *FOLDED])
            raise Refusal(section.field(given[:40]), "input.not_a_choice", text=given[:40], choices=choices)
        fields.setdefault(name, []).append(given)
    return fields


def share_pct(section: Inputs, given: str) -> Decimal:
    """A trace below the chromatograph's limit, such as <0.01, counts as none."""
    return Decimal(0) if _TRACE.fullmatch(fold(section.text(given))) else section.decimal(given)


def read_gases(section: Inputs) -> tuple[dict[str, float], list[Finding]]:
    """Percentages by row of annex A, and notes on what was folded into them."""
    listed = {
        name: sum(within(float(share_pct(section, given)), 0, 100.5, section.field(given), "%") for given in fields)
        for name, fields in read_components(section).items()
    }
    rows = {row: [pct for name, pct in listed.items() if FOLDED.get(name, name) == row] for row in GASES}
    shares = {row: sum(parts) for row, parts in rows.items() if parts}
    said = {
        "boiler.butanes_folded": listed.get("i-C4H10") or listed.get("n-C4H10"),
        "boiler.higher_hydrocarbons": shares.get(HIGHER_HYDROCARBONS),
        "boiler.noble_gases_inert": shares.get("He") or shares.get("Ar"),
        "boiler.wet_gas": shares.get("H2O"),
    }
    return shares, [note(code) for code, applies in said.items() if applies]
