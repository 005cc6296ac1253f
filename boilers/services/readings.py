"""A firing rate's sets of readings. Each set has its own revision, so two tablets can add sets to one test."""

import hashlib
from collections.abc import Sequence
from datetime import date

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from boilers import checking, entries
from boilers.logs import known
from boilers.models import LoggerFile
from boilers.services import basis
from boilers.services.setup import changing, rate_of, store
from lab.access import require
from lab.errors import Refused
from lab.methods import Json
from lab.models import Lab, Role, StoredFile, Test, User
from lab.services import entry, records


def save_set(user: User, test: Test, rate_key: str, key: str, values: Json, revision: int = 0) -> Test:
    """Add the set `key`, or correct the `revision` of it that the user saw. Sending it twice stores it once."""
    with changing(user, test) as (test, data):
        rate = rate_of(data, rate_key)
        sets = rate.setdefault("readings", [])
        values = {name: value for name, value in values.items() if value is not None}
        stored = entries.find(sets, key)
        if stored is None:
            sets.append(stored := {})
        elif values == {name: value for name, value in stored.items() if name not in ("key", "revision", "excluded")}:
            return test
        elif stored.get("revision", 0) != revision:
            raise Refused(_("Someone has changed this set since you opened it. Open it again to see their values."))
        kept = {"key": key, "revision": revision + 1, "excluded": stored.get("excluded")}
        stored.clear()
        stored.update(values | kept)
        _store_checked(test, data, rate_key, [values])
    return test


def strike_out(user: User, test: Test, rate_key: str, key: str, reason: str) -> Test:
    """The set no longer counts, but stays in the report with the reason."""
    return _mark(user, test, rate_key, key, records.needed_reason(reason))


def restore(user: User, test: Test, rate_key: str, key: str) -> Test:
    return _mark(user, test, rate_key, key, None)


@transaction.atomic
def keep_log(user: User, test: Test, name: str, content: bytes) -> LoggerFile:
    """Store a logger's table as it came, for `import_sets`."""
    require(user, Role.ANALYST)
    if reason := entry.why_locked(test):
        raise Refused(reason)
    kept = LoggerFile.objects.filter(item=test.item_id, file__sha256=hashlib.sha256(content).hexdigest()).first()
    return kept or LoggerFile.objects.create(item_id=test.item_id, file=StoredFile.keep(name, content))


def import_sets(
    user: User,
    test: Test,
    rate_key: str,
    log: Json,
    sets: dict[int, Json],
    *,
    replace: bool = False,
    logged_on: date | None = None,
    merged_logs: Sequence[Json] = (),
    boundary: str = "",
) -> Test:
    """Add sets, given by their rows in the file that `log` names, or put them in place of the rate's own.

    A set that the rate already has, from that row or at that time, stays as it is: importing a log again, also one
    that has grown, doubles nothing and undoes no correction. `boundary` is where the log says the flue gas was read,
    and serves a test that states none.
    """
    with changing(user, test) as (test, data):
        rate = rate_of(data, rate_key)
        kept, earlier = ([], []) if replace else (rate.get("readings", []), rate.get("logs", []))
        if not (new := known.new_sets(kept, earlier, log, sets)):
            return test
        rate["readings"] = [*kept, *({"key": key, "revision": 1, **one} for key, one in new.items())]
        rate["logs"] = known.with_logs(earlier, [log, *merged_logs])
        if boundary:
            data.setdefault("boundary", boundary)
        _store_checked(test, data, rate_key, list(new.values()), logged_on)
    return test


def _store_checked(test: Test, data: Json, rate_key: str, sets: list[Json], taken_on: date | None = None) -> None:
    """The first readings date the test, unless someone has."""
    with Lab.current().localised():
        today = timezone.localdate()
    test.tested_on = test.tested_on or min(taken_on or today, today)
    store(test, data)
    checking.check_sets(basis.inputs_of(test), rate_of(test.entry, rate_key), sets)


def _mark(user: User, test: Test, rate_key: str, key: str, reason: str | None) -> Test:
    with changing(user, test) as (test, data):
        if (one := entries.find(rate_of(data, rate_key).get("readings", []), key)) is None:
            raise Refused(_("This set is no longer among the readings."))
        one["excluded"] = reason
        store(test, data)
    return test
