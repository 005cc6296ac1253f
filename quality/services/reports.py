"""The assessor's report: frozen when a supervisor signs it, then drawn and sealed by a job."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from itertools import groupby

from django.db import transaction
from django.db.models import Q
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from certificates import snapshots
from certificates.models import Signer
from certificates.storing import UNSTAMPED
from fuels.models import Uncertainties
from lab import days, history, jobs
from lab.access import require
from lab.errors import Refused
from lab.methods import Json
from lab.models import Lab, Role, StoredFile, User
from lab.services import numbering
from lab.services.signing import confirm_password
from quality import listing, plots, series, tables
from quality.models import Chart, Report

PREFIX, JOB = "QR", "quality-report"
_WIDTH = 680


def sign(user: User, first_day: date, last_day: date, language: str, password: str) -> Report:
    require(user, Role.SUPERVISOR)
    if not first_day <= last_day <= timezone.localdate():
        raise Refused(_("The last day lies between the first day and today."), "last_day")
    confirm_password(user, password)
    with transaction.atomic():
        lab = Lab.current()
        report = Report(number=numbering.next_number(PREFIX), first_day=first_day, last_day=last_day, signed_by=user)
        with translation.override(language):
            report.snapshot = _snapshot(lab, report)
        if not report.snapshot["parts"]:
            raise Refused(_("Nothing was recorded in this period."))
        # The same form again. Taking the number has queued it behind the first.
        just_now = Report.objects.filter(signed_by=user, signed_at__gt=report.signed_at - timedelta(minutes=5))
        for twin in just_now.filter(first_day=first_day, last_day=last_day):
            if all(twin.snapshot[name] == report.snapshot[name] for name in ("language", "parts")):
                transaction.set_rollback(True)
                return twin
        report.save()
        history.log(user, "quality_report_signed", report)
        jobs.enqueue(JOB, report.pk)
    return report


def render_and_store(key: str) -> None:
    """Safe to run twice: the first PDF to be stored is the report."""
    from certificates import keys, rendering, stamping  # slow to load

    report = Report.objects.get(pk=key)
    if report.file_id:
        return
    signing_key = keys.current()
    content, why_unstamped = stamping.sign(rendering.render_pdf(report.snapshot, "quality/pdf.html"), signing_key)
    with transaction.atomic():
        report = Report.objects.select_for_update(no_key=True).get(pk=key)
        if report.file_id:
            return
        report.signer, _created = Signer.objects.get_or_create(
            fingerprint=signing_key.fingerprint, defaults={"der": signing_key.der}
        )
        report.file = StoredFile.keep(f"{report.number}.pdf", content, "application/pdf")
        report.save(update_fields=["file", "signer"])
        if why_unstamped:
            history.log(None, UNSTAMPED, report, reason=why_unstamped)


def _snapshot(lab: Lab, report: Report) -> Json:
    start, end = series.start_of(report.first_day), series.start_of(report.last_day + timedelta(days=1))
    issue = {
        "number": report.number,
        "issued_at": report.signed_at.isoformat(),
        "issued_on": days.print_day(report.signed_at),
        "signature": snapshots.signature(_("Approved by"), report.signed_by, report.signed_at),
    }
    return snapshots.of_record(lab, _("Quality control report")) | {
        "issue": issue,
        "first_day": days.print_day(report.first_day),
        "last_day": days.print_day(report.last_day),
        "parts": [*_charts(start, end), *_investigations(start, end), *_rounds(report)],
    }


def _part(title: str, before: list[Json], pictures: list[Json], after: list[Json]) -> Json:
    return {"title": title, "before": before, "pictures": pictures, "after": [each for each in after if each["rows"]]}


def _charts(start: datetime, end: datetime) -> Iterator[Json]:
    """Those in use are there even with no result in the period, which an assessor would want to know."""
    stated = Uncertainties.current().stated
    for chart in Chart.objects.select_related("material", "instrument").order_by("method_key", "quantity", "pk"):
        rows = [row for row in series.rows_of(chart) if start <= row.point.tested_at < end]
        if not rows and not chart.is_in_use:
            continue
        used = {each.pk for row in rows for each in (row.baseline, row.forms) if each}
        baselines = [each for each in series.baselines_of(chart) if each.pk in used or start <= each.accepted_at < end]
        adopted = list(chart.estimates.filter(adopted_at__lt=end).order_by("pk"))
        in_force = [each for each in adopted if each.adopted_at < start][-1:]
        in_force += [each for each in adopted if each.adopted_at >= start]
        facts, own = tables.of_chart(chart), stated.get(chart.measured.measure_key, {})
        now = f"{own['uncertainty']} (k = {own['coverage_factor']})" if "uncertainty" in own else ""
        counts = [
            (_("Control results"), tables.code(len(rows))),
            (_("Uncertainty that the lab now states"), tables.code(now)),
        ]
        facts["rows"] += tables.facts("", counts)["rows"]
        marked = (row for row in rows if row.state in ("out", "excluded"))
        after = [
            tables.of_baselines(chart, baselines),
            tables.of_points(_("Results out of control or excluded"), marked),
            *map(tables.working, in_force),
        ]
        yield _part(chart.measured.title, [facts], plots.of_chart(chart, rows, _WIDTH), after)


def _investigations(start: datetime, end: datetime) -> Iterator[Json]:
    """Those that were open at any time in the period, or are about something tested in it."""
    was_open = Q(opened_at__lt=end) & (Q(closed_at=None) | Q(closed_at__gte=start))
    of_point = Q(points__tested_at__gte=start, points__tested_at__lt=end)
    of_round = Q(round__tested_on__gte=days.local_day(start), round__tested_on__lt=days.local_day(end))
    for each in listing.investigations().filter(was_open | of_point | of_round).distinct().reverse():
        facts, (trigger, in_doubt) = tables.of_investigation(each), listing.evidence(each)
        facts["rows"] += tables.facts("", [(in_doubt["title"], tables.code(len(in_doubt["rows"])))])["rows"]
        yield _part(f"{_('Investigation')} \u2066{each.number}\u2069", [facts], [], [trigger, in_doubt])


def _rounds(report: Report) -> Iterator[Json]:
    found = listing.rounds().filter(tested_on__range=(report.first_day, report.last_day))
    if rounds := list(found.order_by("method_key", "quantity", "tested_on", "pk")):
        counted = groupby((each for each in rounds if not each.excluded_because), lambda each: each.measured)
        pictures = [plots.of_rounds(about.title, list(own), _WIDTH) for about, own in counted]
        yield _part(_("Proficiency rounds"), [], pictures, [tables.of_rounds(rounds) | {"title": ""}])
