"""A certificate against its signed PDF, its history, and the records as they stood when it was issued."""

import hashlib
import json
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from django.db.models import Q
from django.utils import translation

from certificates import signing, snapshots
from certificates.models import Certificate, SignedPdf
from certificates.services import subject_of
from certificates.summaries import content as summaries
from lab import VERSION, days, history, own_fields, past
from lab.methods import Json
from lab.models import Job, Lab, Test, User
from lab.models.base import Record
from labsite.operations.verifying.report import Report, differences

# On PostgreSQL, a change that was under way during the issue is logged before it and seen only after.
_UNDER_WAY = timedelta(minutes=1)


def check(certificate: Certificate, report: Report) -> None:
    def add(faults: Iterator[str]) -> None:
        with report.reading(certificate.number):
            for fault in faults:
                report.faults.append(f"{certificate.number}: {fault}")

    pdf, job = SignedPdf.objects.filter(certificate=certificate).first(), certificate.render_job()
    if pdf:
        add(_of_pdf(certificate, pdf))
    elif job and job.state in (Job.State.WAITING, Job.State.RUNNING):
        report.pending.append(certificate.number)
    else:
        report.faults.append(f"{certificate.number}: it has no PDF" + (f" ({job.error})" if job and job.error else ""))
    add(_of_row(certificate))
    if certificate.item:
        add(_of_tests(certificate))
        add(_of_particulars(certificate, report))
    elif certificate.summarised_id:
        add(_of_summary(certificate))


def _of_pdf(certificate: Certificate, pdf: SignedPdf) -> Iterator[str]:
    content = bytes(pdf.content)
    if hashlib.sha256(content).hexdigest() != pdf.sha256:
        yield "its PDF does not match its hash"
    if not signing.is_signed_by(content, [bytes(pdf.signer.der)], pdf.signed_at):
        yield "its PDF's signature does not hold"
    elif differing := differences(json.loads(signing.attachment(content)), certificate.snapshot):
        yield f"its snapshot is not the one in its signed PDF: {differing}"


def _of_row(certificate: Certificate) -> Iterator[str]:
    snapshot = certificate.snapshot
    printed = {name: snapshot["issue"][name] for name in ("number", "revision", "code", "replaces")}
    printed |= {"issued_at": datetime.fromisoformat(snapshot["issue"]["issued_at"]), "language": snapshot["language"]}
    printed |= snapshots.listed(snapshot)
    row: Json = {name: getattr(certificate, name) for name in printed}
    row |= {"code": certificate.printed_code, "replaces": certificate.replaces and certificate.replaces.number}
    if certificate.item:
        printed["subject"], row["subject"] = certificate.subject, subject_of(certificate.item)
    if differing := differences(printed, row):
        yield f"its record differs from its snapshot: {differing}"
    events = history.of(certificate)
    if not events.filter(action="issued", user=certificate.issued_by_id).exists():
        yield "the history does not show its issue"
    ended = events.filter(action__in=Certificate.Status.values).first()
    if (status := ended.action if ended else Certificate.Status.VALID.value) != certificate.status:
        yield f"its status is {certificate.status}, and by the history it is {status}"


def _of_summary(summary: Certificate) -> Iterator[str]:
    """Each figure, limit and verdict that it states must be that of the certificate which it cites."""

    def said(sample: Json) -> Json:
        rows = {test["method"]: test["rows"] for test in sample["tests"]}
        verdict = (sample["conformity"] or {}).get("verdict")
        return {"number": sample["number"], "tests": list(rows), "rows": rows, "verdict": verdict}

    for sample in summary.snapshot["comparison"]["samples"]:
        cited = Certificate.objects.filter(number=sample["certificate"]).first()
        if cited is None:
            yield f"it cites {sample['certificate']}, which is gone"
            continue
        # A later version may copy more of each row than this summary did.
        if differing := differences(said(sample), said(summaries.cited(cited)), exact=False):
            yield f"it differs from {cited.number}, which it cites: {differing}"
        if summary.status == Certificate.Status.VALID and cited.status != Certificate.Status.VALID:
            yield f"it is valid, and {cited.number}, which it cites, is {cited.status}"


