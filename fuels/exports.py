"""The list of samples as a spreadsheet, with their properties and results."""

from collections.abc import Callable
from decimal import Decimal
from functools import cache, partial
from operator import attrgetter
from typing import Any

from django.db.models import Prefetch, QuerySet
from django.utils.translation import gettext as _

from certificates import discrepancies
from certificates.models import Certificate
from fuels import measures
from fuels.conformity.wording import VERDICTS
from fuels.filters import SampleFilter
from fuels.kinds import Kind
from fuels.measures import Measure
from fuels.methods import as_approved, listed, listed_properties
from fuels.models import Sample
from lab import days, figures
from lab.exports import Cell, listings
from lab.exports.listings import Columns, as_printed, day_cell, own_columns
from lab.figures import Summary
from lab.methods import methods_for
from lab.models import Item, Test, TestRequest
from lab.reading.numbers import Measured


def register() -> None:
    listings.register("samples", listings.Listing("fuels:samples", SampleFilter, _rows, _columns, _complete))


def _rows() -> QuerySet[Sample]:
    valid = Certificate.objects.filter(status=Certificate.Status.VALID).only("item", "number")
    return (
        Sample.objects.order_by("-pk")
        .prefetch_related("request__client", "product")
        .prefetch_related(Prefetch("properties", to_attr="own_properties"))
        .prefetch_related(Prefetch("certificates", valid, "valid_certificates"))
    )


def _complete(samples: list[Any]) -> None:
    figures.attach(samples)
    discrepancies.attach(samples)
    for sample in samples:
        product_class = sample.product.product_class
        sample.listed = dict(listed(row.stated_for(product_class)) for row in sample.own_properties if row.value)
        for kind, used in (as_approved(sample.summaries) | _as_certified(sample.summaries)).items():
            sample.listed = {field: value for field, value in sample.listed.items() if field not in kind.fields()}
            sample.listed |= {field: Measured(Decimal(text.lstrip("<")), "<" in text) for field, text in used.items()}


def _as_certified(tests: list[Summary]) -> dict[Kind, dict[str, str]]:
    """The properties that approved tests of their own report."""
    found = {}
    for test in (test for test in tests if test.state == Test.State.APPROVED):
        given = {quantity.key for quantity in test.method.gives}
        for kind in (kind for kind in listed_properties(test.method) if kind.key in given):
            found[kind] = {field: test.shown[field] for field in kind.fields() if test.shown.get(field)}
    return found


def _columns() -> Columns:
    """Properties go under the names that an import recognises, each in the unit in which it was entered.

    A density is at 15 °C. Once approved they are as their own test reports them, or else as a result used them.
    """
    # Translating a choice for every row would take longer than the rest of the export.
    status, state, custody = (
        {value: str(label) for value, label in choices.choices} for choices in (Item.Status, Test.State, Sample.Custody)
    )
    verdict, product, yes = cache(lambda key: str(VERDICTS[key])), cache(str), _("Yes")
    known = measures.measures().values()
    columns: list[tuple[Any, Callable[[Any], Cell]]] = [
        (_("Sample number"), attrgetter("number")),
        (_("Sample"), as_printed("description", attrgetter("description"))),
        (_("Product"), as_printed("product", lambda sample: product(sample.product))),
        (_("Client"), as_printed("client", attrgetter("request.client.name"))),
        (_("Test request"), attrgetter("request.number")),
        (_("Client's reference"), as_printed("reference", attrgetter("request.reference"))),
        (_("Received"), as_printed("received_at", lambda sample: day_cell(sample.received_at))),
        (_("Due date"), lambda sample: day_cell(sample.request.due_on)),
        (_("Status"), lambda sample: status[sample.status]),
        (_("Certificate"), lambda sample: ", ".join(each.number for each in sample.valid_certificates)),
        (_("Verdict"), lambda sample: verdict(sample.verdict) if sample.verdict else None),
    ]
    ordered = set(Test.objects.order_by().values_list("method_key", flat=True).distinct())
    # The catalogue and the calculated properties are many, and a lab uses a part of them.
    for method in (each for each in methods_for("sample") if each.is_cited_by_request or each.key in ordered):
        columns.append((f"{method.title} · {_('Status')}", partial(_state, method.key, state)))
        for each in (each for each in known if each.method_key == method.key):
            # Programs know the standing columns by their full headings, even where one repeats the test's name.
            title = f"{method.title} · {each.quantity.title}" if method.is_cited_by_request else each.title
            columns.append((title, partial(_result, each)))
    columns += [(each.title, partial(_property, each.key)) for each in known if not each.method_key]
    return [
        *columns,
        (_("Date of sampling"), as_printed("sampled_on", lambda sample: day_cell(sample.sampled_on))),
        (_("Sampling method"), as_printed("sampling_method", attrgetter("sampling_method"))),
        (_("Place of sampling"), as_printed("sampling_place", attrgetter("sampling_place"))),
        (_("Sampled by"), as_printed("sampler", attrgetter("sampler"))),
        (_("Condition on receipt"), as_printed("condition", attrgetter("condition"))),
        (_("Storage place"), attrgetter("storage_place")),
        (_("Custody"), lambda sample: custody.get(sample.custody)),
        (_("Left the laboratory"), lambda sample: day_cell(sample.left_on)),
        (_("Reason for rejection"), attrgetter("rejection_reason")),
        (_("Urgent"), lambda sample: yes if sample.is_urgent else None),
        (_("Time of sampling"), as_printed("sampled_time", lambda sample: days.show_time(sample.sampled_time))),
        *own_columns(Sample.own_level, attrgetter("own_fields"), of_items=True),
        *own_columns(TestRequest.own_level, attrgetter("request.own_fields"), of_items=True),
    ]


def _test(sample: Any, method_key: str) -> Summary | None:
    return next((test for test in sample.summaries if test.method_key == method_key), None)


def _state(method_key: str, labels: dict[str, str], sample: Sample) -> Cell:
    return labels[test.state] if (test := _test(sample, method_key)) else None


def _result(measure: Measure, sample: Sample) -> Cell:
    if (test := _test(sample, measure.method_key)) is None:
        return ""
    key = measure.quantity.key
    found = [each for each in test.reported if each.quantity == key]
    if len(found) == 1 and not found[0].at:
        return found[0].shown if found[0].qualifier or found[0].value is None else Decimal(found[0].text)
    return "; ".join(f"{test.method.label_of(measure.quantity.of, each.at)}: {each.shown}" for each in found)


def _property(field: str, sample: Any) -> Cell:
    value = sample.listed.get(field)
    return value and (str(value) if value.below_limit else value.value)
