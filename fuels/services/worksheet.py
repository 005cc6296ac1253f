"""Kept for programs written against 0.1.0. The worksheet calls `fuels.services.batch`."""

from collections.abc import Mapping
from datetime import date

from fuels.models import Sample
from fuels.properties import Stated
from fuels.services.batch import Entered, RowRefused, enter_samples
from lab.models import Test, User


def enter_row(
    user: User,
    sample: Sample,
    stated: Mapping[str, Stated | None],
    version: int,
    estimate: Test | None = None,
    *,
    submit: bool = False,
    tested_on: date | None = None,
) -> bool:
    """`enter_samples` for one sample and at most one test. Returns whether that was submitted."""
    row = Entered(sample, version, [estimate] if estimate else [], stated=stated, tested_on=tested_on, submit=submit)
    try:
        return bool(enter_samples(user, [row]))
    except RowRefused as refused:
        raise refused.cause from None
