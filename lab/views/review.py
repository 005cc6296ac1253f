from collections import defaultdict
from dataclasses import dataclass

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from lab.access import LabRequest, role
from lab.filters import ItemSearchFilter
from lab.forms.review import ApprovalForm
from lab.models import Event, Item, Role, Test
from lab.results import Result
from lab.services import review
from lab.views.entry import get_test
from lab.views.pages import page_of, posted, reason_page
from lab.wording import Text
from standards.findings import Finding, Level

PAGE, LONG_PAGE = 20, 100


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

    @property
    def deviations(self) -> list[tuple[str, Finding]]:
        return [(f"{self.token}:{position}", finding) for position, finding in enumerate(self.test.deviations)]

    @property
    def notes(self) -> list[Finding]:
        return [finding for finding in self.test.all_findings if finding.level is Level.NOTE]


@role(Role.SUPERVISOR)
def queue(request: LabRequest) -> HttpResponse:
    form = ApprovalForm(posted(request))
    if form.is_valid():
        with form.showing_refusals():
            return _approve(request, form)
    prefetched = (f"item__{path}" for kind in Item.__subclasses__() for path in kind.prefetched)
    waiting = Test.objects.filter(state=Test.State.SUBMITTED).prefetch_related(*prefetched)
    filters = QueueFilter(request.GET, waiting.select_related(*Item.with_kinds("item__"), "submitted_by"))
    page = page_of(request, filters.rows(), LONG_PAGE if "long" in request.GET else PAGE)
    events = defaultdict(list)
    for event in Event.objects.filter(item__in=[t.item_id for t in page.rows]).select_related("user").order_by("-pk"):
        events[event.item_id].append(event)
    cards = [
        Card(test, Result.of(test), review.why_not_approve(request.user, test, request.lab), events[test.item_id])
        for test in page.rows
    ]
    return render(request, "lab/review/queue.html", {"form": form, "filters": filters, "page": page, "cards": cards})


def _approve(request: LabRequest, form: ApprovalForm) -> HttpResponse:
    approvals = form.cleaned_data["approvals"]
    tests = [approval.test for approval in approvals]
    # The second half of a double click finds its work done, which is no error.
    if not tests or any(test.state != Test.State.APPROVED or test.approved_by != request.user for test in tests):
        review.approve(request.user, approvals, form.cleaned_data["password"])
    messages.success(request, _("Tests approved and signed: %(count)s.") % {"count": len(tests)})
    if Test.objects.filter(state=Test.State.SUBMITTED).exists() and not request.GET.get("q"):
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
    return reason_page(
        request,
        test,
        lambda *args: review.withdraw(*args).item,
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
