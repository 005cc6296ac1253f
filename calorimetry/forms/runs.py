"""One form for every kind of run. Its fields follow the kind, and the type of the chosen calorimeter."""

from copy import copy
from datetime import timedelta
from decimal import Decimal
from functools import cached_property
from typing import Any
from uuid import uuid4

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from calorimetry import quantities, rules
from calorimetry.forms import choices, initial, uploads
from calorimetry.inputs import read_rejection
from calorimetry.models import Calibration, Calorimeter, Draft, ReferenceLot, Run, TapeRoll
from calorimetry.reading.traces import Trace
from calorimetry.rises import HANDLES
from lab.forms.base import VersionedForm
from lab.forms.fields import MomentField, NumberField, ask_if_far_off
from lab.forms.instruments import LONGEST_INTERVAL
from lab.methods import Json
from lab.models import Instrument, StoredFile
from lab.reading.inputs import Inputs
from lab.wording import MESSAGES
from standards.findings import Refusal

# A run may be entered late, so a calibration stays on offer for a while after it has ended.
_OFFERED_AFTER_ENDING = timedelta(days=14)
# The choice on which a number depends, and the answers with which it is asked for.
_ASKED_WHEN = {
    "sample_g": ("masses", "direct"),
    "tape_g": ("masses", "direct"),
    **dict.fromkeys(quantities.WEIGHINGS, ("masses", "weighings")),
    **{name: ("oxygen", choice) for choice, name in choices.OXYGEN_FIELDS.items()},
    **dict.fromkeys(("titrant_ml", "titrant_normality"), ("acid", "titrant")),
    **{name: ("acid", name) for name in choices.ACID_GIVEN},
    "wire_mm": ("wire", "iron,chromel"),
    **dict.fromkeys(("fuse_g", "fuse_j_g"), ("wire", ",".join([*quantities.WIRES, ""]))),
    **{name: ("wire", name) for name in choices.IGNITION_GIVEN},
}
_NEEDED = (
    *("benzoic_g", "sample_g", "cup_g", "filled_cup_g", "initial_c", "rise_c", "final_c", "titrant_ml", "wire_mm"),
    *choices.ACID_GIVEN,
    *choices.IGNITION_GIVEN,
)
_HELP = {
    "benzoic_g": _("As the balance reads. About 1.13 g gives 30 000 J."),
    "taped_cup_g": _("Blank without tape."),
    "titrant_normality": _("0.0866 for sodium hydroxide, 0.0725 for sodium carbonate."),
    "base_c": _("Only if the readings are differences."),
    **dict.fromkeys(HANDLES, _("Blank: found from the trace.")),
}
_SECTIONS = {
    "masses": ("lot", "benzoic_g", "masses", "sample_g", "tape_g", *quantities.WEIGHINGS, "roll", "density_g_cm3"),
    "conditions": ("oxygen", *quantities.CONDITIONS),
    "temperatures": ("initial_c", "rise_c", "final_c", "start_min", "fired_min", "final_from_min", "end_min", "base_c"),
    "acid": ("acid", "titrant_ml", *choices.ACID_GIVEN, "acid_titrated"),
    "after": ("wire", "wire_mm", "fuse_g", *choices.IGNITION_GIVEN, "soot"),
    "usual": ("titrant_normality", "fuse_j_g", "bomb_water_g", "balance", "thermometer"),
    "rare": ("instrument_j_c", "instrument_mj_kg"),
}


def offered_calibrations() -> QuerySet[Calibration]:
    recent = Q(ended_at=None) | Q(ended_at__gt=timezone.now() - _OFFERED_AFTER_ENDING, approved_at__isnull=False)
    usable = Calibration.objects.filter(
        recent, withdrawn_at=None, calorimeter__instrument__in=Instrument.objects.offered()
    )
    return usable.select_related("calorimeter__instrument")


class CalibrationField(forms.ModelChoiceField):
    def label_from_instance(self, calibration: Any) -> str:
        return f"{calibration} ({_('Ended')})" if calibration.ended_at else str(calibration)


