import json
from collections import defaultdict
from typing import Any, cast

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext as _

from certificates import discrepancies
from fuels import repeating
from fuels.bench.ways import way_in
from fuels.conformity import assessing
from fuels.filters import SampleFilter
from fuels.forms.properties import PropertiesForm
from fuels.forms.samples import LateSamplesForm, NewSampleForm, SampleForm, SampleFormSet
from fuels.forms.specifications import AgreementForm
from fuels.models import Sample
from fuels.services import specifications
from fuels.services.batch import NewSample, RowRefused, register_samples
from fuels.services.properties import set_properties
from fuels.services.samples import change_sample
from lab import figures, resending
from lab.access import LabRequest, role
from lab.errors import Refused
from lab.forms.requests import NewRequestForm
from lab.models import Item, Role, Test, TestRequest, User
from lab.services import planning
from lab.services.requests import AlreadyRegistered
from lab.views.pages import form_page, page_of, posted, record_page


@role(Role.VIEWER)
def sample_list(request: LabRequest) -> HttpResponse:
    filters = SampleFilter(request.GET, Sample.objects.select_related("request__client", "product").order_by("-pk"))
    page = page_of(request, filters.best_first())
    figures.attach_headlines(page.rows)
    discrepancies.attach(page.rows)
    return render(request, "fuels/samples.html", {"filters": filters, "page": page})


@role(Role.ANALYST)
def register(request: LabRequest) -> HttpResponse:
    like = _likeness(request)
    initial = {"client": request.GET.get("client", "")[:12], **like.request}
    form = NewRequestForm("sample", posted(request), initial=initial, with_heat_unit=True)
    samples = SampleFormSet(posted(request), prefix="samples", initial=like.samples)
    agreement = AgreementForm(posted(request), initial=like.agreement)
    if all([form.is_valid(), samples.is_valid(), agreement.is_valid()]):
        with form.showing_refusals():
            try:
                order = _register(request.user, form, samples, agreement)
            except AlreadyRegistered as already:
                messages.info(request, already.message)
                return redirect(already.request)
            return _after_registering(request, order)
    context = {"form": form, "samples": samples, "agreement": agreement, "like": like}
    return render(request, "fuels/register.html", context)


def _likeness(request: LabRequest) -> repeating.Likeness:
    """For a blank page only: a form that is sent counts by what it holds, and not by how that differs from this."""
    for name, model in (("like_sample", Sample), ("like_request", TestRequest)):
        if request.method != "POST" and (asked := request.GET.get(name, "")[:12]).isdecimal():
            return repeating.like(cast("Sample | TestRequest", get_object_or_404(model, pk=asked)))
    return repeating.Likeness()


@role(Role.ANALYST)
def late_samples(request: LabRequest, pk: int) -> HttpResponse:
    """They join a request whose client, language, specification and decision rule stand."""
    order = get_object_or_404(TestRequest.objects.select_related("client", "contact"), pk=pk)
    suggested, data = repeating.tests_of_siblings(order), posted(request)
    last = [{"product": product_id, "tests": keys} for product_id, keys in suggested.items()][:1]
    samples = SampleFormSet(data, prefix="samples", initial=last if data is None else None)
    urgencies = set(order.items.filter(status__in=Item.UNFINISHED).values_list("is_urgent", flat=True))
    form = LateSamplesForm(data, initial={"is_urgent": urgencies == {True}})
    added: list[Sample] = []

    def add() -> str:
        added.extend(_add_samples(request.user, order, samples.filled(), form.cleaned_data["is_urgent"]))  # type: ignore[attr-defined]
        return order.get_absolute_url()

    if all([form.is_valid(), samples.is_valid()]):
        with form.showing_refusals():
            if resending.once(request, add, same_page_only=True)[1]:
                _say_registered(request, order, [sample.number for sample in added])
            else:
                messages.info(request, _("This was already saved, so nothing was added."))
            return redirect(order)
    context = {"order": order, "form": form, "samples": samples, "suggested": json.dumps(suggested)}
    context["is_past_due"] = order.due_on and order.due_on < timezone.localdate()
    context["agreements"] = order.agreements.exclude(specification=None).select_related("product").order_by("product")
    return render(request, "fuels/late_samples.html", context)


@transaction.atomic
def _register(user: User, form: NewRequestForm, samples: Any, agreement: AgreementForm) -> TestRequest:
    order = form.save(user)
    forms = list(samples.filled())
    planned: specifications.Planned = defaultdict(set)
    for each in forms:
        planned[each.cleaned_data["product"]].update(each.cleaned_data["tests"])
    specifications.choose(user, order, *agreement.choice(), planned, agreement.orders_tests())
    _add_samples(user, order, forms, form.cleaned_data["is_urgent"], agreed=True)
    return order


@transaction.atomic
def _add_samples(
    user: User, order: TestRequest, forms: list[NewSampleForm], is_urgent: bool, *, agreed: bool = False
) -> list[Sample]:
    try:
        rows = [NewSample(order, each.values(), each.cleaned_data["tests"]) for each in forms]
        samples = register_samples(user, rows, agreed=agreed)
    except RowRefused as refused:
        faulty = forms[refused.position]
        faulty.add_error(faulty.field_for(refused.field), refused.message)
        raise Refused(_("Nothing was registered. Correct the sample that is marked below.")) from None
    if is_urgent:
        planning.set_urgent(user, samples)
    return samples


def _say_registered(request: LabRequest, order: TestRequest, numbers: list[str]) -> None:
    span = numbers[0] if len(numbers) == 1 else f"{numbers[0]} … {numbers[-1]}"
    receipt = reverse("fuels:receipt", args=[order.pk]), _("Receipt for the samples")
    said = _("Registered: %(numbers)s.") % {"numbers": span}
    messages.success(request, format_html('{} <a class="alert-link" href="{}" target="_blank">{}</a>', said, *receipt))


def _after_registering(request: LabRequest, order: TestRequest) -> HttpResponse:
    numbers = list(order.items.order_by("pk").values_list("number", flat=True))
    _say_registered(request, order, numbers)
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
