"""The acceptance test as the lab's workflow sees it."""

from collections.abc import Iterable

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from boilers import assessment, checking, report
from boilers.calculators import BOILER_EFFICIENCY
from boilers.figures import GIVEN, reported
from boilers.models import METHOD_KEY
from boilers.quantities import READINGS
from boilers.report import summary, working
from boilers.services import basis, setup
from boilers.templatetags.formulas import typeset
from lab.calculators import Outcome
from lab.methods import Figure, Json, Method, Reported, Step
from lab.models import Test, User
from lab.wording import Text
from standards.findings import Refusal


class BoilerAcceptance(Method):
    key = METHOD_KEY
    title = _("Boiler efficiency by the loss method")
    item_kind = "boilertest"
    designations = ("EN 12953-11:2003", "INSO 22156-11:2017")
    usual_designations = {"fa": "INSO 22156-11:2017"}
    calculator = BOILER_EFFICIENCY
    takes = tuple(READINGS.values())
    gives = GIVEN
    details_template = "boilers/details.html"
    certificate_template = "boilers/report/summary.html"

    def inputs(self, test: Test) -> Json:
        return basis.inputs_of(test)

    def calculate(self, inputs: Json) -> Outcome:
        return assessment.assess(inputs)

    def is_unfinished(self, refusal: Refusal) -> bool:
        return checking.is_unfinished(refusal)

    def enter(self, user: User, test: Test, data: Json) -> None:
        """The fields in `data` replace those of the entry, and a null clears one. `rates` is replaced as a whole."""
        setup.store(test, test.entry | data)
        checking.check_given(basis.inputs_of(test), data)

    def start_retest(self, user: User, withdrawn: Test, retest: Test) -> None:
        retest.entry = withdrawn.entry
        setup.store(retest, retest.entry)  # takes up the register's corrections

    def entry_url(self, test: Test) -> str:
        return reverse("boilers:test", args=[test.pk])

    def figures(self, results: Json) -> list[Figure]:
        return summary.figures(results)

    def reported(self, inputs: Json, results: Json) -> Iterable[Reported]:
        return reported(results)

    def details(self, inputs: Json, results: Json) -> Json:
        return report.details(inputs, results)

    def working(self, inputs: Json, results: Json) -> list[Step]:
        several = len(inputs["rates"]) > 1
        return [
            Step(
                f"\u2068{rate['name']}\u2069 · {step['label']}" if several else step["label"], typeset(step["formula"])
            )
            for rate, values in zip(inputs["rates"], results["rates"], strict=True)
            for step in working.steps(inputs, rate, values)
        ]

    def annex_template(self, inputs: Json) -> str:
        return "boilers/report/annex.html"

    def statements(self, inputs: Json, results: Json) -> list[Text]:
        if not any("output_kw" in rate for rate in results["rates"]):
            said = [_("The reference temperature is 25 °C.")]
        elif assessment.is_fired(inputs):
            said = [_("The reference temperature is 25 °C. Useful output and flows come from the net heat account.")]
        else:
            said = [_("The heat input is that of the entering gas above 0 °C (annex B).")]
        if "verdict" in results:
            said.append(
                _("The verdict compares the reported figures with the guarantee, and leaves uncertainty aside.")
            )
        return list(said)
