"""From the catalogue's records to methods."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Mapping
from functools import lru_cache

from fuels.catalogue.definitions import Edition
from fuels.catalogue.method import CatalogueMethod
from fuels.models import CatalogueEdition
from lab import wording
from lab.methods import METHODS, Method


def kept_methods() -> tuple[str, Mapping[str, Method]]:
    """With a stamp that follows from their content, so that a rolled-back change cannot pass for a later one."""
    rows = CatalogueEdition.objects.order_by("test", "number")
    content = json.dumps(list(rows.values_list("test__key", "test__is_active", "number", "definition")), sort_keys=True)
    return hashlib.sha256(content.encode()).hexdigest(), _methods(content)


def catalogue() -> dict[str, CatalogueMethod]:
    return {key: method for key, method in METHODS.in_use().items() if isinstance(method, CatalogueMethod)}


@lru_cache(maxsize=4)
def _methods(content: str) -> dict[str, Method]:
    editions = defaultdict(list)
    for key, is_active, number, definition in json.loads(content):
        editions[key, is_active].append(edition := Edition({**definition, "number": number}))
        # The history names fields by these.
        for result in edition.results:
            for name in (result.key, result.quantity.name):
                wording.MESSAGES.setdefault(f"field.{name}", result.label)
    return {key: CatalogueMethod(key, own, is_active) for (key, is_active), own in editions.items()}
