"""What a kind of table can hold, and by which words."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Literal

from lab.quantities import ANY, Range, Unit
from lab.reading import units
from lab.reading.matching import headings
from lab.reading.matching.headings import Heading
from lab.reading.tables.heads import Part
from lab.reading.text import fold
from lab.wording import Text

_LONGEST_PHRASE = 6
# A word's place: which part of the heading, and which of its words.
Place = tuple[int, int]


@dataclass(frozen=True, eq=False)
class Subject:
    """One thing that a column can hold.

    Each of its `names` is groups of phrases, `flue|stack + temp|@temperature`, and needs one phrase of every group, as
    whole words and in any order. `@temperature` stands for a unit of that kind; see `lab.reading.units.kind_of`.
    So does `@ppm` for that unit. A name that starts with `=` holds only where no unknown word stands beside it.
    Case, accents, and the spaces inside a phrase do not count. The name that explains most words wins.
    """

    key: str
    label: Text
    names: tuple[str, ...]
    kind: Literal["number", "text", "time"] = "number"
    units: tuple[Unit, ...] = ()  # `lab.reading.units` must know their symbols
    # Where a column states no unit, it has the one of these, by key, in which its values are in that range.
    unstated: Mapping[str, Range] = field(default_factory=dict)
    # The values bear the name out if most are in this range of the first unit, and if `bears` has no objection.
    possible: Range = ANY
    bears: Callable[[Sequence[float], Unit | None], bool] | None = None
    refuses: frozenset[str] = frozenset()  # qualifiers with which a column is about it, and is not it
    prefers: frozenset[str] = frozenset()  # qualifiers that settle it between two candidates
    # Whether a name may have words that the vocabulary does not know: never, if it states a unit, or always.
    other_words: Literal["never", "with_unit", "always"] = "always"
    each_unit: bool = False  # columns in different units are no rivals
    identifies: bool = False  # with one result in each row, it says which rows belong together

    def unit_for(self, stated: str) -> Unit | None:
        """Its own unit for one that a file states."""
        return next((self._spelt[each] for each in units.readings_of(stated) if each in self._spelt), None)

    @cached_property
    def _spelt(self) -> dict[str, Unit]:
        return {units.unit_of(unit.symbol) or unit.symbol: unit for unit in reversed(self.units)}


@dataclass(frozen=True)
class Naming:
    """A heading read as the name of one subject."""

    subject: Subject
    score: tuple[int, ...]
    rank: int  # of the phrase among the subject's own, the surest first
    headings: tuple[Heading, ...]
    qualifiers: frozenset[str] = frozenset()
    other_words: tuple[str, ...] = ()
    stated: tuple[str, ...] = ()  # the units beyond doubt, the nearest first
    hinted: tuple[str, ...] = ()  # and those that may not be meant for this column
    has_brackets: bool = False  # round words that are not understood, and may be a unit


@dataclass(frozen=True, eq=False)
class Vocabulary:
    name: str  # under which answers are remembered
    subjects: Sequence[Subject]
    qualifiers: Mapping[str, str] = field(default_factory=dict)  # each with its phrases, separated by |
    small: str = "de|del|la|el|of|the|در"  # words that do not count, even inside a phrase
    filler: str = ""  # phrases that say nothing
    idle: str = ""  # phrases whose words neither name nor qualify: "steam boiler" is not about steam
    # Whether a pressure under the name of a flow is simply something else, and no question.
    other_kinds_refuse: bool = False
    respell: Callable[[str], str] = str  # for what only this kind of table writes in its headings

    def subject(self, key: str) -> Subject | None:
        return next((subject for subject in self.subjects if subject.key == key), None)

    def recognise(self, text: str) -> Subject | None:
        """What a single cell is the name of; for `read_table`."""
        found = self.namings((Part(text),))
        return found[0].subject if found else None

    @lru_cache(maxsize=8192)  # noqa: B019  (vocabularies last as long as the process)
    def namings(self, parts: tuple[Part, ...], has_unit: bool = False) -> tuple[Naming, ...]:
        """The subjects that explain a heading best. `has_unit` says that one stands in or beside the cells."""
        text = _Text(self, parts)
        found = [naming for subject in self.subjects if (naming := text.as_name_of(subject, has_unit))]
        best = max((naming.score for naming in found), default=())
        return tuple(naming for naming in found if naming.score == best)

    def is_named(self, subject: Subject, sentence: str) -> bool:
        text = _Text(self, (Part(sentence),))
        name = text.best_name(subject) if subject.kind == "number" else None
        return name is not None and all(len(text.words[place]) > 1 for place in name[0])

    def named_by_user(self, subject: Subject, parts: tuple[Part, ...]) -> Naming:
        text = _Text(self, parts)
        return text.explained(subject, *(text.best_name(subject) or (set(), 0)))

    @cached_property
    def _small(self) -> set[str]:
        return set(fold(self.small).split("|"))

    def _key(self, phrase: str) -> str:
        if phrase.startswith("@"):
            return phrase
        return "".join(word for word in re.findall(r"[^\W_]+|#", fold(phrase)) if word not in self._small)

    @lru_cache(maxsize=1024)  # noqa: B019
    def _phrases(self, listed: str) -> dict[str, int]:
        """Each phrase with its place in the list."""
        keys = [self._key(phrase.strip()) for phrase in listed.split("|")]
        return {key: keys.index(key) for key in keys if key}

    @cached_property
    def _known(self) -> set[str]:
        lists = [group for subject in self.subjects for name in subject.names for group in name.split(" + ")]
        lists += [*self.qualifiers.values(), self.filler, self.idle]
        return {key for listed in lists for key in self._phrases(listed)}


class _Text:
    """A column's heading, with the places of all the vocabulary's phrases in it."""

    def __init__(self, vocabulary: Vocabulary, parts: tuple[Part, ...]) -> None:
        self.vocabulary, self.parts = vocabulary, parts
        self.headings = tuple(self._without_small(headings.read(vocabulary.respell(part.text))) for part in parts)
        self.words = {(p, w): word for p, each in enumerate(self.headings) for w, word in enumerate(each.words)}
        self.found: dict[str, list[set[Place]]] = {}
        places = list(self.words)
        for start in range(len(places)):
            for end in range(start + 1, min(start + _LONGEST_PHRASE, len(places)) + 1):
                if (key := "".join(self.words[place] for place in places[start:end])) in vocabulary._known:
                    self.found.setdefault(key, []).append(set(places[start:end]))
        for each in self.headings:
            alone = [units.doubtful(word) for word in each.words if word in each.bracketed or len(each.words) == 1]
            for unit in filter(None, (*each.units, *alone)):
                self.found |= {f"@{units.kind_of(unit)}": [set()], f"@{unit}": [set()]}
        for span, _rank in self._hits(vocabulary.idle, places):
            self.words = {place: word for place, word in self.words.items() if place not in span}

    def _without_small(self, heading: Heading) -> Heading:
        words: list[str] = []
        for word in heading.words:
            numbered = word not in self.vocabulary._known and re.fullmatch(r"([^\W\d]+)([0-9]+)", word)
            words += numbered.groups() if numbered and numbered[1] in self.vocabulary._known else [word]
        return replace(heading, words=tuple(word for word in words if word not in self.vocabulary._small))

    def _hits(self, listed: str, free: Iterable[Place]) -> list[tuple[set[Place], int]]:
        phrases, allowed = self.vocabulary._phrases(listed), set(free)
        return [
            (span, phrases[key])
            for key, spans in self.found.items()
            if key in phrases
            for span in spans
            if span <= allowed
        ]

    def _score(self, used: set[Place]) -> tuple[int, ...]:
        """The words nearest to the cells count first."""
        return tuple(sum(p == part for p, _w in used) for part in reversed(range(len(self.parts))))

    def best_name(self, subject: Subject) -> tuple[set[Place], int] | None:
        best: tuple[set[Place], int] | None = None
        nameable = {place for place in self.words if not self.parts[place[0]].is_footnote}
        for number, name in enumerate(subject.names):
            used: set[Place] = set()
            ranks = []
            for group in name.split(" + "):
                hits = self._hits(group, nameable - used)
                if not hits:
                    break
                span, rank = max(hits, key=lambda hit: (self._score(hit[0]), -hit[1]))
                used |= span
                ranks.append(rank)
            else:
                if name.startswith("=") and self.explained(subject, used, 1000 * number).other_words:
                    continue
                if best is None or self._score(used) > self._score(best[0]):
                    best = used, 1000 * number + ranks[0]
        return best

    def as_name_of(self, subject: Subject, has_unit: bool) -> Naming | None:
        if (name := self.best_name(subject)) is None:
            return None
        naming = self.explained(subject, *name)
        if naming.qualifiers & subject.refuses:
            return None
        if self.vocabulary.other_kinds_refuse and naming.stated and subject.units:
            kinds = {units.kind_of(unit) for unit in subject._spelt}
            if not any(units.kind_of(unit) in kinds for unit in naming.stated):
                return None
        if subject.other_words == "never":
            others = [word for word in naming.other_words if not any(word in each.bracketed for each in self.headings)]
            return None if others or any(self.headings[p].units for p, _w in name[0]) else naming
        if subject.other_words == "with_unit" and naming.other_words:
            # One letter, as in S (ppm), is a name only by itself.
            is_letter = any(len(self.words[place]) == 1 and self.words[place].isalpha() for place in name[0])
            if is_letter or not (has_unit or naming.stated or naming.has_brackets):
                return None
        return naming

    def explained(self, subject: Subject, used: set[Place], rank: int) -> Naming:
        """What the words besides the name say."""
        free = set(self.words) - used
        stated: list[str] = []
        hinted: list[str] = []
        for p in reversed(range(len(self.parts))):
            heading = self.headings[p]
            own = list(heading.units)
            for place in sorted((place for place in free if place[0] == p), reverse=True):
                word = self.words[place]
                is_apart = word in heading.bracketed or len(heading.words) == 1
                unit = units.doubtful(word) if is_apart or place[1] == len(heading.words) - 1 else ""
                if unit and not own and subject.unit_for(unit):
                    # In `Probe F` the letter may be the probe's.
                    (own if is_apart or len(word) > 1 else hinted).append(unit)
                    free.remove(place)
            (stated if self.parts[p].is_sure else hinted).extend(own)
        free -= {place for place in free if not self.parts[place[0]].is_sure and self.headings[place[0]].has_number}
        qualifiers: set[str] = set()
        said = set(free)
        for qualifier, listed in self.vocabulary.qualifiers.items():
            for span, _rank in self._hits(listed, said):
                qualifiers.add(qualifier)
                free -= span
        for listed in (self.vocabulary.filler, *(group for name in subject.names for group in name.split(" + "))):
            for span, _rank in self._hits(listed, said):
                free -= span
        # A group's or a footnote's own words are no part of the name.
        top = min((p for p, _w in used), default=0)
        others = sorted(place for place in free if place[0] >= top and not self.parts[place[0]].is_footnote)
        return Naming(
            subject,
            (*self._score(used), subject.names[rank // 1000].count(" + ") if used else 0),
            rank,
            self.headings,
            frozenset(qualifiers),
            tuple(self.words[place] for place in others),
            tuple(stated),
            tuple(hinted),
            any(self.words[place] in self.headings[place[0]].bracketed for place in others),
        )
