"""Taking what was read from logs into a firing rate."""

from dataclasses import replace

from django.db import transaction
from django.utils import timezone

from boilers import assessment
from boilers.logs.needs import Needs, known_from
from boilers.logs.reading import Reading
from boilers.logs.taking import Taken
from boilers.services import readings
from boilers.services.setup import rate_of
from lab.methods import Json
from lab.models import Test, User
from lab.services import layouts


def needs_of(test: Test, rate: Json) -> Needs:
    inputs = test.inputs
    fired = assessment.is_fired(inputs)
    flow = assessment.flow_column(inputs)
    undescribed = {"fuel": {"kind": "gas" if flow == "fuel_m3n_h" else "oil"}} if fired else {}
    return replace(
        known_from(assessment.calculator_input(undescribed | inputs, rate | {"readings": []}), fired=fired),
        flow=flow,
        medium=assessment.medium(inputs),
        pressure_basis=inputs.get("pressure_basis", "gauge"),
        day=test.tested_on or timezone.localdate(),
        zone=timezone.get_current_timezone(),
    )


@transaction.atomic
def take(user: User, test: Test, key: str, reading: Reading, taken: Taken, *, replacing: bool = False) -> int:
    """Returns how many sets were new. The answers about columns are remembered for the next such file."""
    log, *merged = reading.records(taken)
    # Rows of several files can share a number.
    sets = {row.number + (row.log << 24): one for row, one in zip(taken.rows, taken.sets, strict=True)}
    first = taken.rows[0].at
    before = 0 if replacing else len(rate_of(test.entry, key).get("readings", []))
    test = readings.import_sets(
        user,
        test,
        key,
        log,
        sets,
        replace=replacing,
        logged_on=first.date() if first else None,
        merged_logs=merged,
        boundary=reading.boundary,
    )
    for each in reading.logs:
        if each.answers.given:
            layouts.remember(each.vocabulary, each.table, each.answers)
    return len(rate_of(test.entry, key)["readings"]) - before
