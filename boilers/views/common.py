"""What the pages of one test share."""

from dataclasses import dataclass

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from boilers import assessment, checking, entries
from boilers.calculators.water_side import SIDES
from boilers.labels import FIELDS
from boilers.models import METHOD_KEY
from lab.access import LabRequest
from lab.calculators import Outcome
from lab.methods import Json
from lab.models import Item, Test
from lab.services import entry
from lab.wording import word
from standards.findings import Refusal


@dataclass(frozen=True)
class Problem:
    """What stands in the way of a result, and the page on which to mend it."""

    label: str
    message: str
    url: str
    unfinished: bool


@dataclass(frozen=True)
class RateState:
    rate: Json
    outcome: Outcome | None
    problem: Problem | None


def get_test(pk: int) -> Test:
    return get_object_or_404(Test.objects.select_related(*Item.with_kinds("item__")), pk=pk, method_key=METHOD_KEY)


def get_rate(test: Test, key: str) -> Json:
    if (rate := entries.find(test.entry.get("rates", []), key)) is None:
        raise Http404
    return rate


def away_if_locked(request: LabRequest, test: Test) -> HttpResponse | None:
    """A form that is sent is refused by its service instead, and so keeps what was typed."""
    if request.method == "POST" or not (reason := entry.why_locked(test)):
        return None
    messages.info(request, reason)
    return redirect(test.item)


def page_context(test: Test) -> Json:
    return {"test": test, "fired": assessment.is_fired(test.inputs), "rates": test.entry.get("rates", [])}


def rate_state(test: Test, rate: Json) -> RateState:
    try:
        return RateState(rate, assessment.assess_rate(test.inputs, rate), None)
    except Refusal as refusal:
        return RateState(rate, None, _problem(test, rate, refusal))


def _problem(test: Test, rate: Json, refusal: Refusal) -> Problem:
    parts = [str(FIELDS[part]) for part in refusal.field.split(".") if part in FIELDS and part != "readings"]
    url = reverse("boilers:rate", args=[test.pk, rate["key"]])
    if (index := assessment.set_index(refusal.field)) is not None:
        parts.insert(0, _("Set %(number)s") % {"number": index + 1})
        url += f"?set={rate['readings'][index]['key']}"
    elif refusal.field.startswith(("fuel", "gas_")):
        url = reverse("boilers:fuel", args=[test.pk])
    elif not refusal.field.startswith(("readings", *SIDES)) or refusal.field.endswith("dryness_pct"):
        url = reverse("boilers:rate_edit", args=[test.pk, rate["key"]])
    return Problem(" · ".join(parts), word(refusal), url, checking.is_unfinished(refusal))
