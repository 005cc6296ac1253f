import json
from pathlib import Path

import pytest

import standards
from certificates import services as certificates
from fuels.conformity.assessing import assess
from fuels.models import Agreement, Product, Specification
from fuels.services import samples, specifications
from lab.errors import Refused
from lab.models import Client, Lab, Test
from lab.services import clients, entry, requests
from tests.fuels.pages import fields_of, send, text_of
from tests.steps import approved, certified, new_sample, pages_of, pdf_of, submitted

NET = {"net_mj_kg": {"minimum": "42.80"}}


@pytest.fixture
def specify(supervisor):
    def save(limits=NET, rule="simple", name="Contract", **values):
        values = {"product": Product.objects.get(name="Diesel"), "is_usual": True, **values}
        return specifications.save_specification(
            supervisor, Specification(), {"name": name, "limits": limits, "rule": rule, **values}
        )

    specifications.state_uncertainties(supervisor, {"heat-estimate.net_mj_kg": {"uncertainty": "0.10"}})
    return save


# The diesel's net heat is 42.77682, reported as 42.78.
@pytest.mark.parametrize(
    ("rule", "minimum", "verdict"),
    [
        ("simple", "42.78", "pass"),
        ("simple", "42.79", "fail"),
        ("guard-band", "42.63", "pass"),
        ("guard-band", "42.73", "conditional-pass"),
        ("guard-band", "42.83", "conditional-fail"),
        ("guard-band", "42.93", "fail"),
        ("iso-4259", "42.69", "pass"),
        ("iso-4259", "42.70", "conditional-pass"),
        ("iso-4259", "42.87", "fail"),
    ],
)
def test_the_rounded_result_is_judged_by_the_rule(specify, analyst, customer, rule, minimum, verdict):
    specify({"net_mj_kg": {"minimum": minimum}}, rule)
    assert assess(submitted(analyst, new_sample(analyst, customer))).verdict == verdict


def test_review_and_certificate_show_verdict_limit_uncertainty_and_rule(
    specify, analyst, supervisor, customer, as_user
):
    specify(rule="guard-band")
    sample = new_sample(analyst, customer)
    test = submitted(analyst, sample)
    review = text_of(as_user(supervisor).get("/review/"))
    approved(supervisor, test)
    (certificate,) = pages_of(pdf_of(sample.certificates.get()))
    for text in (review, certificate):
        assert all(part in text for part in ("Conditional fail", "42.80", "U = 0.10 (k = 2)", "Guard band"))


def test_later_changes_alter_neither_a_certificate_nor_a_request_in_progress(specify, analyst, supervisor, customer):
    contract = specify(rule="guard-band")
    issued, waiting = new_sample(analyst, customer), new_sample(analyst, customer)
    certified(analyst, supervisor, issued)
    specifications.save_specification(supervisor, contract, {"name": "New", "limits": {"net_mj_kg": {"minimum": "40"}}})
    specifications.state_uncertainties(supervisor, {"heat-estimate.net_mj_kg": {"uncertainty": "0.01"}})
    assert certificates.propose(issued, Lab.current()).changes == []
    assert assess(submitted(analyst, waiting)).verdict == "conditional-fail"
    assert assess(submitted(analyst, new_sample(analyst, customer))).verdict == "pass"


def test_the_choice_is_closed_once_anything_is_entered(specify, analyst, customer, as_user):
    specify()
    sample, browser = new_sample(analyst, customer), as_user(analyst)
    page = browser.get(f"/requests/{sample.request_id}/specification/")
    send(browser, page, rule="iso-4259")
    assert Agreement.objects.get().rule == "iso-4259"
    entry.enter(analyst, sample.tests.get(), {"density_kg_m3": "845.3"})
    entry.enter(analyst, sample.tests.get(), {"density_kg_m3": None})
    assert "has begun" in text_of(send(browser, page, specification="none"))
    assert Agreement.objects.get().rule == "iso-4259"


def test_the_closest_usual_specification_applies(specify, analyst, customer):
    specify(name="For the product")
    specify(name="For the client", product=None, client=customer)
    specify(name="For both", client=customer)
    samples = [new_sample(analyst, customer, product=name) for name in ("Diesel", "Kerosene")]
    assert [str(sample.request.agreements.get()) for sample in samples] == ["For both", "For the client"]
    with pytest.raises(Refused, match="already the usual"):
        specify(name="A rival")


def test_a_rule_without_its_figure_is_refused_or_left_undecided(specify, analyst, customer):
    contract = specify({"gross_mj_kg": {"minimum": "40"}}, "guard-band")
    sample = new_sample(analyst, customer)
    with pytest.raises(Refused, match="needs a figure"):
        specifications.agree(analyst, sample.request, contract)
    (line,) = assess(submitted(analyst, sample)).lines
    assert (line.verdict, line.cause) == ("undecided", "conformity.needs_uncertainty")


