from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.contrib import messages
from django.db.models import Prefetch
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from lab import history, history_wording, holds, result_table, verdicts
from lab.access import LabRequest, role
from lab.filters import ItemSearchFilter
from lab.forms.review import ApprovalForm, WithdrawalForm
from lab.methods import Json
from lab.models import Attachment, Event, Item, Role, Test
from lab.results import Result
from lab.services import attachments, review
from lab.views.entry import get_test
from lab.views.pages import form_page, page_by_ids, posted, reason_page
from lab.wording import Text
from standards.findings import Finding, Level

PAGE, LONG_PAGE = 20, 100  # items
# With more items than this on a page, what is folded away is fetched when it is opened.
_MOST_DRAWN_WHOLE = 3


class QueueFilter(ItemSearchFilter):
    item_path = "item__"


@dataclass(frozen=True)
class Card:
    """One test in the queue."""

    test: Test
    result: Result | None
    obstacle: Text | None
    events: list[Event]

    @property
    def token(self) -> str:
        return f"{self.test.pk}:{self.test.version}"

    @cached_property
    def failures(self) -> list[Finding]:
        """With its holds: neither is ever ticked with the rest."""
        return [finding for _token, finding in self.deviations[len(self.test.method_deviations) :]]

    @cached_property
    def deviations(self) -> list[tuple[str, Finding]]:
        return [(f"{self.token}:{position}", finding) for position, finding in enumerate(self.test.deviations)]

    @property
    def notes(self) -> list[Finding]:
        return [finding for finding in self.test.all_findings if finding.level is Level.NOTE]


@dataclass(frozen=True)
class _Sheet:
    """One item in the queue. Its open and approved tests show too, as results are checked against one another."""

    item: Item
    tests: list[Test]
    cards: list[Card]
    table: Json | None
    files: list[Attachment]
    corrections: int  # the history is folded away, and these are what a reviewer opens it for

    @property
    def lines(self) -> list[tuple[Test, Json, Card | None]]:
        cards, entries = {card.test: card for card in self.cards}, self.table["tests"] if self.table else []
        return [(test, entry, cards.get(test)) for test, entry in zip(self.tests, entries, strict=True)]

    @cached_property
    def history(self) -> list[history_wording.Line]:
        return history_wording.lines(self.cards[0].events)

    @property
    def has_own_work(self) -> bool:
        return any(card.obstacle for card in self.cards)


@role(Role.SUPERVISOR)
def queue(request: LabRequest) -> HttpResponse:
    form = ApprovalForm(posted(request))
    if form.is_valid():
        with form.showing_refusals():
            return _approve(request, form)
    filters = QueueFilter(request.GET, Test.objects.filter(state=Test.State.SUBMITTED))
    prefetched = (path for kind in Item.__subclasses__() for path in kind.prefetched)
    live = Test.objects.filter(state__in=Test.LIVE).select_related("submitted_by", "instrument")
    waiting = Item.objects.filter(pk__in=filters.rows().values("item")).order_by("-is_urgent", "pk")
    waiting = waiting.select_related(*Item.with_kinds(for_its_page=True))
    waiting = waiting.prefetch_related(Prefetch("tests", live), *prefetched)
    page = page_by_ids(request, waiting, LONG_PAGE if "long" in request.GET else PAGE)
    holds.attach([test for item in page.rows for test in item.tests.all()], request.lab)
    files = list(attachments.of_items(page.rows).filter(removed_at=None))
    is_long = len(page.rows) > _MOST_DRAWN_WHOLE
    events, corrections = _histories(page.rows, is_long)
    with verdicts.at_rest():
        sheets = [_sheet(request, item, events[item.pk], corrections[item.pk], files) for item in page.rows]
    sheets = [sheet for sheet in sheets if sheet.cards]
    context = {"sheets": sheets, "cards": [card for sheet in sheets for card in sheet.cards], "is_long": is_long}
    return render(request, "lab/review/queue.html", {"form": form, "filters": filters, "page": page, **context})


@role(Role.SUPERVISOR)
def folded_details(request: LabRequest, pk: int) -> HttpResponse:
    test = get_test(pk)
    card = Card(test, Result.of(test), review.why_not_approve(request.user, test, request.lab), [])
    return render(request, "lab/review/_details.html", {"test": test, "item": test.item, "card": card})


