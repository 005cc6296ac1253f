"""Search that treats ی/ي, ک/ك, digit scripts, half-spaces, accents and letter case as equal."""

from typing import TypeVar

from django.db.models import Model, QuerySet

from lab.reading.text import fold

M = TypeVar("M", bound=Model)
MAX_WORDS = 8


def search_text(*texts: str) -> str:
    """What a record stores to be found by. Spaces go too, as Persian writers swap them with half-spaces."""
    return " ".join(dict.fromkeys(fold(text).replace(" ", "") for text in texts if text))


def words_of(query: str) -> list[str]:
    return fold(query).split()[:MAX_WORDS]


def matching(records: QuerySet[M], query: str, field: str = "search_text") -> QuerySet[M]:
    """The records whose `field` holds every word of the query."""
    for word in words_of(query):
        records = records.filter(**{f"{field}__contains": word})
    return records
