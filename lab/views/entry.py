"""A test's own page, and its entry form with the live result."""

from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from lab.access import LabRequest, role
from lab.errors import Refused
from lab.forms.entry import EntryForm
from lab.models import Item, Role, Test
from lab.results import Result
from lab.services import entry
from lab.views.pages import next_url, posted, reason_page
from lab.wording import word
from standards.findings import Refusal


def get_test(pk: int) -> Test:
    return get_object_or_404(Test.objects.select_related(*Item.with_kinds("item__")), pk=pk)


@role(Role.VIEWER)
def test_detail(request: LabRequest, pk: int) -> HttpResponse:
    return render(request, "lab/tests/detail.html", {"test": get_test(pk)})


@role(Role.VIEWER)
def test_working(request: LabRequest, pk: int) -> HttpResponse:
    """How the stored result was calculated, for the review queue to fetch when it is asked for."""
    return render(request, "lab/tests/_steps.html", {"result": Result.of(get_test(pk))})


@role(Role.ANALYST)
def test_entry(request: LabRequest, pk: int) -> HttpResponse:
    test = get_test(pk)
    if test.method.entry_form is None:
        return redirect(test.method.entry_url(test))
    if request.method != "POST" and (reason := entry.why_locked(test)):
        messages.info(request, reason)
        return redirect(test.item)
    form = test.method.entry_form(test, posted(request), user=request.user)
    submitting = "submit" in request.POST
    if form.is_bound and submitting:
        form.is_valid()
        form.show_missing()
    if form.is_valid():
        with form.showing_refusals(), transaction.atomic():
            saved = form.save(request.user)
            if submitting:
                return after_submitting(request, entry.submit(request.user, saved))
            messages.success(request, _("Draft saved."))
            return redirect(request.path)
    return render(request, "lab/tests/entry.html", {"test": test, "form": form, **_live_result(test, form)})


@role(Role.ANALYST)
@require_POST
def test_preview(request: LabRequest, pk: int) -> HttpResponse:
    """The result of what is typed so far. Nothing is saved."""
    test = get_test(pk)
    if test.method.entry_form is None:
        raise Http404
    context = _live_result(test, test.method.entry_form(test, request.POST))
    return render(request, "lab/tests/_live_result.html", {"test": test, **context})


@role(Role.ANALYST)
@require_POST
def test_submit(request: LabRequest, pk: int) -> HttpResponse:
    """Submit a test as it is stored."""
    test = get_test(pk)
    version = request.POST.get("version", "")[:9]
    try:
        return after_submitting(request, entry.submit(request.user, test, int(version) if version.isdecimal() else 0))
    except (Refused, Refusal) as error:
        messages.error(request, word(error) if isinstance(error, Refusal) else error.message)
    return redirect(next_url(request, test.method.entry_url(test)))


@role(Role.ANALYST)
@require_POST
def test_recall(request: LabRequest, pk: int) -> HttpResponse:
    test = get_test(pk)
    # The second half of a double click finds its work done, which is no error.
    if test.state != Test.State.OPEN:
        try:
            entry.recall(request.user, test)
        except Refused as refused:
            messages.error(request, refused.message)
            return redirect(test.item)
        messages.success(request, _("%(test)s is open again. Submit it when it is right.") % {"test": test})
    return redirect(test.method.entry_url(test))


@role(Role.ANALYST)
def test_cancel(request: LabRequest, pk: int) -> HttpResponse:
    test = get_test(pk)
    return reason_page(
        request,
        test,
        lambda *args: entry.cancel(*args).item,
        title=_("Cancel %(test)s") % {"test": test},
        intro=_("The test stays on record as cancelled, and does not appear on the certificate."),
        button=_("Cancel the test"),
        danger=True,
        done=_("Test cancelled."),
        back=test.item.get_absolute_url(),
    )


def after_submitting(request: LabRequest, test: Test) -> HttpResponse:
    """On to the request's next open test, if it has one."""
    messages.success(request, _("%(test)s is submitted for review.") % {"test": test})
    waiting = Test.objects.filter(item__request=test.item.request_id, state=Test.State.OPEN, item__gte=test.item_id)
    following = waiting.order_by("item", "pk").first()
    return redirect(following.method.entry_url(following) if following else test.item)


def _live_result(test: Test, form: EntryForm) -> dict[str, Any]:
    """The `result`, or the `problems` that stand in its way as (label, message); neither while inputs are missing."""
    # A form of its own, so that errors which only submitting adds do not hide the result.
    draft = type(form)(test, form.data) if form.is_bound else form
    if draft.is_bound and not draft.is_valid():
        return {"problems": [(field.label, error) for field in draft.visible_fields() for error in field.errors]}
    inputs = {}
    try:
        inputs = draft.draft_inputs() if draft.is_bound else test.method.inputs(test)
        return {"result": Result.of_outcome(test.method, inputs, test.method.calculate(inputs)), "typed": inputs}
    except Refusal as refusal:
        name = draft.field_for(refusal.field)
        label = draft[name].label if name else ""
        if test.method.is_unfinished(refusal):
            # What cannot be typed on this page, such as another test's result, needs its own words.
            awaited = word(refusal) if refusal.code in test.method.awaiting else ""
            return {"missing": label, "awaited": awaited, "doubts": draft.doubts(), "typed": inputs}
        return {"problems": [(label, word(refusal))]}
