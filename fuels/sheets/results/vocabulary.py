"""The matcher's words for the catalogue as it stands, and whether a heading is truly that of a result."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from fuels.catalogue.definitions import NUMBER, Result
from fuels.catalogue.loading import catalogue
from fuels.catalogue.method import CatalogueMethod
from fuels.properties import is_among
from fuels.sheets.results import words
from fuels.sheets.vocabulary import SAMPLES
from lab.quantities import CELSIUS, FAHRENHEIT
from lab.reading import units
from lab.reading.matching import Match, Subject, Vocabulary, headings
from lab.reading.text import latin_digits, without_marks

PREFIX, IN_FAHRENHEIT = "result.", ".f"
_SHARES = "10|30|50|70|90|95"
_SHARE = re.compile(
    rf"(?<![0-9.,])(?<!max )(?<!min )({_SHARES}) ?[%٪](?: ?\(?v/v\)?| ?vol\b\.?)?"
    rf"|[%٪]({_SHARES})(?![0-9.,])",
    re.IGNORECASE,
)
_MINUS = re.compile(r"(?:(?<![^\W_])[-–]|− ?)(?=[0-9])|(?<![\w-])(?=[0-9]+-(?![\w]))")
_WORDS_A_PHRASE = 5


@dataclass(frozen=True, eq=False)
class Target:
    """A result that a column can hold, in its own unit or in °F."""

    method: CatalogueMethod
    result: Result
    is_fahrenheit: bool = False

    @property
    def key(self) -> str:
        return f"{PREFIX}{self.method.key}.{self.result.key}{IN_FAHRENHEIT * self.is_fahrenheit}"

    @property
    def unit(self) -> str:
        return FAHRENHEIT.symbol if self.is_fahrenheit else self.result.symbol

    @property
    def label(self) -> str:
        return f"{self.result.label} (\u2066{self.unit}\u2069)" if self.unit else str(self.result.label)


def is_result(key: str) -> bool:
    return key.startswith(PREFIX)


def current() -> "Results":
    return _of(tuple(method for method in catalogue().values() if method.is_offered))


@lru_cache(maxsize=2)
def _of(methods: tuple[CatalogueMethod, ...]) -> "Results":
    return Results(methods)


class Results:
    """Density, sulfur, water, ash and hydrogen are not among them: `SAMPLES` has those."""

    def __init__(self, methods: Sequence[CatalogueMethod]) -> None:
        self.methods = methods
        own = [
            Target(method, result)
            for method in methods
            for result in method.edition.entered
            if not result.property or result.property.on_curve
        ]
        other = [Target(each.method, each.result, True) for each in own if each.unit == CELSIUS.symbol]
        order = {each.result: at for at, each in enumerate(own)}
        self.targets = {each.key: each for each in sorted([*own, *other], key=lambda each: order[each.result])}
        # A unit that the reader does not know becomes one word, and no other unit is taken for it.
        symbols = {_normal(each.unit) for each in own if each.unit}
        odd = sorted((s for s in symbols if s in words.OTHER_SPELLINGS or not units.unit_of(s)), key=len, reverse=True)
        self._marks = {symbol: ("unit" + "x" * (at + 1), _pattern(symbol)) for at, symbol in enumerate(odd)}
        self._temperatures: dict[str, Decimal | None] = {}
        about = SAMPLES.qualifiers["about"].replace("|recovery", "")
        self.vocabulary = Vocabulary(
            "results",
            [self._subject(each) for each in own],
            {"about": about, "below zero": words.BELOW_ZERO},
            words.SMALL,
            words.FILLER,
            respell=self._respell,
        )

    def recognise(self, text: str) -> Subject | None:
        """For `read_table`."""
        return SAMPLES.recognise(text) or self.vocabulary.recognise(text)

    def _respell(self, text: str) -> str:
        text = latin_digits(_normal(text))
        for mark, pattern in self._marks.values():
            text = pattern.sub(f" {mark} ", text)
        # A designation's dash, as in ISO 12156-1, follows a digit and is no minus.
        return _MINUS.sub(" minus ", _SHARE.sub(lambda found: f" pc{found[1] or found[2]} ", text))

    def _subject(self, target: Target) -> Subject:
        result, names = target.result, []
        read = [headings.read(self._respell(name)) for name in result.names.values()]
        for heading in read:
            said = [word for word in heading.words if word != "minus"]
            groups = (said[at : at + _WORDS_A_PHRASE] for at in range(0, len(said), _WORDS_A_PHRASE))
            names.append(" + ".join(map(" ".join, groups)))
        at = next((each for each in read if each.temperature is not None), None)
        self._temperatures[target.key] = _celsius(at, "minus" in at.words) if at else None
        is_temperature = result.symbol == CELSIUS.symbol
        return Subject(
            target.key,
            result.label,
            (*filter(None, names), *words.OTHER_NAMES.get(result.key, ())) or (result.key,),
            "number" if result.kind == NUMBER else "text",
            units=(CELSIUS, FAHRENHEIT) if is_temperature else (),
            unstated={"c": result.given.possible} if is_temperature else {},
            refuses=frozenset({"about"}),
        )

    def without_unit(self, result: Result, text: str) -> str:
        """A cell without the result's own unit, where that is one that the reader does not know."""
        mark = self._marks.get(_normal(result.symbol))
        return mark[1].sub("", _normal(text)).strip() if mark and mark[1].search(_normal(text)) else text

    def is_unit_of(self, result: Result, stated: str) -> bool:
        symbol = _normal(result.symbol)
        if mark := self._marks.get(symbol):
            return stated == mark[0] or bool(mark[1].fullmatch(_normal(stated)))
        own, stated = units.unit_of(symbol), units.unit_of(stated) or stated
        # A bare % is on either basis.
        is_share = "%" in (own, stated) and own[:1] == stated[:1]
        return bool(own) and (is_share or own in units.readings_of(stated) or {own, stated} == {"ppm", "mg/kg"})

    def states_unit(self, found: Match) -> bool:
        result = self.targets[found.subject.key].result
        if found.subject.units:
            return found.unit is not None and not found.is_assumed
        said = (*found.naming.stated, *found.naming.hinted, *found.naming.other_words, *filter(None, set(found.beside)))
        mark, texts = self._marks.get(_normal(result.symbol)), [text for text in found.column.texts if text]
        is_in_cells = bool(mark and texts and all(mark[1].search(_normal(text)) for text in texts))
        return not result.symbol or is_in_cells or any(self.is_unit_of(result, each) for each in said)

    def fits(self, found: Match) -> bool:
        """Whether all that its heading says agrees with the result: every word, its unit and its temperature."""
        result, naming = self.targets[found.subject.key].result, found.naming
        others = [word for word in naming.other_words if not self.is_unit_of(result, word)]
        if result.kind != NUMBER:
            others = [word for word in others if not re.fullmatch(rf"[0-9]*(?:{'|'.join(words.DURATION)})?", word)]
        wanted, is_minus = self._temperatures[found.subject.key], "below zero" in found.qualifiers
        at = _celsius(found.stated_at, is_minus) if found.stated_at else None
        if at is None and wanted is not None and (bare := f"{abs(wanted):f}") in others:
            at = Decimal(bare) * (-1 if is_minus else 1)
            others.remove(bare)
        is_free = result.kind != NUMBER if wanted is None else at is None and result.key in words.ONE_TEMPERATURE
        if others or not (at == wanted or is_free) or any(each.is_scaled for each in naming.headings):
            return False
        if found.subject.units:
            return found.unit is not None and not found.doubt
        # A symbol such as V or Na is a name only beside its unit.
        if (
            0 < sum(len(word) for each in naming.headings for word in each.words) < 3
            and at is None
            and not self.states_unit(found)
        ):
            return False
        return result.kind != NUMBER or all(self.is_unit_of(result, each) for each in naming.stated)

    def designated(self, named: Sequence[str]) -> list[CatalogueMethod]:
        return [each for each in self.methods if any(is_among(name, each.designations) for name in named)]


def _celsius(heading: headings.Heading, is_minus: bool) -> Decimal:
    degrees = (heading.temperature or Decimal(0)) * (-1 if is_minus else 1)
    return (degrees - 32) * 5 / 9 if heading.scale == "f" else degrees


def _normal(text: str) -> str:
    return unicodedata.normalize("NFKC", without_marks(text).replace("º", "°"))


def _pattern(symbol: str) -> re.Pattern[str]:
    spellings = [" ?".join(map(re.escape, symbol.replace(" ", ""))), *filter(None, [words.OTHER_SPELLINGS.get(symbol)])]
    return re.compile(rf"(?<![^\W\d_])(?<!/)(?:{'|'.join(spellings)})(?![^\W_]|/)", re.IGNORECASE)
