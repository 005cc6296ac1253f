"""A request's certificates, or those of a filtered list, in one file."""

from collections.abc import Callable

from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from certificates import bundles
from certificates.filters import CertificateFilter
from certificates.models import RENDER_JOB, Certificate
from lab.access import LabRequest, role
from lab.errors import Refused
from lab.models import Job, Role, TestRequest
from lab.views.pages import PAGE_SIZE


@role(Role.VIEWER)
def of_request(request: LabRequest, pk: int, *, to_print: bool) -> HttpResponseBase:
    order = get_object_or_404(TestRequest, pk=pk)
    return _answer(request, lambda: bundles.of_request(order), order.get_absolute_url(), to_print)


@role(Role.VIEWER)
def of_list(request: LabRequest, *, to_print: bool) -> HttpResponseBase:
    filters, query = CertificateFilter(request.GET, Certificate.objects.all()), request.GET.copy()
    query.pop("without", None)
    back = f"{reverse('certificates:list')}?{query.urlencode()}"
    if not filters.is_valid():
        messages.error(request, _("Nothing was exported. Correct the filters first."))
        return redirect(back)
    return _answer(request, lambda: bundles.of_list(filters.rows()), back, to_print)


def _answer(request: LabRequest, gather: Callable[[], bundles.Bundle], back: str, to_print: bool) -> HttpResponseBase:
    try:
        bundle = gather()
        if to_print:
            bundles.check_printable(bundle)
        # By their ids, so that the choice to go without some never covers others.
        waiting = [str(each.pk) for each in bundle.waiting]
        if bundle.ready and set(waiting) <= set(request.GET.get("without", "").split("-")):
            return bundles.as_copy(bundle) if to_print else bundles.as_zip(bundle)
    except Refused as refused:
        messages.error(request, refused.message)
        return redirect(back)
    shown = waiting[:PAGE_SIZE]
    failed = set(
        Job.objects.filter(kind=RENDER_JOB, key__in=shown, state=Job.State.FAILED).values_list("key", flat=True)
    )
    context = {
        "waiting": [(each, str(each.pk) in failed) for each in bundle.waiting[:PAGE_SIZE]],
        "count": len(waiting),
        "ready_count": len(bundle.ready),
        "without": "-".join(shown) if bundle.ready and shown == waiting else "",
        "back": back,
    }
    return render(request, "certificates/not_ready.html", context, status=409)
