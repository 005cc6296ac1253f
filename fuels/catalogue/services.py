"""Changing the catalogue. Each change of a test makes an edition, and none is ever removed."""

import json
import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.db import transaction

from fuels.catalogue import checking, fitting, starter
from fuels.catalogue.definitions import RATING, Edition
from fuels.catalogue.fitting import Misfit
from fuels.catalogue.loading import catalogue
from fuels.catalogue.method import CatalogueMethod
from fuels.conformity import starter as starter_specifications
from fuels.models import CatalogueEdition, CatalogueTest, Product, Specification
from lab import bulk, history
from lab.access import require
from lab.methods import METHODS, Json
from lab.models import Event, Lab, Role, Test, User
from lab.services import entry, records
from standards.findings import Refusal


def start_new_lab(user: User, **_signal: Any) -> None:
    _add(user, starter.definitions())
    _announce()


def missing_from_starter() -> dict[str, Json]:
    """Those of its tests for which the lab has none of its own, by their key or by a result's."""
    kept = catalogue()
    given = {key for method in kept.values() for key in method.results}
    return {
        key: definition
        for key, definition in starter.definitions().items()
        if key not in kept and given.isdisjoint(result["key"] for result in definition["results"])
    }


def add_starter(user: User) -> int:
    """With the starter specifications. Returns how many tests that added."""
    with _changing(user):
        added = _put(user, missing_from_starter())
        starter_specifications.add_missing(user)
        return len(added)


def save_test(user: User, key: str, definition: Any, version: int | None = None, *, offered: bool = True) -> None:
    """Add a test, or with the `version` that the user saw, change one. Raises a `Refusal` that names the field."""
    with _changing(user):
        if stored := CatalogueTest.objects.filter(key=key).first():
            if version is None:
                raise Refusal("key", "definition.key_taken", key=key)
            records.check_version(stored, version)
        try:
            _put(user, {key: definition})
        except Misfit as misfit:
            raise misfit.refusal from None
        _offer(user, key, offered)


def put_tests(user: User, definitions: Mapping[str, Any], retired: Collection[str] = ()) -> list[str]:
    """All of them or none. Returns the keys of those added or changed; raises `Misfit`."""
    with _changing(user):
        new = definitions.keys() - catalogue().keys()
        changed = _put(user, definitions)
        for key in new.intersection(retired):
            _offer(user, key, False)
        return changed


def set_accredited(user: User, accredited: Mapping[str, bool]) -> list[str]:
    with _changing(user):
        kept = {key: method.edition for key, method in catalogue().items() if key in accredited}
        differing = {key: edition for key, edition in kept.items() if edition.is_accredited != accredited[key]}
        return _put(user, {key: each.written | {"accredited": accredited[key]} for key, each in differing.items()})


def checked(definitions: Mapping[str, Any]) -> dict[str, Json]:
    """As they would be stored, leaving out those that are so already. Raises `Misfit`."""
    kept, new = catalogue(), {}
    for key, data in definitions.items():
        try:
            definition = checking.cleaned(key, data)
        except Refusal as refusal:
            raise Misfit(key, refusal) from None
        if key not in kept or definition != kept[key].edition.written:
            new[key] = definition
    new = fitting.fitted(new, {key: method.edition for key, method in kept.items()})
    for key in (key for key in new if key in kept):
        is_ordered = Test.objects.filter(method_key=key).exists()
        _check_still_read(kept[key], new, is_ordered)
        # No test can hold an edition from before the first was ordered.
        new[key]["earliest"] = kept[key].editions[0].number if is_ordered else kept[key].edition.number + 1
    return new


@contextmanager
def _changing(user: User) -> Iterator[None]:
    require(user, Role.SUPERVISOR)
    try:
        with transaction.atomic():
            # One change at a time, as each is checked against all the rest.
            METHODS.keep_to(Lab.objects.select_for_update(no_key=True).get().methods_stamp)
            yield
    finally:
        Lab.current()  # which forgets what was rolled back


def _put(user: User, definitions: Mapping[str, Any]) -> list[str]:
    kept, new = catalogue(), checked(definitions)
    _add(user, {key: definition for key, definition in new.items() if key not in kept})
    for test in CatalogueTest.objects.filter(key__in=new.keys() & kept.keys()):
        old, number = kept[test.key].edition, kept[test.key].edition.number + 1
        CatalogueEdition.objects.create(test=test, number=number, definition=new[test.key], created_by=user)
        test.version += 1
        test.save()
        changes = history.difference(old.written, Edition(new[test.key]).written)
        history.log(user, "changed", test, {"edition": [old.number, number], **changes})
    _announce()
    entry.basis_changed(user, Test.objects.filter(method_key__in=new, state=Test.State.OPEN), "cause.new_edition")
    return list(new)


def _add(user: User, definitions: Mapping[str, Json]) -> None:
    tests = CatalogueTest.objects.bulk_create(CatalogueTest(key=key) for key in definitions)
    CatalogueEdition.objects.bulk_create(
        CatalogueEdition(test=test, number=1, definition=definitions[test.key], created_by=user) for test in tests
    )
    bulk.insert(Event, [history.event(user, "created", test, {"edition": [None, 1]}) for test in tests])


def _offer(user: User, key: str, offered: bool) -> None:
    records.update(user, CatalogueTest.objects.get(key=key), {"is_active": offered})
    for product in () if offered else Product.objects.all():
        records.update(user, product, {"usual_tests": [each for each in product.usual_tests if each != key]})
    _announce()


def _announce() -> None:
    """To this process at once, and to the others when they next read the lab's row."""
    Lab.objects.update(methods_stamp=METHODS.reload())


def _check_still_read(method: CatalogueMethod, new: Mapping[str, Json], is_ordered: bool) -> None:
    """Entries, limits and formulas hold bare values, which a result's new unit or order would give a new meaning."""
    results = {result.key: (at, result) for at, result in enumerate(Edition(new[method.key]).results)}
    others = [new.get(key, other.edition.data) for key, other in catalogue().items() if key != method.key]
    limits = list(Specification.objects.values_list("limits", flat=True))
    taken = [each["field"] for other in others for each in other.get("takes", {}).values()]
    named = {*taken, *re.findall(r"\w+", json.dumps(limits))}
    current = [result.key for result in method.edition.results]
    for key, old in method.results.items():
        is_named = old.quantity.name in named and not old.property
        if key not in results:
            if is_named and key in current:
                raise Misfit(method.key, Refusal("results", "definition.still_needed", name=old.names))
        elif is_ordered or is_named:
            at, result = results[key]
            was, now = list(old.quantity.options), [o for o in result.quantity.options if o in old.quantity.options]
            same = {
                "kind": result.kind == old.kind,
                "unit": result.symbol == old.symbol,
                "options": was == now if old.kind == RATING else len(was) == len(now),
            }
            if part := next((part for part, is_same in same.items() if not is_same), None):
                raise Misfit(method.key, Refusal(f"results[{at}].{part}", "definition.in_use"))
