from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from lab.access import LabRequest, role
from lab.forms.own_fields import DefinitionForm
from lab.models import OwnField, Role
from lab.services.own_fields import save_field
from lab.views.pages import record_page


@role(Role.SUPERVISOR)
def field_list(request: LabRequest) -> HttpResponse:
    fields = [(each, map(each.shown, each.choices)) for each in OwnField.objects.order_by("-is_active", "pk")]
    return render(request, "lab/own_fields.html", {"fields": fields})


@role(Role.SUPERVISOR)
def field_edit(request: LabRequest, pk: int | None = None) -> HttpResponse:
    field = get_object_or_404(OwnField, pk=pk) if pk else OwnField()
    title = _("Edit field") if pk else _("Add a field")
    return record_page(request, DefinitionForm, field, save_field, title=title, back=reverse("lab:own_fields"))
