"""Hands planned rows to the batch service, and keeps what the table said of each."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from fuels.imports.rows import Plan, Row
from fuels.models import ImportedRow, Sample, SampleImport
from fuels.services.batch import NewSample, RowRefused, register_samples
from lab import bulk, history
from lab.errors import Refused
from lab.models import Event, TestRequest, User
from lab.services.calculation import Outcomes

BATCH_ROWS = 500


@dataclass(frozen=True)
class Writer:
    user: User
    origin: str  # the file's name, for the history
    submit: bool
    outcomes: Outcomes | None = None  # the plan's

    def write(self, rows: Sequence[tuple[TestRequest, Row]]) -> list[Sample]:
        """In the caller's transaction, which has fixed the requests' specifications. Returns each row's sample."""
        batches = [self._write_batch(rows[start : start + BATCH_ROWS]) for start in range(0, len(rows), BATCH_ROWS)]
        return [sample for batch in batches for sample in batch]

    def _write_batch(self, batch: Sequence[tuple[TestRequest, Row]]) -> list[Sample]:
        try:
            return register_samples(
                self.user, [self._sample(*pair) for pair in batch], agreed=True, outcomes=self.outcomes
            )
        except RowRefused as refused:
            place = _("Row %(row)s:") % {"row": batch[refused.position][1].number}
            raise Refused(f"{_('Nothing was imported.')} {place} {refused.message}") from None

    def _sample(self, request: TestRequest, row: Row) -> NewSample:
        return NewSample(
            request,
            {"product": row.product, **row.details},
            row.method_keys,
            row.entries,
            f"{self.origin} #{row.number}".strip(),
            stated=row.stated,
            tested_on=row.tested_on,
            submit=self.submit,
        )


def keep_rows(record: SampleImport, plan: Plan, samples: Sequence[Sample], rows: Sequence[Row] | None = None) -> None:
    """`samples` are those of these rows, or else of all the plan's, in their order."""
    series = record.rows.values_list("series", flat=True).first()
    if series is None:
        continued = Counter(match.series for match in plan.known.values()).most_common(1)
        series = continued[0][0] if continued else record.pk
    about = {"record_id": record.pk, "series": series}
    kept, events = [], []
    for row, sample in zip(plan.rows if rows is None else rows, samples, strict=True):
        said = plan.said[row.number]
        written = plan.written.get(row.number, said)
        # As written, the row may have named a product that the lab does not know.
        product = {"product": str(sample.product_id)}
        kept.append(
            ImportedRow(
                sample_id=sample.pk,
                number=row.number,
                name_key=written.names[0],
                values=written.values | product,
                corrected_key=None if written is said else said.names[0],
                corrected_values=None if written is said else said.values | product,
                notes=[finding.as_json() for finding in row.notes],
                **about,
            )
        )
        for each in row.corrections:
            changes, reason = {each.cell: [each.old, each.new]}, " · ".join(filter(None, [record.name, each.title]))
            events.append(history.event(record.created_by, "reading_corrected", sample, changes, reason=reason))
    bulk.insert(ImportedRow, kept)
    bulk.insert(Event, events)
