"""The page on which all of a sample's tests are typed."""

from collections.abc import Sequence

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from fuels.bench.forms import SampleTestsForm
from fuels.bench.ways import way_in
from fuels.models import Sample
from lab.access import LabRequest, role
from lab.models import Role, Test
from lab.views.pages import posted


@role(Role.ANALYST)
def sample_tests(request: LabRequest, pk: int) -> HttpResponse:
    samples = Sample.objects.select_related("request__client", "product").prefetch_related("properties")
    sample = get_object_or_404(samples, pk=pk)
    tests = on_samples(list(Test.objects.filter(item=pk)), [sample])
    form, submit = SampleTestsForm(sample, tests, posted(request), request.user), "submit" in request.POST
    if request.headers.get("HX-Request"):
        return render(request, "fuels/bench/_live.html", {"form": form})
    if not form.is_bound and not any(line.is_here for line in form.lines):
        return redirect(sample)
    if form.check(submit):
        with form.showing_refusals():
            report(request, *form.save(request.user, submit))
            return redirect(_next(sample) if submit else request.path)
    return render(request, "fuels/bench/page.html", {"sample": sample, "form": form})


def on_samples(tests: Sequence[Test], samples: Sequence[Sample]) -> Sequence[Test]:
    """Lets the tests share what has been fetched with their samples."""
    by_id = {sample.pk: sample for sample in samples}
    for test in tests:
        test.item = by_id[test.item_id]
    return tests


def report(request: LabRequest, submitted: int, left_open: int) -> None:
    done = _("Saved. Submitted for review: %(count)s.") % {"count": submitted} if submitted else _("Saved.")
    messages.success(request, done)
    if left_open:
        messages.warning(request, _("Ticked rows that have no result yet stay open: %(count)s.") % {"count": left_open})


def _next(sample: Sample) -> str:
    """A finished sample leads on to the next open one of its request."""
    waiting = Test.objects.filter(item__request=sample.request_id, state=Test.State.OPEN, item__gte=sample.pk)
    item_id = waiting.order_by("item").values_list("item", flat=True).first()
    return sample.get_absolute_url() if item_id in (None, sample.pk) else way_in(list(waiting.filter(item=item_id)))
