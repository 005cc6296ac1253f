from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from lab import history
from lab.access import LabRequest, role
from lab.filters import InstrumentFilter
from lab.forms.instruments import CalibrationForm, InstrumentForm, SpellForm
from lab.models import Instrument, InstrumentCalibration, OutOfService, Role
from lab.services.instruments import save_calibration, save_instrument, save_spell
from lab.timeline import Timeline
from lab.views.pages import file_response, page_of, record_page

_FOLLOWS = gettext_lazy(
    "A change recalculates open tests, returns those in review, and shows approved ones to a supervisor."
)


@role(Role.VIEWER)
def instrument_list(request: LabRequest) -> HttpResponse:
    filters = InstrumentFilter(request.GET, Instrument.objects.order_by("-is_active", "kind", "sort_key", "pk"))
    return render(
        request, "lab/instruments/list.html", {"filters": filters, "page": page_of(request, filters.best_first())}
    )


@role(Role.VIEWER)
def instrument_detail(request: LabRequest, pk: int) -> HttpResponse:
    instrument = get_object_or_404(Instrument.objects.with_history(), pk=pk)
    context = {
        "instrument": instrument,
        "calibrations": sorted(instrument.calibrations.all(), key=lambda each: (each.counts_from, each.pk))[::-1],
        "spells": list(instrument.spells.all())[::-1],
        "lasting": next((spell for spell in Timeline.of(instrument).spells if spell.ends_at is None), None),
        "events": history.of_instrument(instrument),
    }
    return render(request, "lab/instruments/detail.html", context)


@role(Role.SUPERVISOR)
def instrument_edit(request: LabRequest, pk: int | None = None) -> HttpResponse:
    instrument = get_object_or_404(Instrument, pk=pk) if pk else Instrument()
    title = _("Edit instrument") if pk else _("Add an instrument")
    back = instrument.get_absolute_url() if pk else reverse("lab:instruments")
    return record_page(request, InstrumentForm, instrument, save_instrument, title=title, back=back)


@role(Role.SUPERVISOR)
def calibration_edit(request: LabRequest, pk: int | None = None, instrument_pk: int | None = None) -> HttpResponse:
    if pk:
        calibration = get_object_or_404(InstrumentCalibration, pk=pk)
    else:
        calibration = InstrumentCalibration(instrument=get_object_or_404(Instrument, pk=instrument_pk))
    title = _("Calibration of %(name)s") % {"name": calibration.instrument.name}
    back = calibration.get_absolute_url()
    return record_page(request, CalibrationForm, calibration, save_calibration, title=title, back=back, intro=_FOLLOWS)


@role(Role.VIEWER)
def calibration_file(request: LabRequest, pk: int) -> HttpResponse:
    file = get_object_or_404(InstrumentCalibration, pk=pk).file
    if file is None:
        raise Http404
    return file_response(file.content, file.content_type, file.name, download=True)


@role(Role.SUPERVISOR)
def spell_edit(request: LabRequest, pk: int | None = None, instrument_pk: int | None = None) -> HttpResponse:
    if pk:
        spell = get_object_or_404(OutOfService, pk=pk)
        if request.method == "GET" and "ending" in request.GET:
            spell.ends_at = spell.ends_at or timezone.now()  # only suggested
    else:
        spell = OutOfService(instrument=get_object_or_404(Instrument, pk=instrument_pk))
    title = _("%(name)s out of service") % {"name": spell.instrument.name}
    return record_page(
        request, SpellForm, spell, save_spell, title=title, back=spell.get_absolute_url(), intro=_FOLLOWS
    )
