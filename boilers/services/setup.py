"""Describing a test: its fuel or waste gas, its instruments and its firing rates."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy

from django.utils.translation import gettext as _

from boilers import assessment, checking, entries
from boilers.labels import CHOICES
from boilers.services import basis
from lab import history
from lab.errors import Refused
from lab.methods import Json
from lab.models import Test, User
from lab.services import entry, records


def store(test: Test, data: Json) -> None:
    """Make `data` the entry of a test that is open and locked."""
    data = entries.cleaned(data)
    basis.link(test, data)
    test.entry = data


@contextmanager
def changing(user: User, test: Test, version: int | None = None) -> Iterator[tuple[Test, Json]]:
    """The locked test, and a copy of its entry to change and `store`."""
    with entry.editing(user, test, version) as test:
        yield test, deepcopy(test.entry)


def describe(user: User, test: Test, values: Json, version: int | None = None, *, relabel_flows: bool = False) -> Test:
    """Replace fields that all rates share; None clears one.

    If the way of reading the flow changes while there are sets, `relabel_flows` must say that they were read so too.
    """
    with changing(user, test, version) as (test, data):
        old, new = assessment.flow_column(test.inputs), values.get("flow")
        in_old_unit = [one for rate in data.get("rates", []) for one in rate.get("readings", []) if old in one]
        if new and new not in (old, assessment.NO_FLOW) and in_old_unit:
            if not relabel_flows:
                message = _(
                    "Sets were already entered as “%(old)s”. Confirm that they were really read in the new way."
                )
                raise Refused(message % {"old": CHOICES["flow"][old]}, "relabel_flows")
            for one in in_old_unit:
                one[new] = one.pop(old)
        store(test, data | values)
        checking.check_fuel(basis.inputs_of(test))
    return test


def save_rate(user: User, test: Test, key: str, values: Json, version: int | None = None) -> Test:
    """Add the firing rate `key`, or replace its name, guarantee and conditions. Its readings stay."""
    with changing(user, test, version) as (test, data):
        rates = data.setdefault("rates", [])
        if (rate := entries.find(rates, key)) is None:
            rates.append(rate := {"key": key})
        rate.update(values)
        store(test, data)
        checking.check_rate(basis.inputs_of(test), rate_of(test.entry, key))
    return test


def remove_rate(user: User, test: Test, key: str, reason: str, version: int | None = None) -> Test:
    """The history keeps its readings, and why it went."""
    with changing(user, test, version) as (test, data):
        rate = rate_of(data, key)
        history.log(user, "rate_removed", test, {"rates": [rate["name"], None]}, reason=records.needed_reason(reason))
        data["rates"].remove(rate)
        store(test, data)
    return test


def rate_of(data: Json, key: str) -> Json:
    if (rate := entries.find(data.get("rates", []), key)) is None:
        raise Refused(_("This firing rate has been removed from the test."))
    return rate
