from collections import defaultdict
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _

from certificates import discrepancies
from fuels.bench.ways import way_in
from fuels.conformity import assessing
from fuels.filters import SampleFilter
from fuels.forms.properties import PropertiesForm
from fuels.forms.samples import SampleForm, SampleFormSet
from fuels.forms.specifications import AgreementForm
from fuels.models import Sample
from fuels.services import specifications
from fuels.services.batch import NewSample, RowRefused, register_samples
from fuels.services.properties import set_properties
from fuels.services.samples import change_sample
from lab import figures
from lab.access import LabRequest, role
from lab.errors import Refused
from lab.forms.requests import NewRequestForm
from lab.models import Role, Test, TestRequest, User
from lab.services.requests import AlreadyRegistered
from lab.views.pages import form_page, page_of, posted, record_page


@role(Role.VIEWER)
def sample_list(request: LabRequest) -> HttpResponse:
    filters = SampleFilter(request.GET, Sample.objects.select_related("request__client", "product").order_by("-pk"))
    page = page_of(request, filters.best_first())
    figures.attach(page.rows)
    discrepancies.attach(page.rows)
    return render(request, "fuels/samples.html", {"filters": filters, "page": page})


@role(Role.ANALYST)
def register(request: LabRequest) -> HttpResponse:
    initial = {"client": request.GET.get("client", "")[:12]}
    form = NewRequestForm("sample", posted(request), initial=initial, with_heat_unit=True)
    samples = SampleFormSet(posted(request), prefix="samples")
    agreement = AgreementForm(posted(request))
    if all([form.is_valid(), samples.is_valid(), agreement.is_valid()]):
        with form.showing_refusals():
            try:
                order = _register(request.user, form, samples, agreement)
            except AlreadyRegistered as already:
                messages.info(request, already.message)
                return redirect(already.request)
            return _after_registering(request, order)
    return render(request, "fuels/register.html", {"form": form, "samples": samples, "agreement": agreement})


@transaction.atomic
def _register(user: User, form: NewRequestForm, samples: Any, agreement: AgreementForm) -> TestRequest:
    order = form.save(user)
    forms = list(samples.filled())
    planned: specifications.Planned = defaultdict(set)
    for each in forms:
        planned[each.cleaned_data["product"]].update(each.cleaned_data["tests"])
    specifications.choose(user, order, *agreement.choice(), planned, agreement.orders_tests())
    try:
        rows = [NewSample(order, each.values(), each.cleaned_data["tests"]) for each in forms]
        register_samples(user, rows, agreed=True)
    except RowRefused as refused:
        faulty = forms[refused.position]
        faulty.add_error(faulty.field_for(refused.field), refused.message)
        raise Refused(_("Nothing was registered. Correct the sample that is marked below.")) from None
    return order


def _after_registering(request: LabRequest, order: TestRequest) -> HttpResponse:
    numbers = list(order.items.order_by("pk").values_list("number", flat=True))
    span = numbers[0] if len(numbers) == 1 else f"{numbers[0]} … {numbers[-1]}"
    receipt = reverse("fuels:receipt", args=[order.pk]), _("Receipt for the samples")
    said = _("Registered: %(numbers)s.") % {"numbers": span}
    messages.success(request, format_html('{} <a class="alert-link" href="{}" target="_blank">{}</a>', said, *receipt))
    return redirect(way_in(list(Test.objects.filter(item__request=order))) if len(numbers) == 1 else order)


@role(Role.ANALYST)
def sample_edit(request: LabRequest, pk: int) -> HttpResponse:
    sample = get_object_or_404(Sample, pk=pk)
    title = _("Edit sample %(number)s") % {"number": sample.number}
    return record_page(request, SampleForm, sample, change_sample, title=title, back=sample.get_absolute_url())


@role(Role.ANALYST)
def sample_properties(request: LabRequest, pk: int) -> HttpResponse:
    sample = get_object_or_404(Sample, pk=pk)
    form = PropertiesForm(sample, posted(request), user=request.user)
    if form.is_bound and request.headers.get("HX-Request"):
        return render(request, "fuels/_doubts.html", {"doubts": form.doubts(), "marks": _marks(sample, form)})
    return form_page(
        request,
        form,
        lambda form: set_properties(request.user, sample, form.stated(), form.cleaned_data["version"]),
        title=_("Properties of %(number)s") % {"number": sample.number},
        intro=_("A change recalculates open tests, returns those in review, and shows approved ones to a supervisor."),
        back=sample.get_absolute_url(),
        template="fuels/properties.html",
        history_of=sample,
    )


def _marks(sample: Sample, form: PropertiesForm) -> list[assessing.Line]:
    """The verdicts on the properties that are typed so far."""
    typed = assessing.used(value for name, value in form.stated().items() if name not in form.errors)
    tests = sample.tests.filter(state__in=Test.LIVE).only("method_key", "item")
    return assessing.marks(assessing.as_typed(sample, {test: typed for test in tests if test.method.takes}).values())
