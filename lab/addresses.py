"""Django's `reverse` for the hundreds of links in a list, at a tenth of its cost."""

from functools import cache

from django.urls import get_script_prefix, reverse

_ANY_ID = 987654321987654321


def address(name: str, pk: int | None = None) -> str:
    """Of a page that takes one record's id, or nothing."""
    if pk is None:
        return _reversed(name, (), get_script_prefix())
    return _reversed(name, (_ANY_ID,), get_script_prefix()).replace(str(_ANY_ID), str(pk))


@cache
def _reversed(name: str, arguments: tuple[int, ...], _prefix: str) -> str:
    return reverse(name, args=arguments)
