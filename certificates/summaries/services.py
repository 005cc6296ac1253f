"""Signing a summary, and ending it with any certificate that it cites."""

from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from certificates import discrepancies, services, snapshots
from certificates.models import Certificate
from certificates.summaries import content
from lab.access import require
from lab.errors import Refused
from lab.models import Item, Lab, Role, TestRequest, User
from lab.services import records
from lab.services.signing import confirm_password

MOST_CITED = 200


def propose(request: TestRequest, lab: Lab) -> services.Proposal:
    valid = Certificate.objects.filter(item__request=request, ended_at=None)
    cited = list(discrepancies.with_flags(valid).select_related("item").order_by("item_id")[: MOST_CITED + 1])
    if not cited:
        raise Refused(_("%(number)s has no valid certificate.") % {"number": request.number})
    if len(cited) > MOST_CITED:
        raise Refused(
            _("A summary cites up to %(most)s certificates. Export the results instead.") % {"most": MOST_CITED}
        )
    if doubtful := [each.number for each in cited if each.awaits_decision]:
        message = _("These certificates differ from the records. Amend or keep them first: %(numbers)s")
        raise Refused(message % {"numbers": ", ".join(doubtful)})
    if strange := [each.number for each in cited if each.client_id != request.client_id]:
        message = _("These certificates name another client. Amend them first: %(numbers)s")
        raise Refused(message % {"numbers": ", ".join(strange)})
    items = list(request.items.select_related(*Item.with_kinds()).order_by("pk"))
    with snapshots.printing_in(request.language, lab):
        return services.Proposal(content.of_request(request, items, cited, lab), services.latest(request), [])


def sign(user: User, request: TestRequest, password: str, seen_digest: str | None = None) -> Certificate:
    """Issue a summary of the request's valid certificates. An earlier one that still stands is superseded."""
    require(user, Role.SUPERVISOR)
    confirm_password(user, password)
    with transaction.atomic():
        request, lab = records.locked(request), Lab.current()
        # No certificate may end between being cited here and this summary being there to be outdated.
        list(request.items.select_for_update(no_key=True).order_by("pk").values_list("pk"))
        _standing(request.pk)
        proposal = propose(request, lab)
        previous = proposal.previous
        if previous and says_the_same(proposal):
            raise Refused(_("Summary %(number)s already says all this.") % {"number": previous.number})
        if seen_digest not in (None, proposal.digest):
            raise Refused(_("The records or the certificate changed after you opened this page. Check them again."))
        with snapshots.printing_in(request.language, lab):
            reason = _("Brought up to date with the request and its certificates.") if previous else ""
        return services.freeze(user, request, lab, proposal, reason, signs=True)


def says_the_same(proposal: services.Proposal) -> bool:
    previous = proposal.previous
    if previous is None or previous.status != Certificate.Status.VALID:
        return False
    return all(previous.snapshot.get(name) == value for name, value in proposal.content.items())


def on_ended(certificate: Certificate, user: User, **_kwargs: Any) -> None:
    summary = _standing(certificate.item.request_id) if certificate.item else None
    if summary is None or certificate.number not in cited_numbers(summary):
        return
    with snapshots.printing_in(summary.language, Lab.current()):
        is_revised = certificate.status == Certificate.Status.SUPERSEDED
        said = _("Certificate %(number)s is superseded") if is_revised else _("Certificate %(number)s is withdrawn")
    services.end(user, summary, Certificate.Status.OUTDATED, said % {"number": certificate.number})


def cited_numbers(summary: Certificate) -> list[str]:
    return [sample["certificate"] for sample in summary.snapshot["comparison"]["samples"]]


def _standing(request_id: int) -> Certificate | None:
    """Locked."""
    valid = Certificate.objects.filter(subject=Certificate.summary_subject(request_id), status=Certificate.Status.VALID)
    return valid.select_for_update(no_key=True).first()
