"""A sheet's densities: which of them to take, and at which temperature each was read."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal

from fuels.kinds import DENSITY, DENSITY_TEMPERATURE, HYDROMETER_METHODS
from fuels.properties import Observed, Stated, is_among
from fuels.sheets.targets import DUPLICATE
from fuels.sheets.vocabulary import TEMPERATURE_WORDS
from lab.quantities import CELSIUS, FAHRENHEIT
from lab.reading.matching import Match
from lab.reading.numbers import Measured, parse_number
from lab.reading.tables import Question
from lab.reading.tables.values import split_unit
from lab.reading.text import fold
from standards.findings import Refusal

TEMPERATURE = DENSITY_TEMPERATURE.key
# The surest first. A gravity to one decimal fixes a density to 0.3 kg/m³, and a whole one to 3.
SCALES = ("density", "density_api", "density_relative")
_AGREE_KG_M3 = 3
_TEMPERATURE_WORDS = set(fold(TEMPERATURE_WORDS).split("|"))


def scale_of(found: Match) -> str:
    return found.subject.key.removeprefix(DUPLICATE)


@dataclass(frozen=True)
class Basis:
    """What a density's heading says of its temperature."""

    is_standard: bool = False  # at 15 °C, or for a gravity at 60 °F
    at: Observed | None = None  # at this other temperature
    is_observed: bool = False  # at the bench's, which it does not state
    against_4c: bool = False  # a relative density such as 20/4 °C, which is as good as g/cm³
    hydrometer: bool | None = None

    @property
    def is_open(self) -> bool:
        return not self.is_standard and self.at is None


def basis_of(found: Match) -> Basis:
    words = [word for heading in found.naming.headings for word in heading.words]
    stated = found.stated_at
    numbers = [Decimal(word.replace(",", ".")) for word in words if re.fullmatch(r"[1-9][0-9]([.,][0-9]+)?", word)]
    degrees = stated.temperature if stated else next(iter(numbers), None)
    is_observed = "observed" in found.qualifiers or bool(_TEMPERATURE_WORDS.intersection(words))
    hydrometer = True if "hydrometer" in found.qualifiers else False if "meter" in found.qualifiers else None
    if degrees is None:
        if "corrected" in found.qualifiers:
            return Basis(is_standard=True)
        return Basis(is_observed=is_observed or bool(hydrometer), hydrometer=hydrometer)
    is_fahrenheit = stated.scale == "f" if stated and stated.scale else degrees == 60
    # A figure stated at a round temperature has had its glass corrected.
    at = Observed(
        degrees, FAHRENHEIT if is_fahrenheit else CELSIUS, bool(hydrometer and "observed" in found.qualifiers)
    )
    if scale_of(found) == "density_relative" and ("4" in words or (stated and stated.base_temperature == 4)):
        return Basis(at.temperature_c == 15, None if at.temperature_c == 15 else at, against_4c=True)
    is_standard = at.temperature_c == 15 if scale_of(found) == "density" else 15 <= at.temperature_c < 16
    return Basis(is_standard, None if is_standard else at)


def sort_out(candidates: list[Match]) -> tuple[list[Match], dict[str, str]]:
    """The temperatures to ask about, and the answers that the file itself gives, by column letter."""
    filled = [each for each in candidates if each.column.outline]
    settled = {each.column.letter: "" for each in candidates if scale_of(each) == TEMPERATURE and not each.is_answered}
    temperatures = [each for each in filled if scale_of(each) == TEMPERATURE]
    densities = [(each, basis_of(each)) for each in filled if scale_of(each) in SCALES]
    told = [pair for pair in densities if pair[0].is_answered]
    standard = [pair for pair in densities if pair[1].is_standard and pair[0].doubt in ("", "match.which_unit")]
    is_needless = {
        # Beside a density at 15 °C, any other is what it was worked out from.
        each.column.letter: (
            not basis.is_standard and any(scale_of(other) in ("density", scale_of(each)) for other, _ in standard)
        )
        or (basis.is_observed and not temperatures and bool(standard))
        or any(other.subject is each.subject for other, _basis in told)
        or (bool(each.doubt) and scale_of(each) != "density" and any(not other.doubt for other, _ in densities))
        for each, basis in densities
        if not each.is_answered
    }
    settled |= {letter: "" for letter, is_so in is_needless.items() if is_so}
    doubtful = [
        replace(each, doubt="sheet.other_temperature")
        for each, basis in densities
        if _is_against_other_water(each, basis) and each.column.letter not in settled and not each.is_answered
    ]
    settled |= {each.column.letter: "" for each in doubtful}
    if any(each.is_answered for each in temperatures):
        return doubtful, settled
    open_ones = [(each, basis) for each, basis in densities if basis.is_open and each.column.letter not in settled]
    for prefix in ("", DUPLICATE):
        own = [pair for pair in open_ones if pair[0].subject.key.startswith(DUPLICATE) == bool(prefix)]
        free = [each for each in temperatures if not settled[each.column.letter] and each not in doubtful]
        if not own or not free:
            continue
        density, basis = own[0]
        # A temperature follows its density more often than it leads it.
        nearest = min(
            free, key=lambda each: (not _is_named(each, prefix), abs(each.column.index - density.column.index - 0.6))
        )
        is_beside = abs(nearest.column.index - density.column.index) <= 2
        is_plain = not nearest.naming.other_words
        if is_plain and (is_beside or basis.is_observed or _is_named(nearest, prefix)):
            twins = [each for each in free if each.column.letter != nearest.column.letter and _is_named(each, prefix)]
            settled |= {each.column.letter: prefix + TEMPERATURE for each in (nearest, *twins)}
        elif not prefix and (is_plain or is_beside or basis.is_observed):
            doubtful.append(replace(nearest, doubt="sheet.whose_temperature"))
    return doubtful, settled


def _is_named(temperature: Match, prefix: str) -> bool:
    """As the density's own."""
    return temperature.naming.rank // 1000 == 1 and temperature.subject.key.startswith(DUPLICATE) == bool(prefix)


def _is_against_other_water(found: Match, basis: Basis) -> bool:
    """Such as 20/20 °C."""
    base = found.stated_at and found.stated_at.base_temperature
    return scale_of(found) == "density_relative" and bool(base) and not basis.is_standard and not basis.against_4c


def answered_temperature(found: Match) -> Observed:
    """For an observed density that has none in the file."""
    if not (answer := found.column.context.options.density_temperature):
        examples = {degrees: f"{degrees} °C" for degrees in ("15", "20", "25", "30")}
        raise Question("density_temperature", "sheet.which_temperature", examples, column=found.column.label)
    number, unit = split_unit(answer)
    if unit not in ("", "°c", "°f"):
        raise Refusal("density_temperature", "input.not_a_number", text=answer[:40])
    return Observed(parse_number(number, field="density_temperature"), FAHRENHEIT if unit == "°f" else CELSIUS)


def hydrometer_of(found: Match, basis: Basis) -> bool | None:
    """None leaves it to the method that the user names."""
    if basis.hydrometer is None and found.methods:
        return is_among(found.methods[0], HYDROMETER_METHODS)
    return basis.hydrometer


def disagree(one: tuple[str, Measured, Observed | None], other: tuple[str, Measured, Observed | None]) -> bool:
    """Two densities of one sample, each as its field, its value and its temperature."""
    fields = DENSITY.input_fields()
    try:
        first, second = (
            Stated(DENSITY, value, fields[name], observed=at).converted for name, value, at in (one, other)
        )
    except Refusal:
        return True
    return abs(first - second) > _AGREE_KG_M3