class RunForm(VersionedForm):
    """`run` is the stored run to correct, or an unsaved one with its kind, calibration, and test or roll."""

    submission_key = forms.UUIDField(widget=forms.HiddenInput, required=False, initial=uuid4)
    file = forms.CharField(widget=forms.HiddenInput, required=False)
    calibration = CalibrationField(None, label=_("Calorimeter, bomb and bucket"), empty_label=None)
    fired_at = MomentField(label=_("Fired"), help_text=_("The date and time of day."))
    upload = forms.FileField(label=_("File"), required=False, widget=forms.FileInput({"data-redraw": True}))
    pasted = forms.CharField(label=_("Or type or paste them"), required=False, widget=forms.Textarea({"dir": "ltr"}))
    lot = forms.ModelChoiceField(ReferenceLot.objects.none(), label=_("Lot"), required=False, empty_label=None)
    roll = forms.ModelChoiceField(
        TapeRoll.objects.none(), label=_("Tape roll"), required=False, empty_label=_("No tape")
    )
    masses = forms.ChoiceField(
        label=_("Masses"), choices={"direct": _("Given directly"), "weighings": _("From weighings")}, required=False
    )
    oxygen = forms.ChoiceField(label=_("Pressure is read as"), choices=choices.OXYGEN, required=False)
    acid = forms.ChoiceField(label=_("Acid correction"), choices=choices.ACID, required=False)
    acid_titrated = forms.BooleanField(
        label=_("It comes from titrating this run's washings"),
        required=False,
        widget=forms.CheckboxInput({"data-show-when": f"acid={','.join(choices.ACID_GIVEN)}"}),
    )
    wire = forms.ChoiceField(label=_("Wire"), choices=choices.IGNITION, required=False)
    soot = forms.BooleanField(label=_("Unburned carbon was seen"), required=False)
    balance = forms.ModelChoiceField(Instrument.objects.none(), label=_("Balance"), required=False)
    thermometer = forms.ModelChoiceField(Instrument.objects.none(), label=_("Thermometer"), required=False)
    density_g_cm3 = NumberField(
        label=_("Approximate density"),
        unit="g/cm³",
        plausible=(0.5, 1.5),
        required=False,
        validators=[MinValueValidator(0.4), MaxValueValidator(1.5)],
        help_text=_("Only for the suggested volume."),
    )
    reason = forms.CharField(label=_("Reason for the correction"), max_length=1000, required=False)

    def __init__(self, run: Run, data: Any = None, *, typed: Json | None = None) -> None:
        """`typed` draws the form again with what was typed, and without judging it."""
        super().__init__(data)
        self.run = run
        self.given: Any = data if data is not None else typed or {}
        self._offer_records()
        self.mode = run.mode if run.pk else Run(kind=run.kind, calibration=self._calibration).mode
        if (run if run.pk else Run(kind=run.kind, calibration=self._calibration)).is_transcribed:
            ask_if_far_off(self.fields["fired_at"], LONGEST_INTERVAL)  # an earlier record is expected to be old
        elif run.kind != Run.Kind.FUEL:  # the receipt of its sample bounds a fuel run
            ask_if_far_off(self.fields["fired_at"])
        self._add_numbers()
        self._drop_what_does_not_apply()
        self.initial = (
            typed if typed is not None else initial.stored(run) if run.pk else initial.usual(run, self.calorimeter)
        )
        self.given = self.initial if data is None else data

    @cached_property
    def calorimeter(self) -> Calorimeter:
        return self._calibration.calorimeter

    @cached_property
    def _calibration(self) -> Calibration:
        asked = str(self.given.get("calibration", "")) if "calibration" in self.fields else ""
        chosen = Calibration.objects.filter(pk=asked).first() if asked.isdecimal() and len(asked) < 12 else None
        return chosen or self.run.calibration

    def sections(self) -> dict[str, list[forms.BoundField]]:
        return {title: [self[name] for name in names if name in self.fields] for title, names in _SECTIONS.items()}

    def unfolded(self) -> bool:
        return any(field.errors for title in ("usual", "rare") for field in self.sections()[title])

    def as_data(self) -> Json:
        """What the browser would send back, untouched."""
        answers = {uploads.ANSWER_PREFIX + name: answer for name, answer in self.answers.items()}
        return answers | {field.name: value for field in self if (value := field.value()) is not None}

    @cached_property
    def answers(self) -> dict[str, str]:
        return uploads.answers_in(self.given)

    @cached_property
    def pasted_text(self) -> str:
        text = str(self.given.get("pasted", "")) if "pasted" in self.fields else ""
        return text.replace("\r\n", "\n").strip("\n") if text.strip() else ""

    @cached_property
    def kept_file(self) -> StoredFile | None:
        return None if self.pasted_text else uploads.file_of(str(self.given.get("file", "")))

    def trace(self) -> Trace | None:
        """None while there are no readings. May refuse, or ask a `Question`."""
        source = self.pasted_text or (self.kept_file and bytes(self.kept_file.content))
        return uploads.trace_of(source, self.answers) if source and "pasted" in self.fields else None

    def readings(self) -> list[Any]:
        """A stored run keeps its readings until its file or the answers change."""
        run = self.run
        if run.pk and not self.pasted_text and (self.kept_file, self.answers) == (run.file, run.answers):
            return run.readings
        trace = self.trace()
        return [list(reading) for reading in trace.readings] if trace else []

    def entry(self) -> Json:
        """The numbers that the choices ask for. Usable on an invalid form: it then has those that could be read."""
        data = self.cleaned_data
        entry: Json = {name: f"{data[name]:f}" for name in self._asked() if data.get(name) is not None}
        if "fuse_g" not in entry:
            entry.pop("fuse_j_g", None)
        if data.get("wire") in quantities.WIRES:
            entry["wire"] = data["wire"]
        if data.get("acid") in choices.ACID_GIVEN and data.get("acid_titrated"):
            entry["acid_titrated"] = True
        elif "titrant_ml" in entry and "titrant_ml" in self.run.entry and "acid_titrated" in self.run.entry:
            entry["acid_titrated"] = self.run.entry["acid_titrated"]  # a program said that it was not
        # The page asks for every condition, so a blank must not switch its check off.
        return entry | ({"soot": True} if data.get("soot") else {}) | {"conditions_required": True}

    def values(self) -> Json:
        """For `runs.correct`. Pasted text is not stored yet: see `values_to_store`."""
        links = {name: self.cleaned_data.get(name) for name in ("lot", "roll", "balance", "thermometer")}
        values = {name: value for name, value in links.items() if name in self.fields}
        values |= {"fired_at": self.cleaned_data.get("fired_at"), "entry": self.entry(), "readings": self.readings()}
        if self.kept_file and self.mode == Calorimeter.Mode.AUTOMATIC:
            values["identity"] = uploads.parr_of(self.kept_file).identity
        return values | {"file": self.kept_file if "upload" in self.fields else None, "answers": self.answers}

    def values_to_store(self) -> Json:
        if not self.pasted_text:
            return self.values()
        return self.values() | {"file": uploads.keep(uploads.PASTED, self.pasted_text.encode(), uploads.PASTED_TYPE)}

    def as_run(self, values: Json) -> Run:
        run = copy(self.run)
        for name, value in values.items():
            setattr(run, name, value)
        if run.pk is None:
            run.calibration = self.cleaned_data.get("calibration") or run.calibration
            run.submission_key = self.cleaned_data.get("submission_key")
        return run

    def as_draft(self) -> Draft:
        """All that was typed, readable or not. Call `is_valid` first."""
        run, data = self.run, self.cleaned_data
        numbers = {name: f"{value:f}" for name, value in data.items() if isinstance(value, Decimal)}
        apart = (*numbers, "version", "submission_key", "file", "upload", "calibration")
        typed = {name: str(self.data[name]).replace("\0", "") for name in self.fields if name in self.data}
        return Draft(
            kind=run.kind,
            calibration=data.get("calibration") or run.calibration,
            test=run.test,
            roll=run.roll if run.kind == Run.Kind.TAPE else None,
            submission_key=data.get("submission_key") or uuid4(),
            numbers=numbers,
            fired_at=data.get("fired_at"),
            typed={name: text for name, text in typed.items() if name not in apart}
            | {uploads.ANSWER_PREFIX + name: answer for name, answer in self.answers.items()},
            file=self.kept_file,
        )

    def clean_fired_at(self) -> Any:
        if ":" not in str(self.data.get("fired_at")):
            raise forms.ValidationError(_("Add the time of day, as in 14:30."))
        return self.cleaned_data["fired_at"]

    def show_missing(self) -> None:
        """On saving: mark every blank that is needed, as the calculation names only the first."""
        needed = list(quantities.OXYGEN)
        if not self.is_rejected():
            needed += [*_NEEDED, *["tape_g"] * (self.run.kind == Run.Kind.TAPE)]
            needed += ["fuse_g"] * (not self.cleaned_data.get("wire")) + ["fuse_j_g"] * ("fuse_g" in self.entry())
            if "pasted" in self.fields and not (self.pasted_text or self.kept_file or self.run.readings):
                self.add_error("upload", _("Upload the readings, or type or paste them."))
        elif self.cleaned_data.get("soot"):
            needed = []
        for name in self._asked():
            if name in needed and name not in self.errors and self.cleaned_data.get(name) is None:
                self.add_error(name, MESSAGES["input.missing"])

    def is_rejected(self) -> bool:
        try:
            return read_rejection(Inputs(self.entry())) is not None
        except Refusal:
            return False

    def field_for(self, name: str | None) -> str | None:
        # The calculation names a missing value by its usual field, which another choice may have hidden.
        for group in (quantities.OXYGEN, quantities.ACID, ("wire", *choices.IGNITION_GIVEN)):
            if name in group and name not in self._asked():
                return next((each for each in self._asked() if each in group), name)
        return super().field_for("upload" if name in ("trace", "file", *uploads.ANSWER_NAMES) else name)

    def _asked(self) -> list[str]:
        chosen = {"masses": "direct", "oxygen": "gauge", "acid": "titrant", "wire": ""}
        chosen |= {k: v for k, v in self.cleaned_data.items() if v}
        return [
            name
            for name in quantities.numbers_of(self.run.kind, self.mode)
            if name not in _ASKED_WHEN or chosen.get(_ASKED_WHEN[name][0]) in _ASKED_WHEN[name][1].split(",")
        ]

    def _offer_records(self) -> None:
        run = self.run
        offered = {
            "lot": ReferenceLot.objects.filter(substance=run.kind),
            "roll": TapeRoll.objects.filter(Q(withdrawn_at=None) | Q(pk=run.roll_id)),
            "balance": Instrument.objects.filter(kind=Instrument.Kind.BALANCE),
            "thermometer": Instrument.objects.filter(kind=Instrument.Kind.THERMOMETER),
        }
        fields: dict[str, Any] = self.fields
        for name, records in offered.items():
            usable = Q(pk__in=Instrument.objects.offered()) if records.model is Instrument else Q(is_active=True)
            fields[name].queryset = records.filter(usable | Q(pk=getattr(run, f"{name}_id")))
        if run.pk:
            del fields["calibration"]
        else:
            fields["calibration"].queryset = offered_calibrations()
            fields["calibration"].widget.attrs["data-redraw"] = True
            fields["version"].required = False

    def _add_numbers(self) -> None:
        for name in quantities.numbers_of(self.run.kind, self.mode):
            quantity = quantities.FIELDS[name]
            self.fields[name] = field = NumberField(
                label=quantity.label,
                unit=quantity.symbol,
                plausible=quantity.plausible,
                help_text=_HELP.get(name, ""),
                required=False,
            )
            if name in _ASKED_WHEN and not (name == "tape_g" and self.run.kind == Run.Kind.TAPE):
                field.widget.attrs["data-show-when"] = "=".join(_ASKED_WHEN[name])
        for each in self.fields.values():
            if isinstance(each.widget, forms.TextInput):
                each.widget.attrs["data-next-on-enter"] = True
        self.fields["pasted"].widget.attrs |= {"rows": 3, "placeholder": "0\t24.912\n0.5\t24.915"}

    def _drop_what_does_not_apply(self) -> None:
        kind, test, liquid = self.run.kind, self.run.test, "sample_g" in self.fields
        applies = {
            "lot": kind in (Run.Kind.BENZOIC, Run.Kind.ISOOCTANE),
            "roll": liquid,
            "masses": liquid,
            "density_g_cm3": test and not self.run.pk and "density" not in test.item.specific.stated(),
            "pasted": self.mode == Calorimeter.Mode.ISOPERIBOL,
            "upload": self.mode != Calorimeter.Mode.ADIABATIC,
            "reason": self.run.pk and rules.needs_supervisor(self.run),
        }
        for name, wanted in applies.items():
            if not wanted:
                del self.fields[name]
