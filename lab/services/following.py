"""A test that takes other tests' results, as they are reported, and follows them in whatever order they come."""

from collections.abc import Sequence

from lab.methods import METHODS, Json
from lab.models import Test


def values(test: Test, among: Sequence[Test] | None = None) -> Json:
    """By field, what the item's other live tests report of all that its method `follows`.

    Where two of them disagree there is a list, which no calculation takes for a number. `among` are all the item's live
    tests, where the caller holds newer ones than those stored.
    """
    found: dict[str, list[str]] = {}
    for source in _sources(test) if among is None else (each for each in among if each.pk != test.pk):
        given = source.method.given_fields
        for each in () if given.isdisjoint(test.method.follows) else source.reported:
            if each.quantity in given and each.quantity in test.method.follows:
                found.setdefault(each.quantity, []).append(each.shown)
    return {field: shown[0] if len(set(shown)) == 1 else shown for field, shown in found.items()}


def editors(test: Test) -> list[int]:
    """The ids of those who entered the results that it takes."""
    return [pk for source in _sources(test) if source.results for pk in source.editor_ids]


def _sources(test: Test) -> list[Test]:
    if not (wanted := test.method.follows):
        return []
    keys = [key for key, method in METHODS.in_use().items() if not method.given_fields.isdisjoint(wanted)]
    return list(Test.objects.filter(item=test.item_id, state__in=Test.LIVE, method_key__in=keys).exclude(pk=test.pk))
