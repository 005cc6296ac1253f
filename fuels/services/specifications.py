"""Specifications, the lab's uncertainties, and fixing both for a request."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from fuels import measures
from fuels.models import Agreement, Product, Sample, Specification, Uncertainties
from lab import history, wording
from lab.access import require
from lab.errors import Refused
from lab.methods import Json
from lab.models import Item, Role, Test, TestRequest, User
from lab.reading.inputs import number_from
from lab.services import entry, records
from standards.conformity import Rule
from standards.findings import Refusal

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
    """`limits` maps quantity keys to their `minimum` and `maximum`. Requests that fixed it keep their copy."""
    require(user, Role.SUPERVISOR)
    if "limits" in values:
        values = {**values, "limits": _checked_limits(values["limits"])}
    specification = records.save(user, specification, values, version)
    if not specification.limits:
        raise Refusal("limits", "conformity.no_limit")
    _check_rule(specification.rule)
    if specification.is_usual and specification.is_active:
        if not (specification.product_id or specification.client_id):
            raise Refused(_("Choose the product or client for which it is the usual one."), "is_usual")
        scope = {"product": specification.product, "client": specification.client}
        if other := _usual().filter(**scope).exclude(pk=specification.pk).first():
            raise Refused(_("“%(name)s” is already the usual one for them.") % {"name": other}, "is_usual")
    return specification


@transaction.atomic
def state_uncertainties(user: User, stated: dict[str, Json], version: int | None = None) -> Uncertainties:
    """`stated` maps measure keys to their `uncertainty`, `coverage_factor` and `reproducibility`."""
    require(user, Role.SUPERVISOR)
    checked = {}
    for key, given in stated.items():
        numbers = _numbers(key, given, measures.measures(), ("uncertainty", "coverage_factor", "reproducibility"))
        for name, number in numbers.items():
            if number <= 0:
                raise Refused(_("This must be above zero."), f"{key}.{name}")
        texts = {"coverage_factor": USUAL_COVERAGE_FACTOR} | {name: f"{n:f}" for name, n in numbers.items()}
        if "uncertainty" not in texts:
            del texts["coverage_factor"]
        if texts:
            checked[key] = texts
    return records.save(user, Uncertainties.current(), {"stated": checked}, version)


@transaction.atomic
def agree(
    user: User,
    request: TestRequest,
    specification: Specification | None,
    rule: str = "",
    planned: Planned | None = None,
) -> None:
    """Fix a specification for the request's samples of its product (for all, if it names none), or fix none.

    It is refused once anything has been entered on their tests. A blank `rule` means the specification's own.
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
        _fix(user, request, product, specification, rule, method_keys)


@transaction.atomic
def choose(user: User, request: TestRequest, choice: str, rule: str = "", planned: Planned | None = None) -> None:
    """As `agree`, for a specification's id, `NONE`, or `USUAL` for each product's usual one."""
    require(user, Role.ANALYST)
    if choice != USUAL:
        agree(user, request, None if choice == NONE else Specification.objects.get(pk=choice), rule, planned)
        return
    for product, method_keys in (planned or _registered(request)).items():
        _check_untested(request, product)
        _fix(user, request, product, usual_for(request.client_id, product.pk), rule, method_keys)


def fix_usual(user: User, sample: Sample, along_with: Iterable[Sample] = ()) -> None:
    """A request's first sample of a product brings in what the request chose for all products, or else the usual."""
    request, product = sample.request, sample.product
    for_all = request.agreements.filter(specification__product=None, specification__is_usual=False).first()
    specification = for_all.specification if for_all else usual_for(request.client_id, product.pk)
    others = Sample.objects.filter(request=request, product=product).exclude(
        pk__in=[s.pk for s in (sample, *along_with)]
    )
    if specification and not others.exists() and not request.agreements.filter(product=product).exists():
        _fix(user, request, product, specification, for_all.rule if for_all else "", ())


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


def present_choice(request: TestRequest) -> dict[str, str]:
    """The `specification` and `rule` that `choose` would need to leave a request as it is, as far as one pair can."""
    agreed = {each.product_id: each for each in request.agreements.select_related("specification")}
    choice = {"specification": USUAL, "rule": ""}
    for product in products_of(request):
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
) -> None:
    old = request.agreements.filter(product=product).first()
    new = Agreement(pk=old.pk if old else None, request=request, product=product, specification=specification)
    if specification:
        new.rule, new.limits, new.edition = rule or specification.rule, specification.limits, specification.version
        new.names = {
            code: specification.translations.get(code, {}).get("name") or specification.name
            for code, _name in settings.LANGUAGES
        }
        stated = Uncertainties.current().stated
        new.uncertainties = {key: stated[key] for key in stated if key.rpartition(".")[2] in new.limits}
        _check_rule(new.rule)
        _check_margins(new, method_keys)
    elif old is None:
        return
    new.save()
    if changes := history.difference(_described(old), _described(new)):
        history.log(user, "agreed", request, changes, reason=product.name)


def _described(agreement: Agreement | None) -> Json:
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


def _check_margins(agreement: Agreement, method_keys: Iterable[str]) -> None:
    """Better to say now than on the certificate that a verdict cannot be given."""
    if agreement.rule == Rule.SIMPLE:
        return
    needed = "uncertainty" if agreement.rule == Rule.GUARD_BAND else "reproducibility"
    for method_key in method_keys:
        for key in agreement.limits:
            measure = measures.measure_on(method_key, measures.quantities()[key])
            if measure is None or (needed == "reproducibility" and measure.has_own_reproducibility):
                continue
            if needed not in agreement.uncertainties.get(measure.key, {}):
                message = _(
                    "The rule “%(rule)s” needs a figure for “%(measure)s”. A supervisor states it under "
                    "Specifications, Uncertainties."
                )
                raise Refused(message % {"rule": agreement.get_rule_display(), "measure": measure.title}, "rule")


def _checked_limits(limits: dict[str, Json]) -> dict[str, Json]:
    checked = {}
    for key, given in limits.items():
        ends = _numbers(key, given, measures.quantities(), ("minimum", "maximum"))
        if len(ends) == 2 and ends["minimum"] > ends["maximum"]:
            raise Refusal(f"{key}.maximum", "conformity.limits_crossed")
        if ends:
            checked[key] = {name: f"{number:f}" for name, number in ends.items()}
    return checked


def _numbers(key: str, given: Json, known: Iterable[str], names: tuple[str, ...]) -> dict[str, Decimal]:
    if key not in known:
        raise Refusal(key, "input.not_a_choice", text=key[:40], choices=", ".join(known))
    return {name: number_from(given[name], f"{key}.{name}") for name in names if given.get(name) not in (None, "")}
