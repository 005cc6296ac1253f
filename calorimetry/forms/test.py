from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from calorimetry.models import Draft, Run
from fuels.forms.properties import SampleEntryForm
from lab.methods import Json
from lab.models import Test
from lab.wording import MESSAGES


class BombHeatForm(SampleEntryForm):
    """The sample's side of the test. Each run has a page of its own."""

    fields_template = "calorimetry/test/fields.html"
    needed = ("sulfur",)

    annex = forms.BooleanField(label=_("Add an annex of runs and traces to the certificate"), required=False)

    def __init__(self, test: Test, *args: Any, **kwargs: Any) -> None:
        super().__init__(test, *args, **kwargs)
        self.initial["annex"] = test.entry.get("annex", False)

    def own_entry(self) -> Json:
        return {"annex": self.cleaned_data["annex"]}

    def draft_inputs(self) -> Json:
        method: Any = self.method
        return method.inputs_with(self.test, self.sample.stated() | self.stated(), {})

    def run_rows(self) -> list[tuple[Run, Json]]:
        """Each run with its reported values, once the test has a result."""
        results = self.test.results.get("runs", [])
        runs = Run.objects.filter(test=self.test).for_lists().order_by("number")
        return [(run, results[i].get("reported", {}) if i < len(results) else {}) for i, run in enumerate(runs)]

    def drafts(self) -> list[Draft]:
        return list(Draft.objects.filter(test=self.test).waiting())

    def show_missing(self) -> None:
        super().show_missing()
        if obstacle := self.method.why_not_submit(self.test):
            self.add_error(None, obstacle)
        if not any(run.counts for run, _reported in self.run_rows()):
            self.add_error(None, MESSAGES["bomb.no_accepted_run"])
