"""Judges one test against its request's agreement."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from fuels import measures
from fuels.conformity.wording import EXPLANATIONS, VERDICTS
from fuels.measures import InUnit, Measure, Reading
from fuels.models import Agreement
from lab.methods import Json, Method, Reported
from lab.models import Test
from lab.wording import MESSAGES
from standards import conformity
from standards.conformity import Rule, Verdict
from standards.findings import Refusal
from standards.rounding import plain


@dataclass(frozen=True)
class Line:
    """One result against its limits. Numbers are the strings that print; blank where there is none."""

    quantity: str
    label: str
    value: str
    unit: str
    minimum: str
    maximum: str
    uncertainty: str
    coverage_factor: str
    reproducibility: str
    margin: str
    verdict: Verdict
    cause: str = ""  # the wording code of why it is undecided

    def as_json(self) -> Json:
        worded = {"verdict_text": str(VERDICTS[self.verdict]), "cause_text": str(MESSAGES.get(self.cause, ""))}
        return {**vars(self), "verdict": self.verdict.value, **worded}


@dataclass(frozen=True)
class Assessment:
    agreement: Agreement
    lines: list[Line]

    @property
    def verdict(self) -> Verdict:
        return conformity.worst(line.verdict for line in self.lines)

    def as_json(self) -> Json:
        """In the active language. Pages and the certificate are both drawn from this."""
        return {
            "specification": str(self.agreement),
            "edition": self.agreement.edition,
            "rule": self.agreement.rule,
            "rule_text": str(self.agreement.get_rule_display()),
            "explanation": str(EXPLANATIONS[Rule(self.agreement.rule)]),
            "verdict": self.verdict.value,
            "verdict_text": str(VERDICTS[self.verdict]),
            "lines": [line.as_json() for line in self.lines],
        }


def assess(test: Test) -> Assessment | None:
    """None where the test has no result, or no limit bears on it."""
    if test.item.kind != "sample" or not test.results:
        return None
    found = Agreement.objects.filter(request=test.item.request_id, product=test.item.specific.product_id)
    return against(found.first(), test)


def against(agreement: Agreement | None, test: Test) -> Assessment | None:
    """From the stored result itself, as what is signed must be."""
    return judged(agreement, test.method, test.reported, limited(agreement)) if agreement else None


def judged(
    agreement: Agreement, method: Method, reported: Sequence[Reported], quantities: Iterable[InUnit]
) -> Assessment | None:
    """What a test reports, against the limits that the agreement has for any of `quantities`."""
    lines = [
        _line(agreement, measure, reading)
        for quantity in quantities
        if quantity.key in agreement.limits and (measure := measures.measure_on(method.key, quantity))
        for reading in measures.readings_among(reported, method, quantity)
    ]
    return Assessment(agreement, lines) if lines else None


def limited(agreement: Agreement) -> list[InUnit]:
    return [quantity for key, quantity in measures.quantities().items() if key in agreement.limits]


def for_certificate(test: Test) -> Json | None:
    if (assessment := assess(test)) is None:
        return None
    content = assessment.as_json()
    summary = f"{content['specification']}: {content['verdict_text']}"
    return {"template": "fuels/specifications/certificate.html", "summary": summary, "conformity": content}


def _line(agreement: Agreement, measure: Measure, reading: Reading) -> Line:
    limits, stated = agreement.limits[measure.quantity.key], agreement.uncertainties.get(measure.key, {})
    rule, reproducibility = Rule(agreement.rule), None
    if rule is Rule.ISO_4259:
        reproducibility = reading.reproducibility or _number(stated, "reproducibility")
    margin, verdict, cause = None, Verdict.UNDECIDED, "conformity.other_unit"
    try:
        if reading.value is not None:
            margin = conformity.margin(rule, _number(stated, "uncertainty"), reproducibility)
            verdict = conformity.decide(
                reading.value.value,
                minimum=_number(limits, "minimum"),
                maximum=_number(limits, "maximum"),
                margin=margin,
                below_limit=reading.value.below_limit,
            )
            cause = "conformity.detection_limit" if verdict is Verdict.UNDECIDED else ""
    except Refusal as refusal:
        cause = refusal.code
    return Line(
        quantity=measure.quantity.key,
        label=reading.label,
        value=str(reading.value or ""),
        unit=measure.quantity.unit,
        minimum=limits.get("minimum", ""),
        maximum=limits.get("maximum", ""),
        uncertainty=stated.get("uncertainty", ""),
        coverage_factor=stated.get("coverage_factor", ""),
        reproducibility=plain(reproducibility, 4) if reproducibility else "",
        margin=plain(margin, 4) if margin else "",
        verdict=verdict,
        cause=cause,
    )


def _number(texts: Json, name: str) -> Decimal | None:
    return Decimal(texts[name]) if name in texts else None
