from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

from django.db import transaction
from django.db.models import F
from django.utils.translation import gettext_lazy as _

from fuels import distillation, properties
from fuels.models import Property, Sample
from fuels.properties import KINDS, Kind, Source, Stated
from lab import bulk, history, wording
from lab.access import require
from lab.models import Item, Role, Test, User
from lab.reading.inputs import Inputs
from lab.services import entry, items, records
from standards.findings import Refusal

wording.register(
    {
        "cause.property_changed": _("A property of the sample was changed."),
        "cause.product_changed": _("The sample's product, or its class, was changed."),
    }
)


def read_given(inputs: Inputs, names: Collection[str] = KINDS.keys()) -> dict[str, Stated | None]:
    """Those of these properties that `inputs` mentions, for `set_properties`: a null clears one.

    A method, a source or a temperature comes only with its value.
    """
    given: dict[str, Stated | None] = {}

    def mentions(fields: Collection[str], about: Collection[str]) -> bool:
        if any(map(inputs.mentions, fields)):
            return True
        if alone := next(filter(inputs.has, about), None):
            raise Refusal(inputs.field(alone), "input.without_value")
        return False

    if distillation.NAMES[0] in names and mentions(distillation.CURVE_FIELDS, distillation.FIELDS):
        given |= distillation.read(inputs)
    for kind in (KINDS[name] for name in names):
        if mentions(kind.input_fields(), kind.about_fields):
            given[kind.name] = properties.read(inputs, kind.name)
    return given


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
    current = Sample.objects.select_related("product").get(pk=sample.pk)
    old, product_class = current.stated(), current.product.product_class
    new = {name: value and _completed(value, old.get(name), product_class) for name, value in stated.items()}
    changed = {name: value for name, value in new.items() if _as_inputs(value) != _as_inputs(old.get(name))}
    if not changed:
        return []
    others = Test.objects.filter(item=sample.pk, state__in=Test.LIVE).exclude(pk__in=[entering.pk] if entering else [])
    # Not the stored inputs: a result that a supervisor has kept is already behind those.
    were = {test.pk: test.method.inputs(test) for test in others.all()}
    changes: history.Changes = {}
    for name, value in changed.items():
        _store(user, sample, name, value)
        changes |= history.difference(_as_inputs(old.get(name)), _as_inputs(value))
    Item.objects.filter(pk=sample.pk).update(version=F("version") + 1)
    # The history of the test being entered holds the same changes.
    if entering is None:
        history.log(user, "changed", sample, changes)
    moved = []
    for test in others.all():
        if test.method.inputs(test) != were[test.pk]:
            moved.append(test)
        elif changed.keys() & getattr(test.method, "property_names", ()):
            # Its page shows the property, and would save the old value.
            others.filter(pk=test.pk, state=Test.State.OPEN).update(version=F("version") + 1)
    return entry.basis_changed(user, moved, "cause.property_changed", edits=True)


def first_properties(user: User, sample: Sample, stated: Mapping[str, Stated | None]) -> list[Property]:
    """What `set_properties` would store on a sample that has none yet, checked and unsaved."""
    given = {name: _completed(value, None, sample.product.product_class) for name, value in stated.items() if value}
    for value in given.values():
        value.check()
    return [
        Property(sample_id=sample.pk, name=name, entered_by_id=user.pk, **Property.values_of(value))
        for name, value in given.items()
    ]


@contextmanager
def hold_properties(samples: Sequence[Sample], first: Sequence[list[Property]]) -> Iterator[None]:
    """Store each new sample's first properties, and meanwhile let its methods read them without a query."""
    bulk.insert(Property, (row for rows in first for row in rows))
    for sample, rows in zip(samples, first, strict=True):
        vars(sample)["_prefetched_objects_cache"] = {"properties": rows}
    yield
    for sample in samples:
        del vars(sample)["_prefetched_objects_cache"]


def _as_inputs(stated: Stated | None) -> dict[str, str]:
    return properties.as_inputs([stated] if stated else [])


def _completed(new: Stated, old: Stated | None, product_class: str) -> Stated:
    """A value that comes alone keeps the method and source that are on record."""
    if new.source and not old and not new.needs_conversion:
        return new
    if old and not new.source:
        new = replace(new, source=old.source, source_name=new.source_name or old.source_name)
    method = new.method or (old.method if old else "")
    return replace(new, method=method, source=new.source or Source.LAB.value, product_class=product_class)


def usual_method(kind: Kind, language: str | None) -> str:
    """For a product and client that have none yet: one from the standards body usual for the language."""
    body = {"fa": "INSO", "es": "COVENIN"}.get(language or "", "ASTM")
    return next((method for method in kind.methods if method.startswith(body)), kind.methods[0])


def _store(user: User, sample: Sample, name: str, stated: Stated | None) -> None:
    if stated is None:
        Property.objects.filter(sample=sample, name=name).update(value="", entered_by=user)
        return
    stated.check()
    values = {**Property.values_of(stated), "entered_by": user}
    Property.objects.update_or_create(sample=sample, name=name, defaults=values)
