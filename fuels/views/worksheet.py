from collections.abc import Iterator
from contextlib import contextmanager

from django.db.models import Count, Exists, OuterRef, Prefetch
from django.http import HttpResponse
from django.shortcuts import redirect, render

from fuels.bench.forms import OneTestForm
from fuels.catalogue.method import CatalogueMethod
from fuels.conformity import assessing
from fuels.filters import WorksheetFilter
from fuels.forms.worksheet import WorksheetForm
from fuels.methods import listed_properties
from fuels.models import Sample
from fuels.views import bench
from lab import figures, verdicts
from lab.access import LabRequest, role
from lab.methods import METHODS, Method, methods_for
from lab.models import Item, Role, Test
from lab.views.pages import PAGE_SIZE, Page, page_by_ids, posted


@role(Role.ANALYST)
def worksheet(request: LabRequest) -> HttpResponse:
    """Of the samples' properties, or with `?test=`, of that catalogue test."""
    chosen = METHODS.get(request.GET.get("test", ""))
    chosen = chosen if chosen and _has_columns(chosen) else None
    keys = [chosen.key] if chosen else [method.key for method in methods_for("sample") if listed_properties(method)]
    tests = Test.objects.filter(state=Test.State.OPEN, method_key__in=keys)
    rows = Sample.objects.select_related("request__client", "product").order_by("-is_urgent", "pk")
    rows = rows.prefetch_related("properties", "request__agreements", Prefetch("tests", tests, to_attr="open_tests"))
    filters = WorksheetFilter(
        request.GET, rows.filter(Exists(tests.filter(item=OuterRef("pk"))), status=Item.Status.OPEN)
    )
    filters.open_tests = tests
    data, submit = posted(request), "submit" in request.POST
    form: WorksheetForm | OneTestForm
    if chosen and data is not None:
        on_page = Test.objects.filter(pk__in=_posted_ids(request, "seen-t"), method_key=chosen.key)
        seen = list(on_page.order_by("-item__is_urgent", "item"))
        page = Page(list(rows.filter(pk__in=[test.item_id for test in seen])), 1, False)
        with _judging(page.rows):
            form = OneTestForm(bench.on_samples(seen, page.rows), data, request.user)
    elif data is not None:
        page = Page(list(rows.filter(pk__in=_posted_ids(request, "seen-"))), 1, False)
        with _judging(page.rows):
            form = WorksheetForm(page.rows, data)
    else:
        page = page_by_ids(request, filters.rows())
        waiting = bench.on_samples([test for sample in page.rows for test in sample.open_tests], page.rows)
        with _judging(page.rows):
            form = OneTestForm(waiting, None, request.user) if chosen else WorksheetForm(page.rows, user=request.user)
    context = {"form": form, "chosen": chosen}
    if request.headers.get("HX-Request"):
        return render(request, "fuels/worksheet/_results.html", context)
    if form.check(submit) if isinstance(form, OneTestForm) else form.is_valid():
        with form.showing_refusals():
            bench.report(request, *form.save(request.user, submit))
            return redirect(request.get_full_path())
    context |= {"filters": filters, "page": page, "waiting": _waiting(chosen)}
    return render(request, "fuels/worksheet/page.html", context)


@contextmanager
def _judging(samples: list[Sample]) -> Iterator[None]:
    """Around making the form: what the rows' verdicts rest on is fetched once, and forgotten before any saving."""
    judged = [sample for sample in samples if assessing.agreement_of(sample)]
    figures.attach(judged)
    with verdicts.at_rest():
        yield
    for sample in judged:
        del sample.summaries


def _has_columns(method: Method) -> bool:
    return isinstance(method, CatalogueMethod) and bool(method.edition.entered)


def _waiting(chosen: Method | None) -> list[tuple[Method, int]]:
    """The tests that can be chosen, each with how many are open."""
    counted = Test.objects.filter(state=Test.State.OPEN).order_by().values_list("method_key").annotate(Count("pk"))
    counts = ({chosen.key: 0} if chosen else {}) | dict(counted)
    return [(each, counts[each.key]) for each in methods_for("sample") if each.key in counts and _has_columns(each)]


def _posted_ids(request: LabRequest, prefix: str) -> list[str]:
    """Of the rows that were on the page, though others may be open by now."""
    ids = (name.removeprefix(prefix) for name in request.POST if name.startswith(prefix))
    return [pk for pk in ids if pk.isdecimal() and len(pk) < 18][:PAGE_SIZE]