def _of_tests(certificate: Certificate) -> Iterator[str]:
    """An approved test is locked for good, so it must still be what was printed."""
    for section in certificate.snapshot["sections"]:
        test = Test.objects.filter(pk=section["test_id"], item=certificate.item, method_key=section["method"]).first()
        if test is None:
            yield f"its {section['method']} test is gone"
            continue
        printed = {name: section[name] for name in ("inputs", "results", "remarks", "software_version")}
        printed["findings"] = [{name: f[name] for name in f if name != "text"} for f in section["findings"]]
        if differing := differences(printed, {name: getattr(test, name) for name in printed}):
            yield f"its {test.method_key} test has changed: {differing}"
        if certificate.status == Certificate.Status.VALID and test.state != Test.State.APPROVED:
            yield f"it is valid, and its {test.method_key} test is {test.state}"


def _of_particulars(certificate: Certificate, report: Report) -> Iterator[str]:
    """Names, dates and descriptions may be corrected after the issue, but only through the history."""
    printed = _printed(certificate.snapshot)

    def differing_when(since: Q | None) -> dict[str, Any]:
        recorded = _recorded(certificate, since, certificate.language)
        return {key: recorded.get(key) for key in printed if recorded.get(key) != printed[key]}

    if not differing_when(None):
        return
    issue = history.of(certificate).filter(action="issued").first()
    since = Q(pk__gt=issue.pk) if issue else Q(at__gt=certificate.issued_at)
    differing = differing_when(since)
    if not differing or not differing_when(Q(at__gt=certificate.issued_at - _UNDER_WAY)):
        return
    if any(section["software_version"] != VERSION for section in certificate.snapshot["sections"]):
        # Our own words, such as "Not stated", change with the language, and may change with the version.
        other = _recorded(certificate, since, "es" if certificate.language == "en" else "en")
        reworded = {key: differing.pop(key) for key in list(differing) if other.get(key) != differing[key]}
        if reworded:
            report.revised.append(f"{certificate.number}: {differences({k: printed[k] for k in reworded}, reworded)}")
    if differing:
        named = differences({key: printed[key] for key in differing}, differing)
        yield f"the records differ from what it printed, and the history does not say why: {named}"


def _printed(snapshot: Json) -> dict[str, Any]:
    values = {f"lab.{name}": snapshot["lab"][name] for name in ("name", "address", "accreditation", "phone", "email")}
    values |= {row["key"]: row["value"] for party in snapshot["parties"] for row in party["rows"]}
    # A field's wording may change, so it is held to the value that was stored.
    values |= {own_fields.PREFIX + key: stored for key, stored in snapshot.get("own_fields", {}).items()}
    for section in snapshot["sections"]:
        values |= {f"{section['method']}.{r['key']}": r["value"] for r in section["rows"] if r["key"] == "tested_on"}
        for step, line in zip(("submitted", "approved"), section["signatures"], strict=True):
            values |= {f"{section['method']}.{step}_by": line["name"], f"{section['method']}.{step}_at": line["signed"]}
    return values


def _recorded(certificate: Certificate, since: Q | None, language: str) -> dict[str, Any]:
    """What it would have printed from the records, with the events that match `since` undone."""

    def then(record: Record) -> Any:
        return record if since is None else past.rewound(record, since)

    lab, printed = then(Lab.current()), _printed(certificate.snapshot)
    with translation.override(language), lab.localised():
        item = then(certificate.item.specific)  # type: ignore[union-attr]
        values, own = _printed(snapshots.of_item(item, [], lab)), own_fields.of_item(item)
        values |= {own_fields.PREFIX + key: own.get(key, "") for key in certificate.snapshot.get("own_fields", {})}
        for test in Test.objects.filter(pk__in=certificate.test_ids):
            values[f"{test.method_key}.tested_on"] = days.print_day(test.tested_on)
            for step in ("submitted", "approved"):
                user, at, key = getattr(test, f"{step}_by"), getattr(test, f"{step}_at"), f"{test.method_key}.{step}"
                name = then(user).local("full_name") if user and at else ""
                # It prints the name at signing. Version 0.1.0 printed the one at issue.
                if name and name != printed.get(f"{key}_by"):
                    name = _name_at_signing(user, test, step)
                values |= {f"{key}_by": name, f"{key}_at": days.print_moment(at) if user else ""}
    return values


def _name_at_signing(user: User, test: Test, step: str) -> str:
    signed = history.of(test).filter(action__in=[step, f"self_{step}"]).first()
    return (past.rewound(user, Q(pk__gt=signed.pk)) if signed else user).local("full_name")
