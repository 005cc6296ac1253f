"""The receipt for whoever brought a request's samples. It is drawn on request, signed by hand and not stored."""

from django.utils import timezone
from django.utils.translation import gettext as _

from certificates import snapshots
from fuels.models import Sample
from lab import days
from lab.errors import Refused
from lab.methods import Json
from lab.models import Item, Lab, Test, TestRequest
from lab.models.base import Fact

MOST_SAMPLES = 300
_IN_COLUMNS = ("number", "product", "description", "received_at", "condition")


def pdf(request: TestRequest, lab: Lab) -> bytes:
    from certificates.rendering import render_pdf  # slow to load

    return render_pdf(document(request, lab), "fuels/custody/receipt_pdf.html")


def document(request: TestRequest, lab: Lab) -> Json:
    """For `render_pdf`, in the language of the request."""
    own = Sample.objects.filter(request=request).select_related("request__client", "request__contact", *Sample.related)
    samples = list(own.prefetch_related("tests").order_by("pk")[: MOST_SAMPLES + 1])
    if not samples:
        raise Refused(_("%(number)s has no sample.") % {"number": request.number})
    if len(samples) > MOST_SAMPLES:
        raise Refused(_("A receipt lists up to %(most)s samples. Export the list instead.") % {"most": MOST_SAMPLES})
    with snapshots.printing_in(request.language, lab):
        lines = [_line(sample) for sample in samples]
        ordered = {tuple(line["tests"]) for line in lines}
        shared = (
            [fact for fact in lines[0]["others"] if all(fact in line["others"] for line in lines)] if lines[1:] else []
        )
        particulars = [
            Fact("count", _("Samples"), str(len(samples)), ltr=True),
            Fact("due_on", _("Due date"), days.print_day(request.due_on) or _("Not stated"), ltr=bool(request.due_on)),
            Fact("registered_by", _("Recorded by"), request.created_by.as_of(request.created_at).local("full_name")),
        ]
        return snapshots.of_record(lab, _("Receipt for the samples")) | {
            "issue": {"number": request.number, "issued_on": days.print_day(timezone.now())},
            "parties": [snapshots.parties(samples[0])[0], snapshots.block(_("Test request"), particulars)],
            "density": "close",  # of print.css
            "samples": [line | {"others": [fact for fact in line["others"] if fact not in shared]} for line in lines],
            "shared_facts": shared,
            "tests_of_all": lines[0]["tests"] if len(ordered) == 1 else [],
        }


def _line(sample: Sample) -> Json:
    facts = snapshots.parties(sample)[1]["rows"]
    tests = (test for test in sample.tests.all() if test.state in Test.LIVE)
    is_closed = sample.status in (Item.Status.REJECTED, Item.Status.CANCELLED)
    return {
        **{fact["key"]: fact["value"] for fact in facts if fact["key"] in _IN_COLUMNS},
        "others": [fact for fact in facts if fact["key"] not in _IN_COLUMNS and fact["value"] != _("Not stated")],
        "tests": [str(test.method.title) for test in tests],
        "closed": str(sample.get_status_display()) if is_closed else "",
        "rejection_reason": sample.rejection_reason,
    }
