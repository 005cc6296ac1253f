"""The register of boilers, their past tests, and starting a new one."""

from django.contrib import messages
from django.db import transaction
from django.db.models import OuterRef, Subquery
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from boilers.figures import efficiencies_at_highest_load
from boilers.filters import BoilerFilter
from boilers.forms.boilers import BoilerForm, BoilerTestForm, NewBoilerForm, WhichBoilerForm
from boilers.models import Boiler, BoilerTest
from boilers.report import plots
from boilers.services.boilers import register_test, save_boiler
from certificates import discrepancies
from lab import figures
from lab.access import LabRequest, role
from lab.errors import Refused
from lab.filters import ItemFilter
from lab.forms.requests import NewRequestForm
from lab.models import Client, Role, Test, User
from lab.services import planning
from lab.services.items import change_item
from lab.services.requests import AlreadyRegistered
from lab.views.pages import page_of, posted, record_page
from lab.wording import word
from standards.findings import Refusal


@role(Role.VIEWER)
def boiler_list(request: LabRequest) -> HttpResponse:
    latest = BoilerTest.objects.filter(boiler=OuterRef("pk")).order_by("-pk").values("pk")[:1]
    filters = BoilerFilter(request.GET, Boiler.objects.select_related("client").annotate(latest_id=Subquery(latest)))
    page = page_of(request, filters.best_first())
    items = BoilerTest.objects.in_bulk([boiler.latest_id for boiler in page.rows])
    rows = [(boiler, items.get(boiler.latest_id)) for boiler in page.rows]
    return render(request, "boilers/list.html", {"filters": filters, "page": page, "rows": rows})


@role(Role.VIEWER)
def boiler_detail(request: LabRequest, pk: int) -> HttpResponse:
    boiler = get_object_or_404(Boiler.objects.select_related("client"), pk=pk)
    items = list(BoilerTest.newest_first().filter(boiler=boiler))
    figures.attach(items)
    approved = [test for item in items for test in item.summaries if test.state == Test.State.APPROVED]
    chart = plots.trend([(t.tested_on, efficiencies_at_highest_load(t.reported)) for t in approved if t.tested_on])
    return render(request, "boilers/detail.html", {"boiler": boiler, "items": items, "chart": chart})


@role(Role.ANALYST)
def boiler_edit(request: LabRequest, pk: int | None = None) -> HttpResponse:
    boiler = get_object_or_404(Boiler, pk=pk) if pk else Boiler()
    back = boiler.get_absolute_url() if pk else reverse("boilers:boilers")
    title = _("Edit boiler") if pk else _("Add a boiler")
    return record_page(request, BoilerForm, boiler, save_boiler, title=title, back=back)


@role(Role.VIEWER)
def item_list(request: LabRequest) -> HttpResponse:
    filters = ItemFilter(request.GET, BoilerTest.newest_first())
    page = page_of(request, filters.best_first())
    figures.attach(page.rows)
    discrepancies.attach(page.rows)
    return render(request, "boilers/items.html", {"filters": filters, "page": page})


@role(Role.ANALYST)
def item_edit(request: LabRequest, pk: int) -> HttpResponse:
    item = get_object_or_404(BoilerTest, pk=pk)
    title = _("Edit boiler test %(number)s") % {"number": item.number}
    return record_page(request, BoilerTestForm, item, change_item, title=title, back=item.get_absolute_url())


@role(Role.ANALYST)
def choices(request: LabRequest) -> HttpResponse:
    client = Client.objects.filter(pk=_asked_id(request, "client")).first()
    return render(request, "boilers/_which_boiler.html", {"which": WhichBoilerForm(client)})


@role(Role.ANALYST)
def register(request: LabRequest) -> HttpResponse:
    asked = Boiler.objects.filter(pk=_asked_id(request, "boiler")).first()
    form = NewRequestForm("boilertest", posted(request), initial={"client": asked.client_id if asked else ""})
    which = WhichBoilerForm(form.chosen_client, posted(request), initial={"boiler": asked})
    is_new = which.is_valid() and which.cleaned_data["boiler"] is None
    new = NewBoilerForm(posted(request) if is_new else None, prefix="new")
    details = BoilerTestForm(posted(request), prefix="test")
    if all([form.is_valid(), which.is_valid(), details.is_valid(), not is_new or new.is_valid()]):
        with form.showing_refusals():
            try:
                test = _register(request.user, form, which.cleaned_data["boiler"] or new, details)
            except AlreadyRegistered as already:
                messages.info(request, already.message)
                return redirect(already.request)
            messages.success(request, _("Registered: %(numbers)s.") % {"numbers": test.item.number})
            return redirect("boilers:fuel", test.pk)
    return render(request, "boilers/register.html", {"form": form, "which": which, "new": new, "details": details})


@transaction.atomic
def _register(user: User, form: NewRequestForm, boiler: Boiler | NewBoilerForm, details: BoilerTestForm) -> Test:
    order = form.save(user)
    if isinstance(boiler, NewBoilerForm):
        new = boiler
        try:
            boiler = save_boiler(user, Boiler(client=order.client), new.values())
        except Refusal as refusal:
            new.add_error(new.field_for(refusal.field), word(refusal))
            raise Refused(_("Nothing was registered. Correct the boiler’s details below.")) from None
    test = register_test(user, order, details.values() | {"boiler": boiler})
    if form.cleaned_data["is_urgent"]:
        planning.set_request_urgent(user, order)
    return test


def _asked_id(request: LabRequest, name: str) -> int:
    asked = request.GET.get(name, "")[:12]
    return int(asked) if asked.isdecimal() else 0
