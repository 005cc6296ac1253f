from collections.abc import Iterable, Sequence

from django.db import transaction
from django.utils.translation import gettext as _

from fuels.models import Product, Sample
from fuels.services.batch import NewSample, RowRefused, check_sample_dates, register_samples
from fuels.services.batch import check_dates as check_dates
from fuels.services.specifications import fix_usual
from lab import own_fields
from lab.access import require
from lab.errors import Refused
from lab.methods import methods_for
from lab.models import Item, Lab, Role, Test, TestRequest, User
from lab.services import entry, items, records


def register_sample(user: User, request: TestRequest, values: records.Values, method_keys: Sequence[str]) -> Sample:
    """`register_samples` for one. `values` holds the product and any other fields of `Sample`."""
    try:
        return register_samples(user, [NewSample(request, values, method_keys)])[0]
    except RowRefused as refused:
        raise refused.cause from None


@transaction.atomic
def change_sample(user: User, sample: Sample, values: records.Values, version: int | None = None) -> Sample:
    """Of `own_fields`, those that are not named stay as they are."""
    require(user, Role.ANALYST)
    lab = Lab.current()
    items.lock(sample)
    product_id, present = Sample.objects.values_list("product", "own_fields").get(pk=sample.pk)
    if "own_fields" in values:
        values = {**values, "own_fields": own_fields.merged(Sample.own_level, values["own_fields"], present)}
    sample = items.change_item(user, sample, values, version)
    if sample.product_id != product_id:
        fix_usual(user, sample)
        # Even within one class, as the product decides the specification.
        _product_changed(user, sample.tests.all(), always=True)
    with lab.localised():
        check_sample_dates(sample)
        tests = sample.tests.filter(state__in=Test.LIVE)
        if any(day < sample.testable_from for test in tests for day in test.method.days_of(test)):
            raise Refused(_("The date of test lies before the date of receipt."), "received_at")
        if sample.gone_on and sample.gone_on < sample.testable_from:
            raise Refused(_("The sample left the laboratory before this date."), "received_at")
    return sample


@transaction.atomic
def save_product(user: User, product: Product, values: records.Values, version: int | None = None) -> Product:
    require(user, Role.SUPERVISOR)
    before = Product.objects.filter(pk=product.pk).first()
    product = records.save(user, product, values, version)
    if not set(product.usual_tests) <= {method.key for method in methods_for("sample")}:
        raise Refused(_("Choose among the listed tests."), "usual_tests")
    its_items = Item.objects.filter(sample__product=product)
    if before and before.names() != product.names():
        items.details_changed(its_items)
    if before and before.product_class != product.product_class:
        _product_changed(user, Test.objects.filter(item__in=its_items, state__in=Test.LIVE))
    return product


def _product_changed(user: User, tests: Iterable[Test], *, always: bool = False) -> None:
    entry.basis_changed(user, tests, "cause.product_changed", always=always, edits=True)
