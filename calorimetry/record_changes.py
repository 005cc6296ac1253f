"""What a calibration's signed record prints that can be corrected afterwards. Later checks are no correction."""

from collections.abc import Iterable
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from calorimetry import record
from calorimetry.inputs import INSTRUMENT_FAULTS, instrument_findings
from calorimetry.models import Calibration, ReferenceLot, Run
from certificates import differences, discrepancies, snapshots
from certificates.differences import Lines, When, as_it_is
from certificates.models import Certificate
from certificates.services import subject_of
from lab import signals
from lab.methods import Json
from lab.models import Event, Instrument, Lab
from lab.reading.inputs import Inputs
from lab.wording import word

_SUBJECT = "calorimetry.calibration"
_OF_A_RUN = ("fired_at", "benzoic_g", "rise_c", "energy_equivalent_j_c", "left_out")
_CORRECTABLE = ("name", "serial_number", "maker", "lot")


def register() -> None:
    differences.SUBJECTS[_SUBJECT] = differences.Subject(_printed, _recorded, _amend_url)
    signals.record_changed.connect(_on_instrument_changed, sender=Instrument)
    signals.record_changed.connect(_on_lot_changed, sender=ReferenceLot)


def compare(calibrations: Iterable[Calibration]) -> None:
    discrepancies.compare(Certificate.objects.filter(subject__in=[subject_of(each) for each in calibrations]))


def _calibration_id(certificate: Certificate) -> int:
    return int(certificate.subject.partition(":")[2])


def _amend_url(certificate: Certificate) -> str:
    return reverse("calorimetry:reissue", args=[_calibration_id(certificate)])


def _rows(snapshot: Json) -> list[Json]:
    details = snapshot["sections"][0]["details"]
    return details.get("all_runs") or details["runs"]


def _lines(parties: list[Json], rows: list[Json]) -> Lines:
    lines = {key: line for key, line in differences.party_lines(parties).items() if key in _CORRECTABLE}
    for row in rows:
        label = (_("Run %(run)s:") % {"run": row["number"]}).rstrip(":")
        lines[f"run.{row['number']}"] = label, " · ".join(filter(None, (row.get(name) for name in _OF_A_RUN)))
    return lines


def _printed(snapshot: Json) -> Lines:
    return _lines(snapshot["parties"], _rows(snapshot))


def _recorded(certificate: Certificate, lab: Lab, when: When) -> Lines:
    snapshot = certificate.snapshot
    calibration = when(Calibration.objects.get(pk=_calibration_id(certificate)))
    printed = {row["number"]: row for row in _rows(snapshot)}
    runs = Run.objects.filter(calibration=calibration.pk, kind=Run.Kind.BENZOIC).select_related("lot").defer("readings")
    by_number = {str(run.number): run for run in runs}
    counted = [by_number[row["number"]] for row in snapshot["sections"][0]["details"]["runs"]]
    lots = [when(lot) for lot in dict.fromkeys(run.lot for run in counted) if lot]
    parties = [
        snapshots.block(_("Calorimeter"), record.equipment(calibration)),
        snapshots.block(_("Conditions"), record.materials(lots)),
    ]
    # Runs cannot be wound back. One that nobody has touched since is as it was printed.
    touched = Event.objects.filter(model=Run._meta.label_lower, at__gt=certificate.issued_at)
    ids = set(touched.filter(record_id__in=[run.pk for run in runs]).values_list("record_id", flat=True))
    rows = [
        record.run_row(run, counts=False) if (run := by_number[number]).pk in ids and when is as_it_is else row
        for number, row in printed.items()
    ]
    return _lines(parties, rows) | (_of_instruments(counted, touched) if when is as_it_is else {})


def _of_instruments(runs: list[Run], since_issue: QuerySet[Event]) -> Lines:
    """The runs whose deviations about instruments are no longer those that the record lists."""
    lines: Lines = {}
    for run in runs:
        now = then = {name: run.basis.get(name) for name in INSTRUMENT_FAULTS}
        for event in since_issue.filter(record_id=run.pk, action="recalculated").order_by("-pk"):
            then = then | {name: old for name, (old, _new) in event.changes.items() if name in now}
        if then != now:
            said = " ".join(map(word, instrument_findings(Inputs(run.basis)))) or _("In service")
            label = _("Run %(run)s:") % {"run": run.number} + " " + _("Instruments")
            lines[f"instruments.{run.number}"] = label, said
    return lines


def _on_instrument_changed(record: Instrument, **_kwargs: Any) -> None:
    compare(Calibration.objects.filter(calorimeter__instrument=record))


def _on_lot_changed(record: ReferenceLot, **_kwargs: Any) -> None:
    compare(Calibration.objects.filter(runs__lot=record).distinct())
