"""The page beside the boiler: one set at a time, with the steady state and the running result."""

from django.contrib import messages
from django.http import Http404, HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from django.views.decorators.vary import vary_on_headers

from boilers import entries, report
from boilers.forms.readings import SetForm
from boilers.report import summary
from boilers.services import readings
from boilers.views.common import away_if_locked, get_rate, get_test, page_context, rate_state
from lab import decimal_comma
from lab.access import LabRequest, role
from lab.errors import Refused
from lab.methods import Json
from lab.models import Role, Test
from lab.views.pages import posted, reason_page


@role(Role.ANALYST)
@vary_on_headers("HX-Request")
def rate(request: LabRequest, pk: int, key: str) -> HttpResponse:
    """The whole page. Its script, which sends `HX-Request`, gets a fresh token, or the answer to one set."""
    test = get_test(pk)
    if "HX-Request" in request.headers:
        return JsonResponse(_answer(request, test, key) if request.method == "POST" else {"token": get_token(request)})
    if away := away_if_locked(request, test):
        return away
    sets = get_rate(test, key).get("readings", [])
    stored = entries.find(sets, request.GET.get("set", ""))
    form = SetForm(test.inputs, stored, posted(request))
    if _saved(request, test, key, form):
        return redirect(request.path)
    context = {"form": form, "correcting": stored and sets.index(stored) + 1, "stored": stored}
    return render(request, "boilers/rate.html", page_context(test) | _live(test, key) | context)


@role(Role.ANALYST)
def strike_out(request: LabRequest, pk: int, key: str, set_key: str) -> HttpResponse:
    test = get_test(pk)
    sets = get_rate(test, key).get("readings", [])
    if (stored := entries.find(sets, set_key)) is None:
        raise Http404
    back = reverse("boilers:rate", args=[pk, key])
    return reason_page(
        request,
        test,
        lambda user, test, reason, _version: readings.strike_out(user, test, key, set_key, reason) and back,
        title=_("Strike out set %(number)s") % {"number": sets.index(stored) + 1},
        intro=_("It will not count. The report still lists it, with your reason."),
        button=_("Strike out"),
        danger=True,
        back=back,
    )


@role(Role.ANALYST)
@require_POST
def restore(request: LabRequest, pk: int, key: str, set_key: str) -> HttpResponse:
    try:
        readings.restore(request.user, get_test(pk), key, set_key)
    except Refused as refused:
        messages.error(request, refused.message)
    return redirect("boilers:rate", pk, key)


def _saved(request: LabRequest, test: Test, key: str, form: SetForm) -> Test | None:
    if form.is_valid():
        with form.showing_refusals():
            data = form.cleaned_data
            return readings.save_set(request.user, test, key, data["key"], form.values(), data["revision"])
    return None


def _answer(request: LabRequest, test: Test, key: str) -> Json:
    form = SetForm(test.inputs, data=request.POST)
    if saved := _saved(request, test, key, form):
        live = render_to_string("boilers/_live.html", _live(saved, key), request)
        return {"errors": {}, "live": decimal_comma.in_html(live)}
    errors = {name: [decimal_comma.in_text(str(each)) for each in found] for name, found in form.errors.items()}
    return {"errors": errors}


def _live(test: Test, key: str) -> Json:
    state = rate_state(test, get_rate(test, key))
    values = state.outcome.values if state.outcome else None
    return {
        "test": test,
        "rate_key": key,
        "state": state,
        "rate": report.rate_details(test.inputs, state.rate, values),
        "figures": summary.rate_figures(values) if values else [],
    }
