"""Findings about when and with what a test was made. They come from the lab's records, and not from its inputs."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from lab import far_off, wording
from lab.models import Event, Test
from lab.timeline import Timeline, moment_of_use
from standards.findings import Finding, deviation

_PREFIXES = ("dates.", "instrument.")

wording.register(
    {
        "dates.item_gone": _("The test was made after the sample was recorded as disposed of or returned."),
        "instrument.overdue": _("The calibration of %(instrument)s had run out before the test."),
        "instrument.uncovered": _("Every calibration on record for %(instrument)s is later than the test."),
        "instrument.out_of_service": _("%(instrument)s was out of service at the time of the test."),
        "cause.leaving_changed": _("The date on which the sample left the laboratory was corrected."),
        "cause.instrument_changed": _("The history of an instrument that it used was changed."),
    }
)


def is_one(finding: dict[str, Any]) -> bool:
    return str(finding["code"]).startswith(_PREFIXES)


def add_to(test: Test) -> None:
    """Bring those among the findings of a test up to date, without saving."""
    if test.results:
        own = [finding for finding in test.findings if not is_one(finding)]
        test.findings = own + [finding.as_json() for finding in _of(test)]


def is_outdated_by_custody(test: Test) -> bool:
    """Whether it says that its item was gone, and the item's date of leaving no longer does."""
    return any(finding["code"] == "dates.item_gone" for finding in test.findings) and not _is_after_leaving(test)


def _of(test: Test) -> list[Finding]:
    item = test.item.specific
    # An item's own date bounds that of its tests, and has its own note.
    found = [] if item.testable_from else far_off.notes("dates.far_off_test", test.tested_on, item.created_at)
    if item.gone_on and test.method.needs_item and _is_after_leaving(test):
        found.append(deviation("dates.item_gone", day=item.gone_on.isoformat()))
    if instrument := test.instrument:
        faults = instrument_faults(Timeline.of(instrument), test)
        found += [deviation(f"instrument.{fault}", instrument=str(instrument)) for fault in faults]
    return found


def instrument_faults(timeline: Timeline, test: Test) -> list[str]:
    return timeline.at(test.tested_at or moment_of_use(test.tested_on, test.submitted_at)).faults


def _is_after_leaving(test: Test) -> bool:
    gone_on = test.item.specific.gone_on
    if test.tested_on != gone_on:
        return test.tested_on is None or test.tested_on > gone_on
    # On the day itself, the history tells which came first.
    events = Event.objects.filter(item=test.item_id).order_by("-pk").values_list("pk", flat=True)
    left = events.filter(action="released").first() or 0
    return not events.filter(action="submitted", label=test.method_key, pk__lt=left).exists()
