"""Finding items by any part of a word, in a time that does not grow with the lab's years.

The trigram indexes of items and of the history only speed things up: without them, search gives the same rows.
"""

import logging
import re
from collections.abc import Iterator
from typing import Any

from django.db import DatabaseError, connection, connections, transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.db.models.functions import Lower

from lab import own_fields, search
from lab.methods import METHODS
from lab.models import FigureRow, Item, OwnField, Test
from lab.reading.text import fold
from lab.search import words_of as words_of
from lab.services import numbering

logger = logging.getLogger(__name__)

# With more matches than this, reading from the newest item fills a page sooner than the index does.
MAX_LOOKED_UP = 500

_PERSIAN = str.maketrans("0123456789", "۰۱۲۳۴۵۶۷۸۹")
_RESULT = re.compile(r"-?[0-9]{1,12}[.,][0-9]{1,15}")
# Each is on the `search_text` of its table.
_INDEXES = {"item_trigrams": "lab_item", "event_trigrams": "lab_event"}
_ADD = "INSERT INTO {index} (rowid, search_text) SELECT new.id, new.search_text WHERE new.search_text > '';"
_DROP = (
    "INSERT INTO {index} ({index}, rowid, search_text) SELECT 'delete', old.id, old.search_text"
    " WHERE old.search_text > '';"
)
_SQLITE = (
    "CREATE VIRTUAL TABLE IF NOT EXISTS {index}"
    " USING fts5(search_text, content={table}, content_rowid=id, tokenize='trigram case_sensitive 1')",
    "CREATE TRIGGER {index}_insert AFTER INSERT ON {table} BEGIN " + _ADD + " END",
    "CREATE TRIGGER {index}_delete AFTER DELETE ON {table} BEGIN " + _DROP + " END",
    "CREATE TRIGGER {index}_update AFTER UPDATE OF search_text ON {table} BEGIN " + _DROP + _ADD + " END",
    "INSERT INTO {index} ({index}) VALUES ('delete-all')",
    "INSERT INTO {index} (rowid, search_text) SELECT id, search_text FROM {table} WHERE search_text > ''",
)
_POSTGRESQL = (
    "CREATE EXTENSION IF NOT EXISTS pg_trgm",
    "CREATE INDEX IF NOT EXISTS {index} ON {table} USING gin (search_text gin_trgm_ops)",
)


def condition(query: str, path: str = "") -> Q:
    """Rows whose item holds every word of the query. `path` leads to the item, as in `item__`."""
    return Search(query, path).condition


class Search:
    """The rows that a query finds, and the tiers in which they rank. A certificate's number finds its item."""

    def __init__(self, query: str, path: str = "") -> None:
        self._query, self._path, self._field = query, path, f"{path}search_text"
        narrowed = self._narrowed(search.words_of(query))
        self.is_few = bool(narrowed)
        self.condition = search.holding(query, self._field) & narrowed
        if _RESULT.fullmatch(typed := fold(query).replace("−", "-").replace("٫", ".")):
            self.condition |= Q(**{f"{path}pk__in": _reporting(float(typed.replace(",", ".")))})
            self.is_few = False
        for field, value in _own_values_named(query):
            self.condition |= self._holding_own(field, value)
            self.is_few = False
        self._item_id = getattr(search.numbered(query), "item_id", None)
        if self._item_id:
            mentions = Item.objects.filter(search.holding(query, "search_text")).values_list("pk", flat=True)
            self.condition = Q(**{f"{path}pk__in": [self._item_id, *mentions[:MAX_LOOKED_UP]]})

    def tiers(self) -> list[Q]:
        """A number's own records come before those that mention it."""
        if self._item_id:
            return [Q(**{f"{self._path}pk": self._item_id})]
        if search.RECORD_NUMBER.fullmatch(number := fold(self._query)):
            return [Q(**{f"{self._path}{name}": number.upper()}) for name in ("number", "request__number")]
        numbers = numbering.spellings(self._query)
        return [Q(**{f"{self._path}{name}__in": numbers}) for name in ("number", "request__number") if numbers] + [
            search.with_pieces(pieces, self._field) & (Q() if self.is_few else self._narrowed(pieces))
            for pieces in search.better_matches(self._query)
        ]

    def _holding_own(self, field: OwnField, value: str) -> Q:
        """The value's words are the item's, and its numbers are in this very field: tank 7 is not seal 7."""
        pieces = search.better_matches(value)[0]
        holders = field.holder()._default_manager.alias(stored=field.stored())
        for number in re.findall("[0-9]+", value):
            holders = holders.filter(Q(stored__contains=number) | Q(stored__contains=number.translate(_PERSIAN)))
        link = "request" if field.level == OwnField.Level.REQUEST else "pk"
        holds = Exists(holders.filter(own_fields__has_key=field.key, pk=OuterRef(self._path + link)))
        return search.with_pieces(pieces, self._field) & self._narrowed(pieces) & Q(holds)

    def _narrowed(self, pieces: list[str]) -> Q:
        # PostgreSQL's planner uses its index unasked.
        candidates = _look_up(pieces) if connection.vendor == "sqlite" else None
        return Q() if candidates is None else Q(**{f"{self._path}pk__in": candidates})


