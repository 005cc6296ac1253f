"""A sheet's densities: which of them to take, and at which temperature each was read."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import dropwhile, pairwise, takewhile

from fuels.kinds import DENSITY, DENSITY_TEMPERATURE, HYDROMETER_METHODS
from fuels.properties import Observed, Stated, is_among
from fuels.sheets.targets import DUPLICATE
from fuels.sheets.vocabulary import SAMPLES, TEMPERATURE_WORDS
from lab.quantities import CELSIUS, FAHRENHEIT
from lab.reading.matching import Match
from lab.reading.matching.headings import Heading
from lab.reading.numbers import Measured, parse_number
from lab.reading.tables import Question, Table, words
from lab.reading.tables.heads import is_unit
from lab.reading.tables.values import split_unit
from lab.reading.text import fold
from standards.findings import Refusal

TEMPERATURE = DENSITY_TEMPERATURE.key
# The surest first. A gravity to one decimal fixes a density to 0.3 kg/m³, and a whole one to 3.
SCALES = ("density", "density_api", "density_relative")
_AGREE_KG_M3 = 3
_TEMPERATURE_WORDS = set(fold(TEMPERATURE_WORDS).split("|"))
_COUNTED = set(
    fold(
        "week semana هفته day día روز tank tanque مخزن no n nr number número شماره batch lot lote table tabla جدول"
    ).split()
) | {"#", "method", "metodo", "روش", "form", "فرم"}
_MEASURED_WORDS = set(
    fold("measured read observed determined medida medidas leída leídas اندازه‌گیری اندازه قرائت").split()
)
_PLAIN_WORDS = _MEASURED_WORDS | set(
    fold(
        "density densities relative specific gravity api note notes nb all the of at in are is were was has have been "
        "and to values value results result reported expressed given stated corrected converted referred reference "
        "temperature hydrometer by densidad densidades relativa gravedad específica nota notas todas todos la las los "
        "de a en y se es son fue fueron está están valores resultados expresa expresada expresadas reporta reportada "
        "reportadas midió mide corregida corregidas referida referidas temperatura referencia "
        "دانسیته چگالی دانسیته‌ها چگالی‌ها ها وزن مخصوص نسبی همه تمام کلیه مقادیر نتایج در دمای و به گیری گزارش تصحیح "
        "اصلاح شده شد است اند می باشد می‌باشد می‌شود شود توضیح توضیحات توجه تذکر"
    ).split()
)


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
    own = found.naming.headings[-len(found.column.heading) :]
    noted = [each for each in found.naming.headings[: -len(own)] if _is_meant(each, found)]
    said = [word for heading in (*noted, *own) for word in heading.words]
    stated = next((each for each in reversed((*noted, *own)) if each.temperature is not None), None)
    degrees = stated.temperature if stated else _bare_degrees(found)
    is_observed = "observed" in found.qualifiers or bool(_TEMPERATURE_WORDS.intersection(said))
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
    if scale_of(found) == "density_relative" and ("4" in said or (stated and stated.base_temperature == 4)):
        return Basis(at.temperature_c == 15, None if at.temperature_c == 15 else at, against_4c=True)
    return Basis(is_standard=True) if is_standard(found, at) else Basis(at=at)


def _is_meant(note: Heading, found: Match) -> bool:
    """Whether the temperature in a note round the table is this density's. One that says more is asked about."""
    if "corrected" in found.qualifiers:
        is_corrected = any(word.startswith(("corre", "conver", "refer", "تصحیح", "اصلاح")) for word in note.words)
        return is_corrected or not _MEASURED_WORDS.intersection(note.words)
    return note.temperature in (15, 60) or all(word in _PLAIN_WORDS or word[0].isdigit() for word in note.words)


def _bare_degrees(found: Match) -> Decimal | None:
    """The 20 of "Density 20". A number in a title above the name is none, nor that of "DMA 35" or "Tank 20"."""
    from_name = list(dropwhile(lambda part: not SAMPLES.recognise(part.text), found.column.heading))
    for heading in found.naming.headings[-len(from_name or found.column.heading) :]:
        for before, word in pairwise(["", *heading.words]):
            is_counted = before in _COUNTED or (before in found.naming.other_words and word not in ("15", "20", "60"))
            if re.fullmatch(r"[1-9][0-9]([.,][0-9]+)?", word) and not is_counted:
                return Decimal(word.replace(",", "."))
    return None


def is_standard(found: Match, at: Observed) -> bool:
    return at.temperature_c == 15 if scale_of(found) == "density" else 15 <= at.temperature_c < 16


