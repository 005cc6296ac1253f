"""Labels, storage and disposal: for one sample, or for all that a filtered list shows."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from fuels import labels
from fuels.filters import SampleFilter
from fuels.forms.custody import CustodyForm
from fuels.models import Sample
from fuels.services import custody
from lab.access import LabRequest, role
from lab.forms.base import LabForm
from lab.models import Role
from lab.views.pages import file_response, form_page, posted, reason_page


class LabelsForm(LabForm):
    stock = forms.ChoiceField(
        label=gettext_lazy("Label paper"),
        choices=[
            ("roll", gettext_lazy("Label printer, 57 × 32 mm")),
            ("A4", gettext_lazy("A4 sheet of 24, 70 × 37 mm")),
            ("Letter", gettext_lazy("Letter sheet of 30, 66.7 × 25.4 mm")),
        ],
    )
    code = forms.ChoiceField(
        label=gettext_lazy("Barcode"),
        choices=[("qr", gettext_lazy("QR code")), ("code128", gettext_lazy("Code 128, for a 1D scanner"))],
        required=False,
    )
    skip = forms.IntegerField(
        label=gettext_lazy("Labels already used on the first sheet"),
        min_value=0,
        max_value=29,
        required=False,
        widget=forms.NumberInput({"data-show-when": "stock=A4,Letter", "placeholder": "0"}),
    )


@role(Role.VIEWER)
def label_page(request: LabRequest) -> HttpResponse:
    context = _listed(request)
    initial = {
        "stock": request.session.get("label_stock", request.lab.paper),
        "code": request.session.get("label_code"),
    }
    form = LabelsForm(request.GET if "stock" in request.GET else None, initial=initial)
    if context["samples"] and form.is_valid():
        request.session["label_stock"] = stock = form.cleaned_data["stock"]
        request.session["label_code"] = code = form.cleaned_data["code"]
        skip = form.cleaned_data["skip"] or 0
        pdf = labels.labels_pdf(context["samples"], labels.STOCKS[stock], skip, linear=code == "code128")
        return file_response(pdf, "application/pdf", "labels.pdf")
    filters = [(name, value) for name, value in request.GET.items() if name not in form.fields]
    return render(request, "fuels/custody/labels.html", {"form": form, "filters": filters, **context})


@role(Role.ANALYST)
def custody_page(request: LabRequest) -> HttpResponse:
    form, context = CustodyForm(posted(request)), _listed(request)
    samples = context["samples"]
    return form_page(
        request,
        form,
        lambda form: form.save(request.user),
        title=_("Storage, disposal and return"),
        template="fuels/custody/form.html",
        ticked=form.ticked() if form.is_bound else [samples[0].pk] if len(samples) == 1 else [],
        **context,
    )


@role(Role.ANALYST)
def reject(request: LabRequest, pk: int) -> HttpResponse:
    sample = get_object_or_404(Sample, pk=pk)
    return reason_page(
        request,
        sample,
        custody.reject,
        title=_("Reject %(number)s on receipt") % {"number": sample.number},
        intro=_(
            "The sample keeps its number and stays on record. Its tests are cancelled, and it gets no certificate."
        ),
        button=_("Reject the sample"),
        danger=True,
        done=_("Sample rejected."),
        back=sample.get_absolute_url(),
    )


def _listed(request: LabRequest) -> dict[str, Any]:
    """The newest samples that the filters in the address match, in the order of their numbers."""
    rows = SampleFilter(request.GET, Sample.objects.select_related("request__client", "product").order_by("-pk")).rows()
    found = list(rows[: labels.MAX_LABELS + 1])
    back = found[0].get_absolute_url() if len(found) == 1 else f"{reverse('fuels:samples')}?{request.GET.urlencode()}"
    return {"samples": found[: labels.MAX_LABELS][::-1], "is_cut": len(found) > labels.MAX_LABELS, "back": back}
