"""A gas analysis as a chromatograph lists it, folded into the rows of annex A."""

import re
import unicodedata

from lab.reading.inputs import Inputs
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
    "CH4": "c1|methane|metano",
    "C2H6": "c2|ethane|etano",
    "C3H8": "c3|propan[eo]",
    "C4H10": "c4|butan[eo]",
    "i-C4H10": "(i|iso)(c4(h10)?|butan[eo])",
    "n-C4H10": "n(c4(h10)?|butan[eo])",
    "i-C5H12": "(i|iso|neo)(c5(h12)?|pentan[eo])",
    "n-C5H12": "n?(c5(h12)?|pentan[eo]s?)",
    "C6+": r"(n|i|iso|neo)?(c([5-9]|1[0-9])(h[0-9]+)?|(pent|hex|hept|oct|non|dec)an[eo]s?)(\+|plus)?",
    "C2H4": "ethylene|ethene|etileno",
    "C3H6": "propylene|propene|propileno",
    "N2": "nitrogeno?",
    "O2": "oxygen|oxigeno",
    "H2": "hydrogen|hidrogeno",
    "CO2": "carbondioxide|dioxidodecarbono",
    "CO": "carbonmonoxide|monoxidodecarbono",
    "H2S": "hydrogensul(f|ph)ide|sulfurodehidrogeno",
    "He": "helium|helio",
    "Ar": "argon",
    "H2O": "water(vapou?r)?|(vaporde)?agua",
}
_FORMULAS = {name.casefold(): name for name in GASES}


def read_components(section: Inputs) -> dict[str, list[str]]:
    """The section's fields under the component that each names. An unknown name is refused, never dropped."""
    fields: dict[str, list[str]] = {}
    for given in section.names():
        bare = re.sub(r"[\s_\-\u0300-\u036f]", "", unicodedata.normalize("NFKD", given)).casefold()
        name = _FORMULAS.get(bare) or next((one for one, names in _NAMES.items() if re.fullmatch(names, bare)), None)
        if name is None:
            choices = ", ".join([*GASES, *FOLDED])
            raise Refusal(section.field(given[:40]), "input.not_a_choice", text=given[:40], choices=choices)
        fields.setdefault(name, []).append(given)
    return fields


def read_gases(section: Inputs) -> tuple[dict[str, float], list[Finding]]:
    """Percentages by row of annex A, and notes on what was folded into them."""
    listed = {
        name: sum(within(section.number(given), 0, 100.5, section.field(given), "%") for given in fields)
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