def test_properties_are_judged_in_the_unit_of_the_limit(specify, analyst, customer):
    specify({"sulfur_mg_kg": {"maximum": "499"}, "ash_pct": {"maximum": "0.01"}, "water_vol_pct": {"maximum": "1"}})
    lines = assess(submitted(analyst, new_sample(analyst, customer), ash_pct="<0.005")).lines
    assert [(line.value, line.verdict) for line in lines] == [("500", "fail"), ("", "undecided"), ("<0.005", "pass")]


def test_a_limit_on_vapour_pressure_is_judged_in_kpa_at_every_temperature(specify, analyst, customer):
    cases = json.loads((Path(standards.__file__).parent / "cases" / "vapour-pressure.json").read_text())
    given = next(case["input"] for case in cases if "expected" in case)
    specify({"pressure_kpa": {"maximum": "1"}}, "iso-4259")
    sample = new_sample(analyst, customer, "vapour-pressure")
    test = entry.enter(analyst, sample.tests.get(), given)
    lines = assess(test).lines
    assert [line.value for line in lines] == [pressure["reported"]["kpa"] for pressure in test.results["pressures"]]
    assert {line.verdict for line in lines} == {"fail"}


def test_limits_and_uncertainties_are_typed_on_their_pages(supervisor, as_user):
    browser = as_user(supervisor)
    typed = {"name": "Contract", "is_usual": None, "net_mj_kg.minimum": "۴۲/۸۰", "net_mj_kg.maximum": "41"}
    page = send(browser, browser.get("/specifications/new/"), typed)
    assert "maximum lies below" in text_of(page)
    send(browser, page, {"net_mj_kg.maximum": ""})
    assert Specification.objects.get(name="Contract").limits == NET
    send(browser, browser.get("/specifications/uncertainties/"), {"sulfur_pct.uncertainty": "0,0030"})
    stored = fields_of(browser.get("/specifications/uncertainties/"))
    assert (stored["sulfur_pct.uncertainty"], stored["sulfur_pct.coverage_factor"]) == (["0.0030"], ["2"])


def test_a_request_moved_to_another_client_is_judged_by_that_clients_contract(specify, analyst, customer):
    other = clients.save_client(analyst, Client(), {"name": customer.name, "address": "Elsewhere"})
    specify({"net_mj_kg": {"minimum": "42.00"}}, client=customer)
    specify({"net_mj_kg": {"minimum": "43.00"}}, name="Other", client=other)
    sample = new_sample(analyst, customer)
    assert assess(submitted(analyst, sample)).verdict == "pass"
    requests.change_request(analyst, sample.request, {"client": other})
    test = Test.objects.get()
    assert (test.state, assess(test).verdict) == ("open", "fail")


def test_a_product_of_the_same_class_cannot_turn_an_approved_verdict_unseen(specify, analyst, supervisor, customer):
    specify()
    sample = new_sample(analyst, customer)
    certified(analyst, supervisor, sample)
    winter = samples.save_product(supervisor, Product(), {"name": "Winter diesel", "product_class": "diesel"})
    samples.change_sample(analyst, sample, {"product": winter})
    assert sample.tests.get().changed_basis == "cause.product_changed"


def test_a_choice_for_any_product_outlasts_a_corrected_product_and_a_new_rule(specify, analyst, customer, as_user):
    specify(name="Usual")
    contract = specify(product=None, is_usual=False)
    sample, browser = new_sample(analyst, customer, product="Kerosene"), as_user(analyst)
    specifications.agree(analyst, sample.request, contract, "iso-4259")
    samples.change_sample(analyst, sample, {"product": Product.objects.get(name="Diesel")})
    of_diesel = Agreement.objects.filter(product__name="Diesel").values_list("specification", "rule")
    assert of_diesel.get() == (contract.pk, "iso-4259")
    send(browser, browser.get(f"/requests/{sample.request_id}/specification/"), rule="simple")
    assert of_diesel.get() == (contract.pk, "simple")


def test_the_first_clients_contract_does_not_linger_on_a_product_that_has_left(specify, analyst, customer):
    specify(client=customer)
    sample = new_sample(analyst, customer)
    samples.change_sample(analyst, sample, {"product": Product.objects.get(name="Kerosene")})
    requests.change_request(analyst, sample.request, {"client": clients.save_client(analyst, Client(), {"name": "B"})})
    samples.change_sample(analyst, sample, {"product": Product.objects.get(name="Diesel")})
    assert assess(submitted(analyst, sample)) is None
