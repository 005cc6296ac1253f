"""An open test's overview, and the pages that describe it. Each leads on to the next thing that is missing."""

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from boilers import assessment, entries
from boilers.forms.fuel import FuelForm, WasteGasForm
from boilers.forms.grouped import GroupedForm
from boilers.forms.setup import ClosingForm, InstrumentsForm, RateForm
from boilers.services import setup
from boilers.views.common import away_if_locked, get_rate, get_test, page_context, rate_state
from lab.access import LabRequest, role
from lab.methods import Json
from lab.models import Role, Test
from lab.results import Result
from lab.services import entry
from lab.views.entry import after_submitting
from lab.views.pages import form_page, posted, reason_page


@role(Role.ANALYST)
def overview(request: LabRequest, pk: int) -> HttpResponse:
    test = get_test(pk)
    if away := away_if_locked(request, test):
        return away
    form = ClosingForm(test, posted(request))
    if form.is_valid():
        with form.showing_refusals(), transaction.atomic():
            saved = form.save(request.user)
            if "submit" in request.POST:
                return after_submitting(request, entry.submit(request.user, saved))
            messages.success(request, _("Draft saved."))
            return redirect(request.path)
    result = Result.of(test)
    states = [] if result else [rate_state(test, rate) for rate in test.entry.get("rates", [])]
    context = {"form": form, "states": states, "result": result, "next_url": _next_step(test)}
    return render(request, "boilers/overview.html", page_context(test) | context)


@role(Role.ANALYST)
def fuel(request: LabRequest, pk: int) -> HttpResponse:
    test = get_test(pk)
    if assessment.is_fired(test.inputs):
        return _describing(request, test, FuelForm(test, posted(request)), _("Fuel"))
    return _describing(request, test, WasteGasForm(test, posted(request)), _("Waste gas"))


@role(Role.ANALYST)
def instruments(request: LabRequest, pk: int) -> HttpResponse:
    test = get_test(pk)
    form = InstrumentsForm(test, posted(request))
    intro = _("These are the instruments of the last such test. Check each one.") if form.suggested else ""
    if not form.register:
        intro = _("The register has no instruments yet. A supervisor adds them, and you can come back to this page.")
    return _describing(request, test, form, _("Instruments"), intro)


@role(Role.ANALYST)
def rate_edit(request: LabRequest, pk: int, key: str = "") -> HttpResponse:
    test = get_test(pk)

    def save(form: RateForm) -> str:
        values = form.values()
        own_key = key or values["key"]
        setup.save_rate(request.user, test, own_key, values | {"key": own_key}, form.cleaned_data["version"])
        return reverse("boilers:rate", args=[pk, own_key])

    form = RateForm(test, get_rate(test, key) if key else {"key": entries.new_key()}, posted(request))
    title = _("Guarantee and conditions")
    return away_if_locked(request, test) or form_page(request, form, save, title=title, rate_key=key, **_options(test))


@role(Role.ANALYST)
def rate_remove(request: LabRequest, pk: int, key: str) -> HttpResponse:
    test = get_test(pk)
    name = get_rate(test, key)["name"]
    return reason_page(
        request,
        test,
        lambda user, test, reason, version: _next_step(setup.remove_rate(user, test, key, reason, version)),
        title=_("Remove the firing rate “%(name)s”") % {"name": name},
        intro=_("It leaves the test with all its readings. The history keeps them."),
        button=_("Remove"),
        danger=True,
        back=reverse("boilers:rate", args=[pk, key]),
    )


def _describing(request: LabRequest, test: Test, form: GroupedForm, title: str, intro: str = "") -> HttpResponse:
    def save(form: GroupedForm) -> str:
        version, relabel = form.cleaned_data["version"], form.cleaned_data.get("choose_relabel", False)
        return _next_step(setup.describe(request.user, test, form.values(), version, relabel_flows=relabel))

    return away_if_locked(request, test) or form_page(request, form, save, title=title, intro=intro, **_options(test))


def _options(test: Test) -> Json:
    return {"template": "boilers/form.html", "back": reverse("boilers:test", args=[test.pk]), **page_context(test)}


def _next_step(test: Test) -> str:
    steps = {"flow": "boilers:fuel", "pressure_basis": "boilers:instruments", "rates": "boilers:rate_add"}
    return reverse(
        next((page for name, page in steps.items() if name not in test.entry), "boilers:test"), args=[test.pk]
    )
