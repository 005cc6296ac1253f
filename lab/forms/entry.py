"""The base of a method's entry form."""

from datetime import datetime
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext as _

from lab.forms.base import VersionedForm
from lab.forms.fields import DayField, TimeField, ask_if_far_off
from lab.methods import Json
from lab.models import Instrument, Test, User
from lab.services import entry


def _like(name: str) -> dict[str, Any]:
    field: Any = Test._meta.get_field(name)
    return {"label": field.verbose_name, "help_text": field.help_text}


def instrument_field(method_key: str, named: int | None = None) -> forms.ModelChoiceField:
    """Those in service now or lately, with the last one used as the suggestion. It makes no query until it is drawn."""
    return forms.ModelChoiceField(
        Instrument.objects.offered() | Instrument.objects.filter(pk=named or 0),
        label=_("Instrument"),
        required=False,
        empty_label="—",
        initial=named or (lambda: entry.last_instrument(method_key)),
    )


class EntryForm(VersionedForm):
    """One page of inputs with a live result. Leave inputs optional, so that a draft can be saved."""

    fields_template: str

    tested_on = DayField(**_like("tested_on"), required=False)
    place = forms.CharField(**_like("place"), max_length=200, required=False)
    remarks = forms.CharField(**_like("remarks"), max_length=1000, required=False, widget=forms.Textarea)

    def __init__(self, test: Test, *args: Any, user: User | None = None, **kwargs: Any) -> None:
        """Blank fields start as `user` likes them."""
        super().__init__(*args, **kwargs)
        self.test, self.user = test, user
        tested_on = test.tested_on or timezone.localdate()
        self.initial.update(version=test.version, tested_on=tested_on, place=test.place, remarks=test.remarks)
        if test.item.specific.testable_from is None:  # otherwise that date bounds it, and was asked about
            ask_if_far_off(self.fields["tested_on"])
        # A line of a worksheet has a prefix, and leaves these to its page.
        if test.method.records_instrument and not self.prefix:
            self.fields["instrument"] = instrument_field(test.method_key, test.instrument_id)
            self.fields["tested_at"] = TimeField(
                label=_("Time of test"),
                required=False,
                help_text=_("If blank, a test of today takes the time of its submission."),
                initial=f"{timezone.localtime(test.tested_at):%H:%M}" if test.tested_at else "",
            )

    def entry_data(self) -> Json:
        """What was typed, for `Method.enter`."""
        raise NotImplementedError

    def draft_inputs(self) -> Json:
        """What `Method.inputs` would give once this form was saved."""
        return self.entry_data()

    def doubts(self) -> list[str]:
        """Likely slips in what is typed, for as long as there is no result whose findings name them."""
        return []

    def show_missing(self) -> None:
        """On submitting: mark every blank that is needed, as the calculation names only the first."""

    def save(self, user: User) -> Test:
        own = {name: self.cleaned_data[name] for name in ("tested_on", "place", "remarks")}
        # A program that posts the page without the field leaves the instrument as it is.
        if "instrument" in self.fields and "instrument" in self.data:
            own["instrument"] = self.cleaned_data["instrument"]
        if (clock := self.cleaned_data.get("tested_at")) is not None:
            day = own["tested_on"] or self.test.tested_on or timezone.localdate()
            typed, kept = datetime.combine(day, clock, timezone.get_current_timezone()), self.test.tested_at
            own["tested_at"] = kept if kept and kept.replace(second=0, microsecond=0) == typed else typed
        return entry.enter(user, self.test, self.entry_data(), self.cleaned_data["version"], **own)
