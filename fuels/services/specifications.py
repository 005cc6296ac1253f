"""Specifications, the lab's uncertainties, and fixing both for a request."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cache, partial
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from certificates import discrepancies
from certificates.models import Certificate
from fuels import measures
from fuels.conformity import limits, ordering, stamping
from fuels.conformity.judging import stated_for
from fuels.models import Agreement, Product, Sample, Specification, Uncertainties
from lab import history, wording
from lab.access import require
from lab.errors import Refused
from lab.methods import Json
from lab.models import Item, Role, Test, TestRequest, User
from lab.reading.inputs import number_from
from lab.services import batch, entry, records
from standards.conformity import Rule, two_figures
from standards.findings import Refusal

STATED_PARTS = ("uncertainty", "coverage_factor", "highest", "reproducibility")
USUAL_COVERAGE_FACTOR = "2"
# For `choose`, in place of a specification's id.
USUAL, NONE = "", "none"
# The method keys of each product's tests.
Planned = dict[Product, set[str]]

wording.register(
    {"cause.specification_changed": gettext_lazy("The request's client was changed, and with it the specification.")}
)


@transaction.atomic
def save_specification(
    user: User, specification: Specification, values: records.Values, version: int | None = None
) -> Specification:
    """`limits` are as `fuels.conformity.limits` describes. Requests that fixed it keep their copy."""
    require(user, Role.SUPERVISOR)
    if "limits" in values:
        values = {**values, "limits": limits.checked(values["limits"])}
    specification = records.save(user, specification, values, version)
    if not specification.limits:
        raise Refusal("limits", "conformity.no_limit")
    if specification.is_active:
        check_confirmed(specification)
    _check_rule(specification.rule)
    if specification.is_usual and specification.is_active:
        if not (specification.product_id or specification.client_id):
            raise Refused(_("Choose the product or client for which it is the usual one."), "is_usual")
        scope = {"product": specification.product, "client": specification.client}
        if other := _usual().filter(**scope).exclude(pk=specification.pk).first():
            raise Refused(_("“%(name)s” is already the usual one for them.") % {"name": other}, "is_usual")
    return specification


def check_confirmed(specification: Specification) -> None:
    """A starter specification judges nothing until a supervisor has checked it."""
    if specification.starter and not specification.checked_edition.strip():
        raise Refused(_("Check the limits against your copy of the standard, and name its edition."), "checked_edition")
    for limit in limits.read(specification.limits):
        if "unconfirmed" in limit.stored:
            message = _("Fill in the limit on %(quantity)s from your copy of the standard, or remove it.")
            raise Refused(message % {"quantity": limit.label}, f"{limit.key}.maximum")


@transaction.atomic
def state_uncertainties(user: User, stated: dict[str, Json], version: int | None = None) -> Uncertainties:
    """`stated` maps measure keys to their `STATED_PARTS`. `highest` is the result up to which the uncertainty holds."""
    require(user, Role.SUPERVISOR)
    checked = {}
    for key, given in stated.items():
        numbers = _numbers(key, given, measures.measures(), STATED_PARTS)
        for name, number in numbers.items():
            if number <= 0:
                raise Refused(_("This must be above zero."), f"{key}.{name}")
        texts = {"coverage_factor": USUAL_COVERAGE_FACTOR} | {name: f"{n:f}" for name, n in numbers.items()}
        if "uncertainty" not in texts:
            del texts["coverage_factor"]
            texts.pop("highest", None)
        if texts:
            checked[key] = _as_printed(texts)
    before = Uncertainties.current().stated
    saved = records.save(user, Uncertainties.current(), {"stated": checked}, version)
    if any(checked.get(key) != own for key, own in before.items()):
        discrepancies.compare(Certificate.objects.filter(item__kind="sample"))
    return saved


@transaction.atomic
def agree(
    user: User,
    request: TestRequest,
    specification: Specification | None,
    rule: str = "",
    planned: Planned | None = None,
    order_tests: bool = True,
) -> None:
    """Fix a specification for the request's samples of its product (for all, if it names none), or fix none.

    The tests that it calls for are ordered. It is refused once anything has been entered on their tests.
    A blank `rule` means the specification's own.
    `planned` is for a request whose samples are about to be registered.
    """
    require(user, Role.ANALYST)
    planned = planned or _registered(request)
    if specification:
        specification = Specification.objects.get(pk=specification.pk)
        planned = {product: keys for product, keys in planned.items() if specification.product_id in (None, product.pk)}
        if not (planned and specification.is_active and specification.client_id in (None, request.client_id)):
            message = _("“%(name)s” is not for this client or these products.") % {"name": specification}
            raise Refused(message, "specification")
    for product, method_keys in planned.items():
        _check_untested(request, product)
        _fix(user, request, product, specification, rule, method_keys, order_tests)


@transaction.atomic
def choose(
    user: User,
    request: TestRequest,
    choice: str,
    rule: str = "",
    planned: Planned | None = None,
    order_tests: bool = True,
) -> None:
    """As `agree`, for a specification's id, `NONE`, or `USUAL` for each product's usual one, which orders nothing."""
    require(user, Role.ANALYST)
    if choice != USUAL:
        agree(
            user, request, None if choice == NONE else Specification.objects.get(pk=choice), rule, planned, order_tests
        )
        return
    for product, method_keys in (planned or _registered(request)).items():
        _check_untested(request, product)
        _fix(user, request, product, usual_for(request.client_id, product.pk), rule, method_keys)


def fix_usual(user: User, sample: Sample, along_with: Iterable[Sample] = ()) -> None:
    """A request's first sample of a product brings in what the request chose for all products, or else the usual.

    A decision rule that the request chose in place of a specification's own holds for it too.
    """
    request, product = sample.request, sample.product
    for_all = request.agreements.filter(specification__product=None, specification__is_usual=False).first()
    specification = for_all.specification if for_all else usual_for(request.client_id, product.pk)
    if specification is None or request.agreements.filter(product=product).exists():
        return
    others = Sample.objects.filter(request=request).exclude(pk__in=[s.pk for s in (sample, *along_with)])
    earlier = list(Product.objects.filter(pk__in=others.values("product")))
    if product in earlier:
        return
    if along_with and has_declined(request, earlier):
        return
    rule = for_all.rule if for_all else present_choice(request, earlier)["rule"]
    orders = bool(for_all and for_all.orders_tests)
    present = _registered(request)[product] if orders else ()
    _fix(user, request, product, specification, rule, present, orders)


def has_declined(request: TestRequest, products: Sequence[Product]) -> bool:
    """Whether it has no specification although one was already the usual one for some of these, its products."""
    if not products or request.agreements.exclude(specification=None).exists():
        return False
    scope = {"at__gt": request.created_at, "changes__has_any_keys": ["is_usual", "is_active", "product", "client"]}
    usual = filter(None, (usual_for(request.client_id, product.pk) for product in products))
    return any(not history.of(each).filter(**scope).exists() for each in usual)


def client_changed(record: TestRequest, user: User, changes: Json, **_others: Any) -> None:
    """One client's contract must not judge another's samples."""
    if "client_id" not in changes:
        return
    # Also for products that the request no longer has, as a correction can bring one back.
    agreed = {each.product: each.specification for each in record.agreements.select_related("product", "specification")}
    for product, old in (dict.fromkeys(products_of(record)) | agreed).items():
        usual = usual_for(record.client_id, product.pk)
        if old != usual and any(each and each.client_id for each in (old, usual)):
            _fix(user, record, product, usual, "", ())
            tests = Test.objects.filter(item__request=record, item__sample__product=product)
            entry.basis_changed(user, tests, "cause.specification_changed", always=True)


def present_choice(request: TestRequest, products: Iterable[Product] | None = None) -> dict[str, str]:
    """The `specification` and `rule` that `choose` would need to leave a request as it is, as far as one pair can."""
    agreed = {each.product_id: each for each in request.agreements.select_related("specification")}
    choice = {"specification": USUAL, "rule": ""}
    for product in products_of(request) if products is None else products:
        specification = agreed[product.pk].specification if product.pk in agreed else None
        if specification != usual_for(request.client_id, product.pk):
            choice["specification"] = str(specification.pk) if specification else NONE
        if specification and agreed[product.pk].rule != specification.rule:
            choice["rule"] = agreed[product.pk].rule
    return choice


def usual_for(client_id: int | None, product_id: int) -> Specification | None:
    """The one for both client and product, or else the client's, or else the product's."""
    fitting = _usual().filter(Q(client=client_id) | Q(client=None), Q(product=product_id) | Q(product=None))
    return fitting.order_by(F("client").asc(nulls_last=True), F("product").asc(nulls_last=True)).first()


def products_of(request: TestRequest) -> list[Product]:
    return list(Product.objects.filter(pk__in=Sample.objects.filter(request=request).values("product")))


def testing_has_begun(request: TestRequest, product: Product) -> bool:
    return Test.objects.filter(item__request=request, item__sample__product=product).exclude(editor_ids=[]).exists()


def _usual() -> QuerySet[Specification]:
    return Specification.objects.filter(is_usual=True, is_active=True)


def _check_untested(request: TestRequest, product: Product) -> None:
    # Entering a test takes its item's lock too.
    list(Item.objects.select_for_update(no_key=True).filter(request=request).order_by("pk").values_list("pk"))
    if testing_has_begun(request, product):
        message = _("Testing of %(product)s has begun, so its specification and decision rule can no longer change.")
        raise Refused(message % {"product": product})


def _registered(request: TestRequest) -> Planned:
    tests = Test.objects.filter(item__request=request, state__in=Test.LIVE).order_by()
    pairs = set(tests.values_list("item__sample__product", "method_key").distinct())
    return {product: {key for pk, key in pairs if pk == product.pk} for product in products_of(request)}


def _fix(
    user: User,
    request: TestRequest,
    product: Product,
    specification: Specification | None,
    rule: str,
    method_keys: Iterable[str],
    order_tests: bool = False,
) -> None:
    old = request.agreements.filter(product=product).first()
    new = Agreement(pk=old.pk if old else None, request=request, product=product, specification=specification)
    if specification:
        new.rule, new.orders_tests = rule or specification.rule, order_tests and specification.orders_tests
        copy_into(new, specification)
        _check_rule(new.rule)
        present = set(method_keys)
        check_margins(new, [*present, *(ordering.lacking(new.limits, present) if new.orders_tests else ())])
    elif old is None:
        return
    new.save()
    if changes := history.difference(described(old), described(new)):
        history.log(user, "agreed", request, changes, reason=product.name)
    samples = Sample.objects.filter(request=request, product=product)
    if new.orders_tests:
        _order_tests(user, new, samples.filter(status__in=Item.UNFINISHED))
    stamping.restamp(list(samples.values_list("pk", flat=True)), [new])


def copy_into(agreement: Agreement, specification: Specification) -> None:
    """The specification's names and limits as they stand, with the uncertainties that bear on them."""
    agreement.limits, agreement.edition = specification.limits, specification.version
    edition = f" ({specification.checked_edition})" if specification.checked_edition else ""
    agreement.names = {
        code: (specification.translations.get(code, {}).get("name") or specification.name) + edition
        for code, _name in settings.LANGUAGES
    }
    agreement.names |= {"edition": specification.checked_edition} if edition else {}
    limited = {field for limit in limits.read(agreement.limits) for field in limit.terms}
    stated = Uncertainties.current().stated
    agreement.uncertainties = {key: _as_printed(stated[key]) for key in stated if key.rpartition(".")[2] in limited}