@role(Role.SUPERVISOR)
def folded_history(request: LabRequest, pk: int) -> HttpResponse:
    lines = history_wording.lines(history.of(get_object_or_404(Item, pk=pk)))
    return render(request, "lab/_history_lines.html", {"lines": lines, "brief": True})


def _histories(items: list[Item], is_long: bool) -> tuple[dict[int, list[Event]], Counter[int]]:
    """By item, the events that the page shows, and how many of all its events are corrections."""
    events: dict[Any, list[Event]] = defaultdict(list)
    shown = [item for item in items if not (is_long and item.specific.has_result_table)]
    changes: list[tuple[Any, str, Json]] = []
    for event in Event.objects.filter(item__in=shown).select_related("user").order_by("-pk"):
        events[event.item_id].append(event)
        changes.append((event.item_id, event.action, event.changes))
    folded = Event.objects.filter(item__in=[item for item in items if item not in shown])
    changes += folded.exclude(action__in=("registered", "test_added")).values_list("item", "action", "changes")
    corrected = (pk for pk, action, own in changes if action != "recalculated" and history_wording.is_correction(own))
    return events, Counter(corrected)


def _sheet(request: LabRequest, item: Item, events: list[Event], corrections: int, files: list[Attachment]) -> _Sheet:
    files = [file for file in files if file.item_id == item.pk or file.request_id == item.request_id]
    tests = list(item.tests.all())
    cards = [
        Card(test, Result.of(test), review.why_not_approve(request.user, test, request.lab), events)
        for test in tests
        if test.state == Test.State.SUBMITTED
    ]
    if not item.specific.has_result_table:
        return _Sheet(item, tests, cards, None, files, corrections)
    table = result_table.laid_out(result_table.of_tests(item, tests, request.lab))
    return _Sheet(item, tests, cards, table, files, corrections)


def _approve(request: LabRequest, form: ApprovalForm) -> HttpResponse:
    approvals = form.cleaned_data["approvals"]
    tests = [approval.test for approval in approvals]
    # The second half of a double click finds its work done, which is no error.
    if not tests or any(test.state != Test.State.APPROVED or test.approved_by != request.user for test in tests):
        review.approve(request.user, approvals, form.cleaned_data["password"])
    messages.success(request, _("Tests approved and signed: %(count)s.") % {"count": len(tests)})
    if Test.objects.filter(state=Test.State.SUBMITTED).exists() and not any(
        map(request.GET.get, ("q", "item", "request"))
    ):
        return redirect(reverse("lab:review") + ("?long=1" if "long" in request.GET else ""))
    return redirect(tests[0].item if len({test.item_id for test in tests}) == 1 else "home")


@role(Role.SUPERVISOR)
def test_return(request: LabRequest, pk: int) -> HttpResponse:
    test = get_test(pk)
    return reason_page(
        request,
        test,
        lambda *args: review.send_back(*args) and None,
        title=_("Return %(test)s") % {"test": test},
        intro=_("The test opens again, and the analysts see your reason."),
        button=_("Return to the analyst"),
        done=_("%(test)s was returned.") % {"test": test},
        back=reverse("lab:review"),
    )


@role(Role.SUPERVISOR)
def test_withdraw(request: LabRequest, pk: int) -> HttpResponse:
    test = get_test(pk)
    return form_page(
        request,
        WithdrawalForm(posted(request), initial={"version": test.version}),
        lambda form: review.withdraw(request.user, test, **form.cleaned_data).item,
        title=_("Withdraw %(test)s") % {"test": test},
        intro=_("Its certificate is withdrawn at once and a retest opens. The next revision prints your reason."),
        button=_("Withdraw and open a retest"),
        danger=True,
        done=_("Test withdrawn. A retest is open."),
        back=test.item.get_absolute_url(),
    )


@role(Role.SUPERVISOR)
def test_keep(request: LabRequest, pk: int) -> HttpResponse:
    test = get_test(pk)
    return reason_page(
        request,
        test,
        lambda *args: review.keep_result(*args).item,
        title=_("Keep the result of %(test)s") % {"test": test},
        intro=_("The approved result and its certificate stand as they are. Say why the change does not matter."),
        button=_("Keep the result"),
        back=test.item.get_absolute_url(),
    )
