"""Hands planned rows to the batch service."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from fuels.imports.planning import Row
from fuels.models import Sample
from fuels.services.batch import NewSample, RowRefused, register_samples
from lab.errors import Refused
from lab.models import TestRequest, User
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
