from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from fuels import measures
from fuels.forms.specifications import AgreementForm, SpecificationForm, UncertaintiesForm
from fuels.models import Specification, Uncertainties
from fuels.services import specifications
from lab.access import LabRequest, role
from lab.models import Role, TestRequest
from lab.views.pages import form_page, posted, record_page


@role(Role.VIEWER)
def specification_list(request: LabRequest) -> HttpResponse:
    found = Specification.objects.select_related("product", "client").order_by("-is_active", "name")
    rows = [(each, measures.limit_rows(each.limits)) for each in found]
    return render(request, "fuels/specifications/list.html", {"rows": rows})


@role(Role.SUPERVISOR)
def specification_edit(request: LabRequest, pk: int | None = None) -> HttpResponse:
    return record_page(
        request,
        SpecificationForm,
        get_object_or_404(Specification, pk=pk) if pk else Specification(is_usual=True),
        specifications.save_specification,
        title=_("Edit specification") if pk else _("Add a specification"),
        intro=_("Fill in only the limits that apply. Requests keep the limits as they stood when they were fixed."),
        back=reverse("fuels:specifications"),
        template="fuels/specifications/grid.html",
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
        lambda form: specifications.choose(request.user, order, *form.choice()),
        title=_("Specification for %(number)s") % {"number": order.number},
        intro=_("Agree it with the client. Once anything is entered on a test, it can no longer change."),
        back=order.get_absolute_url(),
    )