def _as_printed(stated: Json) -> Json:
    """U is rounded before it is used, so that a reader can check a verdict from the certificate."""
    if "uncertainty" not in stated:
        return stated
    return stated | {"uncertainty": f"{two_figures(Decimal(stated['uncertainty'])):f}"}


def _order_tests(user: User, agreement: Agreement, samples: QuerySet[Sample]) -> None:
    """The caller has locked the samples."""
    present = defaultdict(set)
    for item_id, key in Test.objects.filter(item__in=samples, state__in=Test.LIVE).values_list("item", "method_key"):
        present[item_id].add(key)
    lacking = cache(partial(ordering.lacking, agreement.limits))
    tests = [
        test
        for sample in samples.select_related("product", "request").prefetch_related("properties").order_by("pk")
        for test in batch.new_tests(sample, lacking(frozenset(present[sample.pk])))
    ]
    if tests:
        with batch.begin(user) as steps:
            steps.add(tests)


def described(agreement: Agreement | None) -> Json:
    if agreement is None or agreement.specification_id is None:
        return {}
    own = {name: getattr(agreement, name) for name in ("edition", "rule")}
    return {
        "specification": agreement.names["en"],
        **own,
        "limits": agreement.limits,
        "stated": agreement.uncertainties,
    }


def _check_rule(rule: str) -> None:
    if rule not in list(Rule):
        raise Refusal("rule", "input.not_a_choice", text=rule[:40], choices=", ".join(Rule))


