"""Search that treats ی/ي, ک/ك, digit scripts, half-spaces, accents and letter case as equal."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from django.db.models import Case, F, Model, Q, QuerySet, Value, When
from django.db.models.functions import StrIndex, Substr
from django.db.models.lookups import Contains

from lab.reading.text import fold

M = TypeVar("M", bound=Model)
MAX_WORDS = 8
WORDS_FOLLOW = "\n"
RECORD_NUMBER = re.compile(r"\b[a-z]-[0-9]{4}-[0-9]{5,}(?:-r[0-9]+)?")
_DECIMAL_MARK = re.compile(r"(?<=[0-9])[.,](?=[0-9])")
_TERM = re.compile(r"[0-9]+(?:[.,][0-9]+)*|[^\W0-9_]+")

# Each gives the record whose number or code was typed, or None. Such a record may belong to an item: `item_id`.
NUMBERED: list[Callable[[str], Any]] = []
# Each gives the records of one register that a query finds. The search page names them above the items.
REGISTERS: list[Callable[[str], Iterable[Model]]] = []


def search_text(*texts: str) -> str:
    """The texts as any part of them is found. Spaces go too, as Persian writers swap them with half-spaces."""
    return " ".join(dict.fromkeys(fold(text).replace(" ", "") for text in texts if text))


def indexed(*texts: str, numbers: Sequence[str] = ()) -> str:
    """What a record stores to be found by: its `search_text`, then its whole words without any record's number.

    >>> indexed("S-2026-00007", "Silo 2", "North yard").splitlines()
    ['s-2026-00007 silo2 northyard', ' silo 2  north yard ']
    """
    words = dict.fromkeys(" ".join(_terms(text)) for text in texts if text and text not in numbers)
    return search_text(*texts) + WORDS_FOLLOW + "".join(f" {each} " for each in words if each)


def words_of(query: str) -> list[str]:
    return fold(query).split()[:MAX_WORDS]


def spellings(word: str) -> list[str]:
    """With either decimal mark.

    >>> spellings("45,59")
    ['45,59', '45.59']
    """
    return list(dict.fromkeys([word, *(_DECIMAL_MARK.sub(mark, word) for mark in ",.")]))


def matching(records: QuerySet[M], query: str, field: str = "search_text") -> QuerySet[M]:
    """The records whose `field` holds every word of the query."""
    return records.filter(holding(query, field))


def holding(query: str, field: str) -> Q:
    """The 2 of “Silo 2” is a part of that name, and is not looked for in the year or serial of a record's number."""
    words = words_of(query)
    found = Q(*(Q(*((f"{field}__contains", each) for each in spellings(word)), _connector=Q.OR) for word in words))
    if any(len(word) > 1 and not word.isdecimal() for word in words):
        whole_words = Substr(F(field), StrIndex(F(field), Value(WORDS_FOLLOW)))
        found &= Q(*(Contains(whole_words, word) for word in words if re.fullmatch("[1-9][0-9]{0,2}", word)))
    return found


def better_matches(query: str) -> list[list[str]]:
    """The pieces of `indexed` text that make a match a better one, best first: the phrase, then its whole words."""
    terms = _terms(query)[:MAX_WORDS]
    if len(terms) > 1:
        return [[f" {' '.join(terms)} "], [f" {term} " for term in terms]]
    if terms and terms[0].isdecimal():
        return [[f" {terms[0]} "], [f"-{terms[0]:0>5} "]]  # or the serial of a number
    return [[f" {terms[0]} "]] if terms else []


def with_pieces(pieces: Iterable[str], field: str = "search_text") -> Q:
    return Q(*(Q(**{f"{field}__contains": piece}) for piece in pieces))


def ranked(records: QuerySet[M], tiers: Sequence[Q]) -> QuerySet[M]:
    """Those of the first tier first, and each tier in the order that they had. It reads every one of them."""
    if not tiers:
        return records
    rank = Case(*(When(tier, then=at) for at, tier in enumerate(tiers)), default=len(tiers))
    return records.order_by(rank, *(records.query.order_by or records.model._meta.ordering or ()))


@dataclass(frozen=True)
class Tiered:
    """As `ranked`, for paging through very many: a tier is read only as far as the page needs it."""

    records: QuerySet[Any]
    tiers: Sequence[Q]

    def __getitem__(self, wanted: slice) -> list[Any]:
        found: list[Any] = []
        skip, size, rest = wanted.start, wanted.stop - wanted.start, self.records
        for tier in (*self.tiers, None):
            own = rest.filter(tier) if tier else rest
            rows = list(own[skip : skip + size - len(found)])
            skip -= skip if rows or not skip else own.count()
            found += rows
            if len(found) == size or tier is None:
                break
            rest = rest.exclude(tier)
        return found


def register(model: type[Model]) -> None:
    """Have the search page name the records of a register that has a `search_text`."""

    def find(query: str) -> QuerySet[Any]:
        tiers = [with_pieces(pieces) for pieces in better_matches(query)]
        return ranked(matching(model._default_manager.all(), query), tiers)

    REGISTERS.append(find)


def register_by_name(model: type[Model]) -> None:
    """As `register`, for a few dozen records that are known by their name alone."""
    REGISTERS.append(
        lambda query: (one for one in model._default_manager.all() if search_text(query) in search_text(str(one)))
    )


def numbered(query: str) -> Any:
    return next(filter(None, (find(query) for find in NUMBERED)), None)


def _terms(text: str) -> list[str]:
    return _TERM.findall(RECORD_NUMBER.sub(" ", fold(text)))
