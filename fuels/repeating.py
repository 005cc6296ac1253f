"""What a registration form starts with when it follows earlier samples.

Only what is named here is copied. Whatever belongs to one delivery (its label, reference, dates, condition, seal and
other own fields, properties and results) starts blank, so that no stale value is signed.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from django.db.models import Prefetch, QuerySet
from django.utils.translation import gettext as _

from fuels.forms.samples import MAX_SAMPLES
from fuels.models import Sample, Specification
from fuels.services import specifications
from lab.methods import METHODS
from lab.models import Item, Test, TestRequest

Initial = dict[str, Any]
_REPEATED = ("sampling_method", "sampling_place", "sampler")


@dataclass(frozen=True)
class Likeness:
    """The `initial` of each form on the page. `left_out` says what would repeat, but is no longer on offer."""

    source: Sample | TestRequest | None = None
    request: Initial = field(default_factory=dict)
    agreement: Initial = field(default_factory=dict)
    samples: list[Initial] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)

    @property
    def has_rare_choices(self) -> bool:
        return any(name == "heat_unit" or name.startswith("designation_") for name in self.request)


def like(source: Sample | TestRequest) -> Likeness:
    order = source.request if isinstance(source, Sample) else source
    rows = Sample.objects.filter(pk=source.pk) if isinstance(source, Sample) else Sample.objects.filter(request=order)
    samples = list(_with_tests(rows).order_by("pk")[: MAX_SAMPLES + 1])
    gone: list[Any] = []
    request = _request_like(order, gone)
    agreement = _agreement_like(order, samples, gone)
    initial = [_sample_like(sample, gone) for sample in samples[:MAX_SAMPLES]]
    left_out = [_("“%(name)s” is no longer in use.") % {"name": name} for name in dict.fromkeys(map(str, gone))]
    if len(samples) > MAX_SAMPLES:
        left_out.append(_("Only its first %(count)s samples are here.") % {"count": MAX_SAMPLES})
    return Likeness(source, request, agreement, initial, left_out)


def tests_of_siblings(order: TestRequest) -> dict[int, list[str]]:
    """By product's id, the tests of the request's last sample of it. The product of the very last comes first."""
    tested = Sample.objects.filter(request=order).exclude(status__in=[Item.Status.REJECTED, Item.Status.CANCELLED])
    last = dict(tested.order_by("pk").values_list("product", "pk"))
    samples = _with_tests(Sample.objects.filter(pk__in=last.values())).order_by("-pk")
    return {sample.product_id: _sample_like(sample, [])["tests"] for sample in samples if sample.product.is_active}


def _with_tests(samples: QuerySet[Sample]) -> QuerySet[Sample]:
    tests = Test.objects.only("item", "method_key", "state")
    return samples.select_related("product").prefetch_related(Prefetch("tests", tests))


def _request_like(order: TestRequest, gone: list[Any]) -> Initial:
    initial: Initial = {"language": order.language} | ({"heat_unit": order.heat_unit} if order.heat_unit else {})
    if not order.client.is_active:
        gone.append(order.client)
    elif order.contact and not order.contact.is_active:
        gone.append(order.contact)
        initial |= {"client": order.client_id, "contact": None}
    else:
        initial |= {"client": order.client_id, "contact": order.contact_id}
    for key, cited in order.designations.items():
        method = METHODS.get(key)
        if method and method.item_kind == "sample" and cited != method.designation_for(order.language):
            if cited in method.designations:
                initial[f"designation_{key}"] = cited
            else:
                gone.append(cited)
    return initial


def _agreement_like(order: TestRequest, samples: Sequence[Sample], gone: list[Any]) -> Initial:
    products = list(dict.fromkeys(sample.product for sample in samples))
    choice = specifications.present_choice(order, products)
    if choice["specification"] == specifications.NONE and not specifications.has_declined(order, products):
        return {**choice, "specification": specifications.USUAL}  # the lab has had a usual one only since then
    if not choice["specification"].isdecimal():
        return choice
    chosen = Specification.objects.get(pk=choice["specification"])
    if not chosen.is_active:
        gone.append(chosen)
        return {}
    only_ticked = chosen.orders_tests and order.agreements.filter(specification=chosen, orders_tests=False).exists()
    return {**choice, "only_ticked": only_ticked}


def _sample_like(sample: Sample, gone: list[Any]) -> Initial:
    # A rejected sample has only cancelled tests, and its replacement needs just those.
    tests = [test for test in sample.tests.all() if test.state in Test.LIVE] or sample.tests.all()
    methods = list({test.method_key: test.method for test in tests}.values())
    gone += [method.title for method in methods if not method.is_offered]
    gone += [] if sample.product.is_active else [sample.product]
    return {
        "product": sample.product_id,
        "tests": [method.key for method in methods if method.is_offered],
        **{name: getattr(sample, name) for name in _REPEATED},
    }
