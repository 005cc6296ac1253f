"""Search text is derived. After a migration, it is written anew where an earlier version wrote it."""

from typing import Any

from django.apps import apps
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Model, QuerySet

from lab import guards, history
from lab.models import Event, Item
from lab.search import WORDS_FOLLOW, indexed

_AT_ONCE = 1000


def bring_up_to_date(**_signal: Any) -> None:
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        return  # today's models cannot read these tables yet
    for model in apps.get_models():
        if model is Item:
            _reindex(Item.objects.select_related(*Item.with_kinds()))
        elif hasattr(model, "search_words") and not issubclass(model, Item):
            _reindex(model._default_manager.all())
    _index_history()


def _index_history() -> None:
    behind = Event.objects.filter(search_text=None)
    if not behind.exists():
        return
    with guards.lifted(), connection.cursor() as cursor:
        behind.filter(model="lab.test", reason="").update(search_text="")
        last = 0
        while rows := list(
            behind.filter(pk__gt=last).order_by("pk").values_list("pk", "model", "label", "reason")[:_AT_ONCE]
        ):
            texts = [(history.searched(*about), pk) for pk, *about in rows]
            cursor.executemany("UPDATE lab_event SET search_text = %s WHERE id = %s", texts)
            last = rows[-1][0]


def _reindex(records: QuerySet[Any]) -> None:
    model: type[Model] = records.model
    behind = list(model._default_manager.exclude(search_text__contains=WORDS_FOLLOW).values_list("pk", flat=True))
    statement = f'UPDATE "{model._meta.db_table}" SET search_text = %s WHERE id = %s'
    for start in range(0, len(behind), _AT_ONCE):
        with transaction.atomic(), connection.cursor() as cursor:
            rows = records.filter(pk__in=behind[start : start + _AT_ONCE])
            cursor.executemany(statement, [(indexed(*getattr(r, "specific", r).search_words()), r.pk) for r in rows])
