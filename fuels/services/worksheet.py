from collections.abc import Mapping
from datetime import date

from django.db import transaction

from fuels import properties
from fuels.imports.planning import ESTIMATE
from fuels.models import Sample
from fuels.properties import KINDS, Stated
from fuels.services.properties import set_properties
from lab.access import require
from lab.methods import Json
from lab.models import Role, Test, User
from lab.services import entry, items, records


@transaction.atomic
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
    """Set a sample's properties through its open heat estimate, if it has one. Returns whether that was submitted.

    `version` is the sample's and `estimate.version` the test's, as the user saw them. One without a result stays open.
    """
    require(user, Role.ANALYST)
    records.check_version(items.lock(sample), version)
    used = getattr(estimate.method, "property_names", ()) if estimate else ()
    if estimate:
        assert estimate.method_key == ESTIMATE
        data: Json = dict(estimate.entry)
        for name, value in stated.items():
            if name in used:
                data |= properties.as_inputs([value]) if value else {next(iter(KINDS[name].fields())): None}
        estimate = entry.enter(user, estimate, data, estimate.version, tested_on=tested_on)
    set_properties(user, sample, {name: value for name, value in stated.items() if name not in used})
    if submit and estimate and estimate.results:
        entry.submit(user, estimate)
        return True
    return False
