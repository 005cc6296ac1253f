"""Verdicts against a specification, as tests and items store them. A higher package does the judging."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from django.utils.translation import gettext_lazy as _

from standards.findings import Finding

if TYPE_CHECKING:
    from lab.models import Test

# From best to worst, under the values of `standards.conformity.Verdict`.
VERDICTS = {
    "pass": _("Pass"),
    "conditional-pass": _("Conditional pass"),
    "undecided": _("Cannot be decided"),
    "conditional-fail": _("Conditional fail"),
    "fail": _("Fail"),
}
FAILING = ("conditional-fail", "fail")
# Each gives a deviation for every limit that a test's stored result fails.
JUDGES: list[Callable[["Test"], list[Finding]]] = []


def failures(test: "Test") -> list[Finding]:
    return [finding for judge in JUDGES for finding in judge(test)]


def tone(verdict: str) -> str:
    """For a badge."""
    return "valid" if verdict == "pass" else "rejected" if verdict in FAILING else "warning"
