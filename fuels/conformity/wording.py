from django.utils.translation import gettext_lazy as _

from fuels.models.specifications import RULES
from lab.wording import Text
from standards.conformity import Rule, Verdict

VERDICTS = {
    Verdict.PASS: _("Pass"),
    Verdict.CONDITIONAL_PASS: _("Conditional pass"),
    Verdict.UNDECIDED: _("Cannot be decided"),
    Verdict.CONDITIONAL_FAIL: _("Conditional fail"),
    Verdict.FAIL: _("Fail"),
}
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
    "field.reproducibility": _("Reproducibility R"),
    **{f"choice.rule.{rule}": label for rule, label in RULES.items()},
}