def are_few(rows: QuerySet[Any]) -> bool:
    """Few are best looked up and sorted. Of many, a page is filled sooner by reading from the newest record."""
    return not rows.order_by().values("pk")[MAX_LOOKED_UP:].exists()


def of_events(query: str) -> Q:
    """The history's events whose item the query finds, or whose record's name and reason hold every word of it."""
    words = words_of(query)
    found = Q(*(Q(search_text__contains=word) for word in words))
    if connection.vendor == "sqlite" and (ids := _look_up(words, "event_trigrams")) is not None:
        found &= Q(pk__in=ids)
    if keys := [key for key in METHODS if all(word in key for word in words)]:
        tests = Test.objects.alias(own=Lower("method_key")).filter(own__in=[key.lower() for key in keys])
        of_few = Q(item__in=list(tests.values_list("item", flat=True))) if are_few(tests) else Q()
        # With `exact`, SQLite would read every test's events through the index of records.
        found |= Q(model__iexact=Test._meta.label_lower, label__in=keys) & of_few
    items = Item.objects.filter(condition(query))
    if len(item_ids := items.values_list("pk", flat=True)[: MAX_LOOKED_UP + 1]) <= MAX_LOOKED_UP:
        return found | Q(item__in=list(item_ids))
    return found | Q(Exists(items.filter(pk=OuterRef("item"))))


def _own_values_named(query: str) -> Iterator[tuple[OwnField, str]]:
    """“Seal 00417” names a field of the lab's, which the item's own words do not."""
    typed = fold(query)
    for field in own_fields.defined().values():
        for name in set(map(fold, field.names())) if field.kind == OwnField.Kind.TEXT else ():
            value = typed.removeprefix(f"{name} ")
            if value != typed and search.better_matches(value):
                yield field, value


def _reporting(value: float) -> QuerySet[Any]:
    """The items with such a result. Naming every quantity lets the database use its index."""
    fields = {field for method in METHODS.values() for each in method.gives for field in each.fields()}
    rows = FigureRow.objects.filter(quantity__in=sorted(fields), value=value)
    return rows.exclude(test__state=Test.State.CANCELLED).values("test__item_id")


def install(using: str, **_signal: Any) -> None:
    """After every migration, as SQLite drops a table's triggers whenever it rebuilds the table."""
    database = connections[using]
    for index, table in _INDEXES.items():
        if not _has_text(database, table) or (database.vendor == "sqlite" and _is_kept(database, index)):
            continue
        try:
            with transaction.atomic(using), database.cursor() as cursor:
                for statement in _SQLITE if database.vendor == "sqlite" else _POSTGRESQL:
                    cursor.execute(statement.format(index=index, table=table))
        except DatabaseError as error:
            logger.warning("Search will work without its index, which could not be made: %s", error)


def _has_text(database: Any, table: str) -> bool:
    if table not in database.introspection.table_names():
        return False
    with database.cursor() as cursor:
        return any(each.name == "search_text" for each in database.introspection.get_table_description(cursor, table))


def _is_kept(database: Any, index: str) -> bool:
    with database.cursor() as cursor:
        cursor.execute("SELECT 1 FROM sqlite_master WHERE name = %s", [f"{index}_insert"])
        return cursor.fetchone() is not None


def _look_up(words: list[str], index: str = "item_trigrams") -> list[int] | None:
    quoted = (['"{}"'.format(each.replace('"', '""')) for each in search.spellings(w)] for w in words if len(w) >= 3)
    phrases = " AND ".join(f"({' OR '.join(either)})" for either in quoted)
    if not phrases or not _is_kept(connection, index):
        return None
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT rowid FROM {index}(%s) LIMIT %s", [phrases, MAX_LOOKED_UP + 1])
        ids = [row[0] for row in cursor.fetchall()]
    return ids if len(ids) <= MAX_LOOKED_UP else None
