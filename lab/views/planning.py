"""Marking work urgent, and assigning tests."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from lab.access import LabRequest, role
from lab.errors import Refused
from lab.filters import OpenTestFilter
from lab.forms.planning import AssignmentForm
from lab.models import Item, Role, Test, TestRequest
from lab.services import planning
from lab.views.pages import next_url, page_of, posted

_PAGE = 100
_PAGE_OF_A_REQUEST = 500


@role(Role.ANALYST)
@require_POST
def item_urgent(request: LabRequest, pk: int) -> HttpResponse:
    item = get_object_or_404(Item, pk=pk)
    planning.set_urgent(request.user, [item], request.POST.get("urgent") != "no")
    return redirect(item)


@role(Role.ANALYST)
@require_POST
def request_urgent(request: LabRequest, pk: int) -> HttpResponse:
    order = get_object_or_404(TestRequest, pk=pk)
    planning.set_request_urgent(request.user, order, request.POST.get("urgent") != "no")
    return redirect(order)


@role(Role.ANALYST)
@require_POST
def test_take(request: LabRequest, pk: int) -> HttpResponse:
    test = get_object_or_404(Test, pk=pk)
    try:
        planning.assign(request.user, [test], request.user)
    except Refused as refused:
        messages.error(request, refused.message)
    return redirect(next_url(request, reverse("home")))


@role(Role.ANALYST)
def open_tests(request: LabRequest) -> HttpResponse:
    form = AssignmentForm(request.user, posted(request))
    rows = Test.objects.filter(state=Test.State.OPEN).order_by(*Test.BY_URGENCY)
    filters = OpenTestFilter(request.GET, rows)
    scopes: list[Any] = filters.scopes()
    if form.is_valid():
        with form.showing_refusals():
            person = form.save()
            values = {"name": person or _("Nobody"), "count": len(form.cleaned_data["tests"])}
            messages.success(request, _("Assigned to: %(name)s. Tests: %(count)s.") % values)
            return redirect(scopes[-1] if scopes else request.get_full_path())
    page = page_of(request, filters.rows().values_list("pk", flat=True), _PAGE_OF_A_REQUEST if scopes else _PAGE)
    tests = Test.for_lists(page.rows)
    if form.is_bound:
        ticked = {test.pk for test in tests if str(test.pk) in request.POST.getlist("tests")}
    else:
        ticked = {test.pk for test in tests if scopes and test.assigned_to_id is None}
    context = {"form": form, "filters": filters, "page": page, "tests": tests, "ticked": ticked}
    return render(request, "lab/planning/open_tests.html", context)
