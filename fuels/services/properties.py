from collections.abc import Mapping
from dataclasses import replace

from django.db import transaction
from django.db.models import F
from django.utils.translation import gettext_lazy as _

from fuels import properties
from fuels.models import Property, Sample
from fuels.properties import Kind, Source, Stated
from lab import history, wording
from lab.access import require
from lab.models import Item, Role, Test, User
from lab.services import entry, items, records

wording.register(
    {
        "cause.property_changed": _("A property of the sample was changed."),
        "cause.product_changed": _("The sample's product, or its class, was changed."),
    }
)


@transaction.atomic
def set_properties(
    user: User,
    sample: Sample,
    stated: Mapping[str, Stated | None],
    version: int | None = None,
    *,
    entering: Test | None = None,
) -> list[Test]:
    """Set these properties, by name; None clears one. Returns the tests that this recalculated, returned or flagged.

    `entering` is a test that the caller is editing, and recalculates itself.
    """
    require(user, Role.ANALYST)
    records.check_version(items.lock(sample), version)
    old = Sample.objects.get(pk=sample.pk).stated()
    new = {name: value and replace(value, source=value.source or Source.LAB.value) for name, value in stated.items()}
    changes: history.Changes = {}
    for name, value in new.items():
        before, after = (properties.as_inputs([s] if s else []) for s in (old.get(name), value))
        if before != after:
            _store(user, sample, name, value)
            changes |= history.difference(before, after)
    if not changes:
        return []
    Item.objects.filter(pk=sample.pk).update(version=F("version") + 1)
    # The history of the test being entered holds the same changes.
    if entering is None:
        history.log(user, "changed", sample, changes)
    others = sample.tests.exclude(pk=entering.pk) if entering else sample.tests.all()
    return entry.basis_changed(user, others, "cause.property_changed", edits=True)


def usual_method(kind: Kind, language: str | None) -> str:
    """The one that the lab used last; at first, one from the standards body usual for the language."""
    recent = Property.objects.order_by("-pk").values_list("name", "method", "source")[:200]
    used = (method for name, method, source in recent if name == kind.name and method and source == Source.LAB)
    body = {"fa": "INSO", "es": "COVENIN"}.get(language or "", "ASTM")
    return next(used, None) or next((method for method in kind.methods if method.startswith(body)), kind.methods[0])


def _store(user: User, sample: Sample, name: str, stated: Stated | None) -> None:
    if stated is None:
        Property.objects.filter(sample=sample, name=name).update(value="", entered_by=user)
        return
    stated.check()
    values = {**Property.values_of(stated), "entered_by": user}
    Property.objects.update_or_create(sample=sample, name=name, defaults=values)
