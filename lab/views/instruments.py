from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from lab.access import LabRequest, role
from lab.filters import InstrumentFilter
from lab.forms.instruments import InstrumentForm
from lab.models import Instrument, Role
from lab.services.instruments import save_instrument
from lab.views.pages import page_of, record_page


@role(Role.VIEWER)
def instrument_list(request: LabRequest) -> HttpResponse:
    filters = InstrumentFilter(request.GET, Instrument.objects.order_by("-is_active", "kind", "sort_key", "pk"))
    return render(
        request, "lab/instruments/list.html", {"filters": filters, "page": page_of(request, filters.best_first())}
    )


@role(Role.VIEWER)
def instrument_detail(request: LabRequest, pk: int) -> HttpResponse:
    return render(request, "lab/instruments/detail.html", {"instrument": get_object_or_404(Instrument, pk=pk)})


@role(Role.SUPERVISOR)
def instrument_edit(request: LabRequest, pk: int | None = None) -> HttpResponse:
    instrument = get_object_or_404(Instrument, pk=pk) if pk else Instrument()
    title = _("Edit instrument") if pk else _("Add an instrument")
    back = instrument.get_absolute_url() if pk else reverse("lab:instruments")
    return record_page(request, InstrumentForm, instrument, save_instrument, title=title, back=back)
