"""Verdicts against a specification, as tests and items store them. A higher package does the judging."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

from django.utils.translation import gettext_lazy as _

# From best to worst, under the values of `standards.conformity.Verdict`.
VERDICTS = {
    "pass": _("Pass"),
    "conditional-pass": _("Conditional pass"),
    "undecided": _("Cannot be decided"),
    "conditional-fail": _("Conditional fail"),
    "fail": _("Fail"),
}
FAILING = ("conditional-fail", "fail")
_T = TypeVar("_T")
_known: ContextVar[dict[Hashable, Any] | None] = ContextVar("known", default=None)


@contextmanager
def at_rest() -> Iterator[None]:
    """Around judging many tests while nothing is stored, so that what they share is fetched `once`."""
    token = _known.set({})
    try:
        yield
    finally:
        _known.reset(token)


def once(key: Hashable, fetch: Callable[[], _T]) -> _T:
    if (known := _known.get()) is None:
        return fetch()
    if key not in known:
        known[key] = fetch()
    return known[key]


def tone(verdict: str) -> str:
    """For a badge."""
    return "valid" if verdict == "pass" else "rejected" if verdict in FAILING else "warning"
