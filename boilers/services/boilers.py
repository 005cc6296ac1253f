"""Boilers, and putting one on test."""

from decimal import Decimal
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from boilers.models import METHOD_KEY, Boiler, BoilerTest
from boilers.output_units import RATING_UNITS
from lab.access import require
from lab.errors import Refused
from lab.models import Item, Role, Test, TestRequest, User
from lab.services import entry, items, records
from standards.boiler.balance import RATED_OUTPUT_RANGE_KW
from standards.boiler.checks import within
from standards.findings import Refusal


@transaction.atomic
def save_boiler(user: User, boiler: Boiler, values: records.Values, version: int | None = None) -> Boiler:
    """`values` holds fields of `Boiler`, and may say that it is `condensing`, which the standard does not cover.

    The rating is `rated_output_kw`, or `rated_output` with its `rated_output_unit`.
    """
    require(user, Role.ANALYST)
    values = _with_rating(dict(values))
    if values.pop("condensing", False):
        raise Refusal("condensing", "boiler.condensing")
    before = Boiler.objects.filter(pk=boiler.pk).first()
    boiler = records.save(user, boiler, values, version)
    within(float(boiler.rated_output_kw), *RATED_OUTPUT_RANGE_KW, "rated_output_kw", "kW")
    if before and before.version != boiler.version:
        if before.is_fired != boiler.is_fired and boiler.items.exists():
            raise Refused(_("A boiler with tests cannot change between fired and waste-heat. Add it anew."), "kind")
        items.details_changed(Item.objects.filter(boilertest__boiler=boiler))
        entry.basis_changed(
            user, Test.objects.filter(item__boilertest__boiler=boiler), "cause.boiler_changed", edits=True
        )
    return boiler


def _with_rating(values: dict[str, Any]) -> dict[str, Any]:
    written, unit = values.pop("rated_output", None), values.pop("rated_output_unit", None)
    if written is None and unit in (None, "kw"):
        return values | ({"rated_output_unit": "kw"} if "rated_output_kw" in values else {})
    if written is None or not unit:
        raise Refusal("rated_output_unit" if written is not None else "rated_output", "input.missing")
    if "rated_output_kw" in values:
        raise Refusal("rated_output", "input.given_twice", one="rated_output_kw", other="rated_output")
    kw = written if unit == "kw" else Decimal(f"{RATING_UNITS[unit].to_first(written).normalize():f}")
    return values | {"rated_output_kw": kw, "rated_output_unit": unit}


@transaction.atomic
def register_test(user: User, request: TestRequest, values: records.Values) -> Test:
    """`values` holds the boiler and any other fields of `BoilerTest`. Returns its open test."""
    item = BoilerTest(request=request, **values)
    if item.boiler.client_id != request.client_id:
        raise Refused(_("This boiler belongs to another client."), "boiler")
    items.register_item(user, item, [METHOD_KEY])
    item.tests.update(place=item.boiler.site)
    return item.tests.get()
