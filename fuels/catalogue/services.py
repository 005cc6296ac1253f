"""Changing the catalogue."""

from collections.abc import Mapping
from typing import Any

from fuels.catalogue import starter
from fuels.models import CatalogueEdition, CatalogueTest
from lab import bulk, history
from lab.methods import METHODS, Json
from lab.models import Event, Lab, User


def start_new_lab(user: User, **_signal: Any) -> None:
    _add(user, starter.definitions())


def _add(user: User, definitions: Mapping[str, Json]) -> None:
    tests = CatalogueTest.objects.bulk_create(CatalogueTest(key=key) for key in definitions)
    CatalogueEdition.objects.bulk_create(
        CatalogueEdition(test=test, number=1, definition=definitions[test.key], created_by=user) for test in tests
    )
    bulk.insert(Event, [history.event(user, "created", test, {"edition": [None, 1]}) for test in tests])
    _announce()


def _announce() -> None:
    """To this process at once, and to the others when they next read the lab's row."""
    Lab.objects.update(methods_stamp=METHODS.reload())
