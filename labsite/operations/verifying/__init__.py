"""Showing that the records are as they were made: every certificate, approved result and stored file."""

import hashlib
from collections.abc import Collection, Iterator

from certificates import keys
from certificates.models import Certificate, Signer
from lab import guards
from lab.models import StoredFile, Test
from lab.services import numbering
from labsite.operations import database
from labsite.operations.verifying import attachments, certificates, figures, quality, results, runs, verdicts
from labsite.operations.verifying.report import Report

__all__ = ["Report", "verify"]


def verify(also_trusted: Collection[str] = ()) -> Report:
    """`also_trusted` holds fingerprints of signing keys besides those in the data directory."""
    report = Report()
    with database.one_instant():
        report.faults += [f"The database does not guard {table}. Run `migrate`." for table in guards.unguarded_tables()]
        report.faults += [*_strange_signers(also_trusted), *_changed_files(), *_missing_numbers()]
        for certificate in Certificate.objects.order_by("pk").iterator(chunk_size=50):
            with report.reading(certificate.number):
                certificates.check(certificate, report)
            report.certificates += 1
        for test in Test.objects.filter(state=Test.State.APPROVED).select_related("item").iterator(chunk_size=50):
            with report.reading(results.name_of(test)):
                results.check(test, report)
            report.results += 1
        attachments.check(report)
        runs.check(report)
        figures.check(report)
        verdicts.check(report)
        quality.check(report)
    return report


def _strange_signers(also_trusted: Collection[str]) -> Iterator[str]:
    """Whoever can write to the database could sign a PDF with a key of their own, and list it there."""
    own = keys.own_fingerprints() | {fingerprint.lower().replace(":", "") for fingerprint in also_trusted}
    for signer in Signer.objects.all():
        if (fingerprint := hashlib.sha256(signer.der).hexdigest()) not in own:
            numbers = Certificate.objects.filter(pdf__signer=signer).order_by("pk").values_list("number", flat=True)
            yield f"{', '.join(numbers[:20])}: signed with the key {fingerprint}, which is not among the lab's keys"


def _changed_files() -> Iterator[str]:
    for file in StoredFile.objects.iterator(chunk_size=5):
        if hashlib.sha256(file.content).hexdigest() != file.sha256:
            yield f"Stored file {file.pk} ({file.name}): its content does not match its hash"


def _missing_numbers() -> Iterator[str]:
    """Numbers have no gaps, so a record that was removed whole leaves one."""
    return (f"{number}: this number was given, and its record is gone" for number in numbering.missing())
