import re
from itertools import islice
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from lab import result_table
from lab.access import LabRequest, role
from lab.errors import Refused
from lab.filters import ItemFilter
from lab.methods import offered_for
from lab.models import Item, Role, Test, TestRequest
from lab.number_patterns import STAND_IN
from lab.reading.text import fold
from lab.search import REGISTERS, numbered, words_of
from lab.services import items, numbering
from lab.views.pages import page_of

# With more tests than this, an item's page has a table, and each test's details are on its own page.
_MOST_CARDS = 2
# Of each register, on the search page.
_MOST_OTHERS = 5


@role(Role.VIEWER)
def item_detail(request: LabRequest, pk: int) -> HttpResponse:
    item = get_object_or_404(
        Item.objects.select_related(*Item.with_kinds(for_its_page=True), "request__contact"), pk=pk
    )
    tests = list(item.tests.select_related("submitted_by", "approved_by", "assigned_to"))
    live = [test for test in tests if test.state in Test.LIVE]
    taken = {test.method_key for test in live}
    addable = [method for method in offered_for(item.kind) if method.key not in taken]
    context = {
        "item": item,
        "tests": live,
        "closed_tests": [test for test in tests if test not in live],
        "addable": [] if item.status == Item.Status.REJECTED else addable,
    }
    if item.specific.has_result_table and len(live) > _MOST_CARDS:
        table = result_table.laid_out(result_table.of_tests(item, live, request.lab), is_narrow=True)
        context |= {
            "table": table,
            "lines": list(zip(live, table["tests"], strict=True)),
            "is_in_review": any(test.state == Test.State.SUBMITTED for test in live),
        }
    return render(request, "lab/items/detail.html", context)


@role(Role.ANALYST)
@require_POST
def test_add(request: LabRequest, pk: int) -> HttpResponse:
    item = get_object_or_404(Item, pk=pk)
    try:
        test = items.add_test(request.user, item, request.POST.get("method", ""))
    except Refused as refused:
        messages.error(request, refused.message)
        return redirect(item)
    return redirect(test.method.entry_url(test))


@role(Role.VIEWER)
def search(request: LabRequest) -> HttpResponse:
    """Items of every kind. A whole number, typed or scanned from a label, opens its record."""
    query = request.GET.get("q", "")[:200]
    if found := _numbered(query) or numbered(query):
        return redirect(found)
    filters = ItemFilter(request.GET, Item.objects.select_related(*Item.with_kinds()).order_by("-pk"))
    others = [record for find in REGISTERS for record in islice(find(query), _MOST_OTHERS)] if words_of(query) else []
    context: dict[str, Any] = {"filters": filters, "page": page_of(request, filters.best_first())}
    context["others"] = [(record._meta.verbose_name, record) for record in others]
    return render(request, "lab/items/search.html", context)


def _numbered(typed: str) -> Item | TestRequest | None:
    text = fold(typed)
    if stand_in := re.fullmatch(f"{STAND_IN}([0-9]{{1,12}})", text):
        return Item.objects.filter(pk=stand_in[1]).first()
    if numbers := numbering.spellings(text):
        for model in (Item, TestRequest):
            if found := model.objects.filter(number__in=numbers).first():
                return found
    # A scanner types through the keyboard's layout, and a Persian one spoils the Latin letters.
    is_spoilt = not re.search("[a-z ]", text) and re.search("^[-'/]|[^ -~]", text) and re.search("[0-9]{4}", text)
    numbers = [each for each in numbering.spellings(text, any_letters=True) if each.isascii()] if is_spoilt else []
    return Item.objects.filter(number__in=numbers).order_by("-kind").first()
