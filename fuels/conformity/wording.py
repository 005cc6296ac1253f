from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from fuels.models.specifications import RULES
from lab.verdicts import VERDICTS as VERDICTS
from lab.wording import Text
from standards.conformity import Rule

BOUNDS = {"minimum": _("at least"), "above": _("above"), "maximum": _("at most"), "below": _("below")}
EXPLANATIONS = {
    Rule.SIMPLE: _("The rounded result is judged without its uncertainty."),
    Rule.GUARD_BAND: _("Within U of the limit, the verdict is conditional."),
    Rule.ISO_4259: _("Within that margin of the limit, the verdict is conditional."),
}
MESSAGES: dict[str, Text] = {
    "conformity.needs_uncertainty": _("The laboratory has stated no uncertainty for it."),
    "conformity.needs_reproducibility": _("No reproducibility is stated for it."),
    "conformity.other_unit": _("It was determined in another unit than that of the limit."),
    "conformity.detection_limit": _("Its detection limit is too high to tell."),
    "conformity.no_limit": _("Give at least one limit."),
    "conformity.limits_crossed": _("The maximum lies below the minimum."),
    "conformity.lower_bound": _("It is known only to lie above this value."),
    "conformity.too_coarse": _("It is rounded too coarsely for this limit. Enter it in the unit of the limit."),
    "conformity.other_result": _("The limit rests on another result, which is missing or does not settle it."),
    "conformity.not_applicable": _("Does not apply"),
    "conformity.failed": _("%(quantity)s is %(value)s, and the specification says: %(limit)s. Verdict: %(verdict)s."),
    "conformity.nothing_passes": _("No result could meet this limit."),
    "conformity.not_a_number": _("This result is not a number, so it cannot have such a limit."),
    "conformity.report_with_limit": _("A result that is only reported has no limit. Clear one of the two."),
    "conformity.unlike_terms": _("A sum takes different results that are numbers in one unit."),
    "conformity.no_condition": _("A condition needs another result that is a number, and a bound for it."),
    "conformity.unusual_limit": _(
        "%(quantity)s: the limit of %(value)s lies outside the usual results. Check its unit and decimal mark."
    ),
    "cause.now_fails": _("It now fails the specification, as a limit or another result has changed."),
    "history.verdict_changed": _("Verdict changed"),
    "history.limits_corrected": _("Corrected limits applied"),
    "field.above": _("above"),
    "field.below": _("below"),
    "field.one_of": _("Must be"),
    "field.report": _("Report only"),
    "field.plus": _("Add to it"),
    "field.test": _("Test"),
    "field.if": _("Applies only if"),
    "field.unconfirmed": _("To be filled in"),
    **{f"field.if_{end}": format_lazy("{} · {}", _("Applies only if"), word) for end, word in BOUNDS.items()},
    "history.agreed": _("Specification fixed"),
    "field.specification": _("Specification"),
    "field.edition": _("Edition"),
    "field.rule": _("Decision rule"),
    "field.limits": _("Limits"),
    "field.stated": _("Uncertainties"),
    "field.minimum": _("Minimum"),
    "field.maximum": _("Maximum"),
    "field.uncertainty": _("Expanded uncertainty U"),
    "field.coverage_factor": _("Coverage factor k"),
    "field.highest": _("U holds up to"),
    "field.reproducibility": _("Reproducibility R"),
    **{f"choice.rule.{rule}": label for rule, label in RULES.items()},
}
