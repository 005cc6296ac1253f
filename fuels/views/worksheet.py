from django.contrib import messages
from django.db.models import Exists, OuterRef, Prefetch, QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from fuels.filters import WorksheetFilter
from fuels.forms.worksheet import WorksheetForm
from fuels.methods import listed_properties
from fuels.models import Sample
from lab.access import LabRequest, role
from lab.methods import methods_for
from lab.models import Item, Role, Test
from lab.views.pages import PAGE_SIZE, Page, page_of


@role(Role.ANALYST)
def worksheet(request: LabRequest) -> HttpResponse:
    keys = [method.key for method in methods_for("sample") if listed_properties(method)]
    tests = Test.objects.filter(state=Test.State.OPEN, method_key__in=keys)
    rows = Sample.objects.select_related("request__client", "product").order_by("pk")
    rows = rows.prefetch_related("properties", "request__agreements", Prefetch("tests", tests, to_attr="open_tests"))
    filters = WorksheetFilter(
        request.GET, rows.filter(Exists(tests.filter(item=OuterRef("pk"))), status=Item.Status.OPEN)
    )
    if request.method == "POST":
        page = Page(_posted_rows(request, rows), 1, False)
        form = WorksheetForm(page.rows, request.POST)
    else:
        page = page_of(request, filters.rows())
        form = WorksheetForm(page.rows)
    if request.headers.get("HX-Request"):
        return render(request, "fuels/worksheet/_results.html", {"form": form})
    if form.is_valid():
        with form.showing_refusals():
            _report(request, *form.save(request.user, "submit" in request.POST))
            return redirect(request.get_full_path())
    return render(request, "fuels/worksheet/page.html", {"form": form, "filters": filters, "page": page})


def _posted_rows(request: LabRequest, rows: QuerySet[Sample]) -> list[Sample]:
    """The rows that were on the page, though others may be open by now."""
    ids = [name[5:] for name in request.POST if name.startswith("seen-") and name[5:].isdecimal() and len(name) < 23]
    return list(rows.filter(pk__in=ids[:PAGE_SIZE]))


def _report(request: LabRequest, submitted: int, left_open: int) -> None:
    done = _("Saved. Submitted for review: %(count)s.") % {"count": submitted} if submitted else _("Saved.")
    messages.success(request, done)
    if left_open:
        messages.warning(request, _("Ticked rows that have no result yet stay open: %(count)s.") % {"count": left_open})
