from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from calorimetry.forms.equipment import CalorimeterForm, FileUnitsForm, LotForm, RollForm
from calorimetry.models import Calibration, Calorimeter, Draft, ReferenceLot, Run, TapeRoll
from calorimetry.services import equipment
from calorimetry.standing import lives, roll_summaries, tests_resting_on
from lab.access import LabRequest, role
from lab.models import Instrument, Role
from lab.views.pages import form_page, posted, reason_page, record_page


@role(Role.VIEWER)
def overview(request: LabRequest) -> HttpResponse:
    live = lives(Calibration.objects.filter(ended_at=None).select_related("calorimeter__instrument"))
    calorimeters = Calorimeter.objects.filter(instrument__is_active=True).select_related("instrument")
    context = {
        "calorimeters": [
            (calorimeter, [life for life in live if life.calibration.calorimeter_id == calorimeter.pk])
            for calorimeter in calorimeters
        ],
        "lots": ReferenceLot.objects.order_by("-is_active", "-pk"),
        "rolls": roll_summaries(TapeRoll.objects.order_by("-is_active", "-pk")),
    }
    return render(request, "calorimetry/overview.html", context)


@role(Role.SUPERVISOR)
def calorimeter_add(request: LabRequest, pk: int | None = None) -> HttpResponse:
    """A new one, or with `pk` one that is already in the instrument register."""
    instrument = get_object_or_404(Instrument, pk=pk, kind=Instrument.Kind.CALORIMETER) if pk else Instrument()
    return form_page(
        request,
        CalorimeterForm(instrument, posted(request)),
        lambda form: equipment.add_calorimeter(
            request.user, form.filled_instrument(), form.cleaned_data["mode"], form.values()
        ),
        title=_("Add a calorimeter"),
        once=True,
        back=reverse("calorimetry:overview"),
    )


@role(Role.SUPERVISOR)
def file_units(request: LabRequest, pk: int) -> HttpResponse:
    calorimeter = get_object_or_404(Calorimeter, pk=pk)
    return record_page(
        request,
        FileUnitsForm,
        calorimeter,
        equipment.set_file_units,
        title=_("Run files of %(name)s") % {"name": calorimeter.instrument.name},
        intro=_("A run file gives fuse and acid without units. Left blank here, the analyst types them for each run."),
        back=calorimeter.get_absolute_url(),
    )


@role(Role.SUPERVISOR)
def lot_edit(request: LabRequest, pk: int | None = None) -> HttpResponse:
    lot = get_object_or_404(ReferenceLot, pk=pk) if pk else ReferenceLot()
    title = _("Edit reference lot") if pk else _("Add a reference lot")
    return record_page(request, LotForm, lot, equipment.save_lot, title=title, back=reverse("calorimetry:overview"))


@role(Role.ANALYST)
def roll_edit(request: LabRequest, pk: int | None = None) -> HttpResponse:
    roll = get_object_or_404(TapeRoll, pk=pk) if pk else TapeRoll()
    title = _("Edit tape roll") if pk else _("Add a tape roll")
    back = roll.get_absolute_url() if pk else reverse("calorimetry:overview")
    return record_page(request, RollForm, roll, equipment.save_roll, title=title, back=back)


@role(Role.VIEWER)
def roll_detail(request: LabRequest, pk: int) -> HttpResponse:
    roll = get_object_or_404(TapeRoll, pk=pk)
    context = {
        "roll": roll,
        "drafts": Draft.objects.filter(roll=roll).waiting(),
        "summary": roll_summaries([roll])[0],
        "runs": roll.runs.filter(kind=Run.Kind.TAPE).for_lists(),
        "tests": tests_resting_on(roll, most=None if roll.withdrawn_at else 10),
    }
    return render(request, "calorimetry/roll.html", context)


@role(Role.SUPERVISOR)
def roll_withdraw(request: LabRequest, pk: int) -> HttpResponse:
    roll = get_object_or_404(TapeRoll, pk=pk)
    return reason_page(
        request,
        roll,
        equipment.withdraw_roll,
        title=_("Withdraw tape roll %(name)s") % {"name": roll},
        intro=_("This says that its value never held. A roll that is only used up is taken off the list under Edit."),
        button=_("Withdraw the roll"),
        danger=True,
        done=_("Roll withdrawn."),
        back=roll.get_absolute_url(),
        template="calorimetry/withdraw.html",
        tests=tests_resting_on(roll),
    )
