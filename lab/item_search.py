"""Finding items by any part of a word, in a time that does not grow with the lab's years.

The trigram index is derived from `Item.search_text` and only speeds things up: without it, search gives the same rows.
"""

import logging
from typing import Any

from django.db import DatabaseError, connection, connections, transaction
from django.db.models import Q

from lab.search import words_of

logger = logging.getLogger(__name__)

# With more matches than this, reading from the newest item fills a page sooner than the index does.
MAX_LOOKED_UP = 500

_ADD = "INSERT INTO item_trigrams (rowid, search_text) VALUES (new.id, new.search_text);"
_DROP = "INSERT INTO item_trigrams (item_trigrams, rowid, search_text) VALUES ('delete', old.id, old.search_text);"
_SQLITE = (
    "CREATE VIRTUAL TABLE IF NOT EXISTS item_trigrams"
    " USING fts5(search_text, content=lab_item, content_rowid=id, tokenize='trigram case_sensitive 1')",
    f"CREATE TRIGGER item_trigrams_insert AFTER INSERT ON lab_item BEGIN {_ADD} END",
    f"CREATE TRIGGER item_trigrams_delete AFTER DELETE ON lab_item BEGIN {_DROP} END",
    f"CREATE TRIGGER item_trigrams_update AFTER UPDATE OF search_text ON lab_item BEGIN {_DROP} {_ADD} END",
    "INSERT INTO item_trigrams (item_trigrams) VALUES ('rebuild')",
)
_POSTGRESQL = (
    "CREATE EXTENSION IF NOT EXISTS pg_trgm",
    "CREATE INDEX IF NOT EXISTS item_trigrams ON lab_item USING gin (search_text gin_trgm_ops)",
)


def condition(query: str, path: str = "") -> Q:
    """Rows whose item holds every word of the query. `path` leads to the item, as in `item__`."""
    words = words_of(query)
    found = Q(*(Q(**{f"{path}search_text__contains": word}) for word in words))
    # PostgreSQL's planner uses its index unasked.
    if connection.vendor == "sqlite" and (candidates := _look_up(words)) is not None:
        return found & Q(**{f"{path}pk__in": candidates})
    return found


def install(using: str, **_signal: Any) -> None:
    """After every migration, as SQLite drops a table's triggers whenever it rebuilds the table."""
    database = connections[using]
    if "lab_item" not in database.introspection.table_names() or (database.vendor == "sqlite" and _is_kept(database)):
        return
    try:
        with transaction.atomic(using), database.cursor() as cursor:
            for statement in _SQLITE if database.vendor == "sqlite" else _POSTGRESQL:
                cursor.execute(statement)
    except DatabaseError as error:
        logger.warning("Search will work without its index, which could not be made: %s", error)


def _is_kept(database: Any) -> bool:
    with database.cursor() as cursor:
        cursor.execute("SELECT 1 FROM sqlite_master WHERE name = 'item_trigrams_insert'")
        return cursor.fetchone() is not None


def _look_up(words: list[str]) -> list[int] | None:
    phrases = " ".join('"{}"'.format(word.replace('"', '""')) for word in words if len(word) >= 3)
    if not phrases or not _is_kept(connection):
        return None
    with connection.cursor() as cursor:
        cursor.execute("SELECT rowid FROM item_trigrams(%s) LIMIT %s", [phrases, MAX_LOOKED_UP + 1])
        ids = [row[0] for row in cursor.fetchall()]
    return ids if len(ids) <= MAX_LOOKED_UP else None
