"""The list of samples as a spreadsheet, with their properties and results."""

from functools import cache
from operator import attrgetter
from types import SimpleNamespace
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from certificates import discrepancies
from certificates.models import Certificate
from fuels import exported_results
from fuels.conformity.wording import VERDICTS
from fuels.filters import SampleFilter
from fuels.models import Product, Sample
from lab import days
from lab.exports import listings
from lab.exports.listings import Columns, as_printed, day_cell, own_columns
from lab.models import Item, TestRequest


def register() -> None:
    listings.register("samples", listings.Listing("fuels:samples", SampleFilter, _rows, _columns, _complete))


def _rows() -> QuerySet[Any]:
    """Plain values, as making models would take longer than all the rest."""
    unused = ("search_text", "created_at")
    return Sample.objects.order_by("-pk").values(
        "pk", *(f.attname for f in Sample._meta.fields if f.name not in unused)
    )


def _complete(samples: list[Any]) -> None:
    samples[:] = (SimpleNamespace(**values, certificates=[]) for values in samples)
    by_id, products = {sample.pk: sample for sample in samples}, Product.objects.in_bulk()
    requests = TestRequest.objects.select_related("client").in_bulk({sample.request_id for sample in samples})
    for sample in samples:
        sample.request, sample.product = requests[sample.request_id], products[sample.product_id]
    # Asked for the valid ones, the database may read all of the lab's.
    for item_id, number, status in Certificate.objects.filter(item__in=by_id).values_list("item", "number", "status"):
        if status == Certificate.Status.VALID:
            by_id[item_id].certificates.append(number)
    discrepancies.attach(samples)
    exported_results.fetch(samples)


def _columns() -> Columns:
    # Translating a choice for every row would take longer than the rest of the export.
    status, custody = (
        {value: str(label) for value, label in choices.choices} for choices in (Item.Status, Sample.Custody)
    )
    verdict, product, yes = cache(lambda key: str(VERDICTS[key])), cache(str), _("Yes")
    results = exported_results.ResultColumns()
    return [
        (_("Sample number"), attrgetter("number")),
        (_("Sample"), as_printed("description", attrgetter("description"))),
        (_("Product"), as_printed("product", lambda sample: product(sample.product))),
        (_("Client"), as_printed("client", attrgetter("request.client.name"))),
        (_("Test request"), attrgetter("request.number")),
        (_("Client's reference"), as_printed("reference", attrgetter("request.reference"))),
        (_("Received"), as_printed("received_at", lambda sample: day_cell(sample.received_at))),
        (_("Due date"), lambda sample: day_cell(sample.request.due_on)),
        (_("Status"), lambda sample: status[sample.status]),
        (_("Certificate"), lambda sample: ", ".join(sample.certificates)),
        (_("Verdict"), lambda sample: verdict(sample.verdict) if sample.verdict else None),
        (results.titles, results.cells),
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
