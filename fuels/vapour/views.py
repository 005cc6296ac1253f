from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_POST

from fuels.vapour.forms import VapourPressureForm
from lab.access import LabRequest, role
from lab.models import Role
from lab.views.entry import get_test


@role(Role.ANALYST)
@require_POST
def figure_guides(request: LabRequest, pk: int) -> HttpResponse:
    """The worksheet's guides for what is typed so far, which need no complete result. Nothing is saved."""
    test = get_test(pk)
    if test.method.entry_form is not VapourPressureForm:
        raise Http404
    return render(request, "fuels/vapour/guides.html", {"guides": VapourPressureForm(test, request.POST).guides})
