from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from fuels import measures
from fuels.conformity import limits
from fuels.conformity.starter import STARTERS
from fuels.forms.specifications import AgreementForm, CorrectionForm, SpecificationForm, UncertaintiesForm
from fuels.models import Specification, Uncertainties
from fuels.services import corrections, specifications
from lab.access import LabRequest, role
from lab.models import Role, TestRequest
from lab.views.pages import form_page, posted


@role(Role.VIEWER)
def specification_list(request: LabRequest) -> HttpResponse:
    found = Specification.objects.select_related("product", "client").order_by("-is_active", "sort_key", "pk")
    known = measures.quantities()
    rows = [(each, limits.rows(each.limits, known)) for each in found]
    return render(request, "fuels/specifications/list.html", {"rows": rows})


@role(Role.SUPERVISOR)
def specification_edit(request: LabRequest, pk: int | None = None) -> HttpResponse:
    record = get_object_or_404(Specification, pk=pk) if pk else Specification(is_usual=True)
    options: dict[str, Any] = {
        "title": _("Edit specification") if pk else _("Add a specification"),
        "back": reverse("fuels:specifications"),
        "history_of": record if pk else None,
        "once": not pk,
        "starter": STARTERS.get(record.starter),
        "is_behind": bool(pk and corrections.waiting(record)),
    }
    form = SpecificationForm(posted(request), instance=record)
    if form.is_rearranged:
        return render(request, "fuels/specifications/edit.html", {"form": form, **options})

    def save(form: SpecificationForm) -> Specification | str:
        before = record.limits
        saved = specifications.save_specification(request.user, record, form.values(), form.seen_version())
        for doubt in limits.doubts(saved.limits):
            messages.warning(request, doubt)
        if saved.limits != before and corrections.waiting(saved):
            return reverse("fuels:specification_apply", args=[saved.pk])
        return saved

    return form_page(request, form, save, template="fuels/specifications/edit.html", **options)


@role(Role.SUPERVISOR)
def specification_apply(request: LabRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(Specification, pk=pk)
    waiting, known = corrections.waiting(record), measures.quantities()
    after = corrections.verdicts_after(record, waiting)
    rows = [
        (each, limits.changes(each.present.limits, record.limits, known), [(s, after[s.pk]) for s in each.samples])
        for each in waiting
    ]

    def apply(form: CorrectionForm) -> None:
        given = form.cleaned_data
        corrections.apply(request.user, record, given["reason"], given["version"], given["agreements"])

    return form_page(
        request,
        CorrectionForm(waiting, posted(request), initial={"version": record.version}),
        apply,
        title=_("Apply the corrected limits of %(name)s") % {"name": record},
        intro=_(
            "These samples are still judged by earlier limits. Leave them so if their contract has not changed. "
            "Samples that have their certificate keep their limits."
        ),
        button=_("Apply the corrected limits"),
        done=_("The corrected limits were applied."),
        back=reverse("fuels:specifications"),
        template="fuels/specifications/apply.html",
        rows=rows,
    )


@role(Role.SUPERVISOR)
def uncertainties(request: LabRequest) -> HttpResponse:
    record = Uncertainties.current()
    return form_page(
        request,
        UncertaintiesForm(record, posted(request)),
        lambda form: specifications.state_uncertainties(request.user, form.grid_values(), form.cleaned_data["version"]),
        title=_("Uncertainties"),
        intro=_(
            "A guard band needs the laboratory's expanded uncertainty U, and the ISO 4259 margin the method's "
            "reproducibility R. Give them in the unit of the limit, and at about its level."
        ),
        back=reverse("fuels:specifications"),
        template="fuels/specifications/grid.html",
        history_of=record,
    )


@role(Role.ANALYST)
def agreement(request: LabRequest, pk: int) -> HttpResponse:
    order = get_object_or_404(TestRequest, pk=pk)
    return form_page(
        request,
        AgreementForm(posted(request), request=order),
        lambda form: specifications.choose(request.user, order, *form.choice(), order_tests=form.orders_tests()),
        title=_("Specification for %(number)s") % {"number": order.number},
        intro=_("Agree it with the client. Once anything is entered on a test, it can no longer change."),
        back=order.get_absolute_url(),
    )
