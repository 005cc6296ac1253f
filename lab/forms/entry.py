"""The base of a method's entry form."""

from typing import Any

from django import forms
from django.utils import timezone

from lab.forms.base import VersionedForm
from lab.forms.fields import DayField
from lab.methods import Json
from lab.models import Test, User
from lab.services import entry


def _like(name: str) -> dict[str, Any]:
    field: Any = Test._meta.get_field(name)
    return {"label": field.verbose_name, "help_text": field.help_text}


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
        return entry.enter(user, self.test, self.entry_data(), self.cleaned_data["version"], **own)