def bare_temperatures(table: Table, candidates: list[Match]) -> dict[str, str]:
    """Next to a density, a column headed only "T" or "°C" is its temperature. Anywhere else that says too little."""
    places = {each.column.index: each for each in candidates if scale_of(each) in SCALES and not each.doubt}
    known = {each.column.index for each in candidates if not each.doubt}
    found = {}
    numeric = [column for column in table.columns if column.outline]
    indexes = [-1, *(column.index for column in numeric), -1]
    for before, column, after in zip(indexes, numeric, indexes[2:], strict=False):
        density = places.get(before) or places.get(after)
        if density and column.index not in known and basis_of(density).is_open:
            own = " ".join(part.text for part in column.heading if part.text not in _texts(density))
            if own and words.TEMPERATURE_LABEL.fullmatch(fold(own)):
                found[column.letter] = density.subject.key.removesuffix(scale_of(density)) + TEMPERATURE
    return found


def _texts(found: Match) -> set[str]:
    return {part.text for part in found.column.heading}


def sort_out(candidates: list[Match], table: Table | None = None) -> tuple[list[Match], dict[str, str]]:
    """The temperatures to ask about, and the answers that the file itself gives, by column letter."""
    filled = [each for each in candidates if each.column.outline]
    settled = {each.column.letter: "" for each in candidates if scale_of(each) == TEMPERATURE and not each.is_answered}
    temperatures = [each for each in filled if scale_of(each) == TEMPERATURE]
    densities = [(each, basis_of(each)) for each in filled if scale_of(each) in SCALES]
    # "Corrected" means to 15 °C, unless a column gives another reference temperature.
    references = [each for each in temperatures if "corrected" in each.qualifiers and _is_not_15(each)]
    if references and any(_is_only_corrected(each, basis) for each, basis in densities):
        temperatures = [replace(each, naming=replace(each.naming, rank=1000)) for each in references]
        settled |= {each.column.letter: "" for each, basis in densities if basis.is_observed and not each.is_answered}
        densities = [(each, Basis() if _is_only_corrected(each, basis) else basis) for each, basis in densities]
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
        if "observed" in nearest.qualifiers and _is_the_rooms(nearest) and not is_beside and not basis.is_observed:
            continue
        if table and not basis.is_observed and _follows_another_test(table, nearest, density, candidates):
            is_plain = _is_named(nearest, prefix)
            is_beside = True
        if is_plain and (is_beside or basis.is_observed or _is_named(nearest, prefix)):
            twins = [each for each in free if each.column.letter != nearest.column.letter and _is_named(each, prefix)]
            settled |= {each.column.letter: prefix + TEMPERATURE for each in (nearest, *twins)}
        elif not prefix and (is_plain or is_beside or basis.is_observed):
            doubtful.append(replace(nearest, doubt="sheet.whose_temperature"))
    return doubtful, settled


def _is_not_15(temperature: Match) -> bool:
    return any(round(value) not in (15, 16, 59, 60) for value in temperature.column.outline)


def _is_only_corrected(found: Match, basis: Basis) -> bool:
    return basis.is_standard and not re.search(r"\b(15|60)", fold(found.column.title))


def _is_the_rooms(temperature: Match) -> bool:
    return bool(re.search("room|ambient|محیط", fold(temperature.column.title)))


def _follows_another_test(table: Table, temperature: Match, density: Match, candidates: list[Match]) -> bool:
    """As that of a viscosity does, or stands under its name."""
    ours = {each.column.index for each in candidates if scale_of(each) in (*SCALES, TEMPERATURE)}
    low, high = sorted((temperature.column.index, density.column.index))
    between = any(low < c.index < high and c.outline and c.index not in ours for c in table.columns)
    above = takewhile(lambda part: not SAMPLES.recognise(part.text), temperature.column.heading[:-1])
    return between or any(part.text not in _texts(density) and not is_unit(part.text) for part in above)


def _is_named(temperature: Match, prefix: str) -> bool:
    """As the density's own."""
    return temperature.naming.rank // 1000 == 1 and temperature.subject.key.startswith(DUPLICATE) == bool(prefix)


def _is_against_other_water(found: Match, basis: Basis) -> bool:
    """Such as 20/20 °C."""
    base = found.stated_at and found.stated_at.base_temperature
    return scale_of(found) == "density_relative" and bool(base) and not basis.is_standard and not basis.against_4c


def answered_temperature(found: Match, stated: Observed | None = None) -> Observed:
    """For an observed density that has none in the file, or a density that the one `stated` may not be meant for."""
    if not (answer := found.column.context.options.density_temperature):
        examples = {degrees: f"{degrees} °C" for degrees in ("15", "20", "25", "30")}
        if stated:
            own = f"{stated.temperature} {stated.unit.symbol}"
            examples = {"15": "15 °C", own: own}
            raise Question(
                "density_temperature", "sheet.stated_temperature", examples, column=found.column.label, temperature=own
            )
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