def check_margins(agreement: Agreement, method_keys: Iterable[str]) -> None:
    """Better to say now than on the certificate that a verdict cannot be given."""
    if agreement.rule == Rule.SIMPLE:
        return
    needed = "uncertainty" if agreement.rule == Rule.GUARD_BAND else "reproducibility"
    known, method_keys = measures.quantities(), list(method_keys)
    fields = [field for limit in limits.read(agreement.limits, known) if limit.is_numeric for field in limit.terms]
    for quantity in (known[field] for field in fields if field in known):
        for method_key in [key for key in method_keys if key in quantity.givers] or method_keys:
            measure = measures.measure_on(method_key, quantity)
            if measure is None or (needed == "reproducibility" and measure.has_own_reproducibility):
                continue
            if needed not in stated_for(agreement, method_key, quantity):
                message = _(
                    "The rule “%(rule)s” needs a figure for “%(measure)s”. A supervisor states it under "
                    "Specifications, Uncertainties."
                )
                raise Refused(message % {"rule": agreement.get_rule_display(), "measure": measure.title}, "rule")


def _numbers(key: str, given: Json, known: Iterable[str], names: tuple[str, ...]) -> dict[str, Decimal]:
    if key not in known:
        raise Refusal(key, "input.not_a_choice", text=key[:40], choices=", ".join(known))
    return {name: number_from(given[name], f"{key}.{name}") for name in names if given.get(name) not in (None, "")}
