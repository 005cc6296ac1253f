"""Where the balance ends, how the duct was sampled, and what was confirmed (6.3 to 8.2)."""

from django.utils.translation import gettext as _

from boilers import assessment
from boilers.labels import CHOICES, CONFIRMATIONS, FIELDS
from boilers.report.parts import fact
from lab.methods import Json

_ONLY_FOR = {"water_treatment_confirmed": ("steam", "hot_water"), "water_level_steady": ("steam",)}


def confirmations_for(inputs: Json) -> list[str]:
    medium = assessment.medium(inputs)
    return [name for name in CONFIRMATIONS if name in inputs or medium in _ONLY_FOR.get(name, (medium,))]


def facts(inputs: Json) -> list[Json]:
    lines = [
        line
        for name in ("boundary", "sampling")
        for line in fact(FIELDS[name], CHOICES[name].get(inputs.get(name, ""), _("Not stated")), ltr=False)
    ]
    answers = {True: _("Yes"), False: _("No"), None: _("Not confirmed")}
    return lines + [line for name in _due(inputs) for line in fact(FIELDS[name], answers[inputs.get(name)], ltr=False)]


def summary_line(inputs: Json) -> str:
    """For the first page: the boundary, and what the test does not vouch for."""
    line = f"{FIELDS['boundary']}: {CHOICES['boundary'].get(inputs.get('boundary', ''), _('Not stated'))}."
    unconfirmed = [str(FIELDS[name]) for name in _due(inputs) if name not in inputs]
    unconfirmed += [] if "sampling" in inputs else [str(FIELDS["sampling"])]
    return f"{line} {_('Not confirmed')}: {' · '.join(unconfirmed)}." if unconfirmed else line


def _due(inputs: Json) -> list[str]:
    logged = "logger_checked" in inputs or any(rate.get("logs") for rate in inputs["rates"])
    return [name for name in confirmations_for(inputs) if logged or name != "logger_checked"]
