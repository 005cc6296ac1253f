"""A late sample, and registering again like an earlier one."""

from datetime import timedelta

import pytest
from django.utils import timezone

from fuels.conformity.assessing import agreement_of
from fuels.models import Product, Sample, Specification
from fuels.services import custody, specifications
from fuels.services.samples import register_sample
from lab.models import Contact, Item, OwnField
from lab.services import clients, own_fields, planning, requests
from tests.fuels.pages import fields_of, send, text_of
from tests.steps import certified, new_sample

LIMITS = {"sulfur_pct": {"maximum": "0.5"}}


def product(name):
    return Product.objects.get(name=name)


def specification(supervisor, name, **values):
    return specifications.save_specification(supervisor, Specification(), {"name": name, "limits": LIMITS, **values})


def methods(sample):
    return set(sample.tests.values_list("method_key", flat=True))


def test_a_late_sample_joins_a_certified_request(analyst, supervisor, customer, as_user):
    first = new_sample(
        analyst, customer, language="es", description="Tank 1", received_at=timezone.now() - timedelta(3)
    )
    specifications.agree(analyst, first.request, specification(supervisor, "Contract"))
    certificate = certified(analyst, supervisor, first)
    browser, address = as_user(analyst), f"/requests/{first.request_id}/samples/new/"
    assert address in browser.get(first.request.get_absolute_url()).text
    page, start = browser.get(address), timezone.now()
    assert "Contract · Simple acceptance" in text_of(page)

    refused = send(
        browser, page, {"samples-0-received_at": "2100-01-01", "samples-0-received_at_is_right": "2100-01-01"}
    )
    assert "lies in the future" in text_of(refused) and Sample.objects.count() == 1
    done = send(browser, page, is_urgent="on")
    late = Sample.objects.exclude(pk=first.pk).get()
    assert f"Registered: {late.number}." in text_of(done) and "Worksheet" in text_of(done)
    assert (late.request, late.product, late.description, late.is_urgent) == (first.request, first.product, "", True)
    assert late.received_at >= start and late.status == Item.Status.OPEN and str(agreement_of(late)) == "Contract"
    assert "already saved" in text_of(send(browser, page, is_urgent="on")) and Sample.objects.count() == 2

    assert certified(analyst, supervisor, late).snapshot["language"] == "es"
    assert first.certificates.get(status="valid") == certificate


def test_it_is_offered_the_tests_and_urgency_of_its_siblings(analyst, customer, as_user):
    first = new_sample(analyst, customer, "heat-estimate", "bomb-heat")
    rejected = register_sample(analyst, first.request, {"product": product("Kerosene")}, ["vapour-pressure"])
    custody.reject(analyst, rejected, "Leaking.")
    planning.set_request_urgent(analyst, first.request)
    offered = fields_of(as_user(analyst).get(f"/requests/{first.request_id}/samples/new/"))
    assert offered["samples-0-product"] == [str(first.product_id)] and "is_urgent" in offered
    assert set(offered["samples-0-tests"]) == {"heat-estimate", "bomb-heat"}


@pytest.mark.parametrize(
    ("choice", "rule", "expected"), [("", "", "simple"), ("", "guard-band", "guard-band"), ("none", "", None)]
)
def test_another_product_takes_the_requests_choice(analyst, supervisor, customer, choice, rule, expected):
    specifications.state_uncertainties(supervisor, {"sulfur_pct": {"uncertainty": "0.01"}})
    for name in ("Diesel", "Kerosene"):
        specification(supervisor, name, product=product(name), is_usual=True)
    order = new_sample(analyst, customer).request
    specifications.choose(analyst, order, choice, rule)
    agreement = agreement_of(register_sample(analyst, order, {"product": product("Kerosene")}, ["heat-estimate"]))
    assert (agreement and agreement.rule) == expected


def test_a_specification_that_became_usual_later_was_not_declined(analyst, supervisor, customer, as_user):
    older = new_sample(analyst, customer)
    specification(supervisor, "Contract", client=customer, is_usual=True)
    declining = new_sample(analyst, customer)
    specifications.choose(analyst, declining.request, specifications.NONE)
    for sample, choice in ((older, ""), (declining, "none")):
        assert fields_of(as_user(analyst).get(f"/samples/new/?like_sample={sample.pk}"))["specification"] == [choice]
    assert agreement_of(register_sample(analyst, older.request, {"product": product("Kerosene")}, ["heat-estimate"]))


@pytest.fixture
def earlier(administrator, analyst, supervisor, customer):
    _usual, contact = (clients.save_contact(analyst, Contact(client=customer), {"name": name}) for name in "AB")
    asked = {"contact": contact, "reference": "PO 1", "due_on": timezone.localdate(), "heat_unit": "btu_lb"}
    order = requests.open_request(analyst, {"client": customer, "language": "es", **asked})
    once = {"description": "Tank 1", "condition": "Sealed", "sampled_on": timezone.localdate() - timedelta(2)}
    own_fields.save_field(administrator, OwnField(), {"name": "Seal", "key": "seal"})
    once["own_fields"] = {"seal": "A 100"}
    values = {"sampler": "Inspector", "sampling_place": "Jetty", "sampling_method": "ISO 3170", **once}
    first = register_sample(analyst, order, {"product": product("Diesel"), **values}, ["heat-estimate"])
    register_sample(analyst, order, {"product": product("Kerosene"), **values}, ["heat-estimate", "bomb-heat"])
    specifications.agree(analyst, order, specification(supervisor, "Contract"))
    planning.set_request_urgent(analyst, order)
    certified(analyst, supervisor, first)
    return first


def test_registering_again_repeats_the_order_and_nothing_of_the_delivery(analyst, earlier, as_user):
    browser, link = as_user(analyst), f"/samples/new/?like_request={earlier.request_id}"
    assert link in browser.get(earlier.request.get_absolute_url()).text
    browser.post(link, fields_of(browser.get(link)))
    diesel, kerosene = Sample.objects.exclude(request=earlier.request).order_by("pk")
    order = diesel.request
    assert (order.client, order.contact.name, order.language) == (earlier.request.client, "B", "es")
    assert (order.heat_unit, order.reference, order.due_on) == ("btu_lb", "", None)
    assert (methods(diesel), methods(kerosene)) == ({"heat-estimate"}, {"heat-estimate", "bomb-heat"})
    for sample in (diesel, kerosene):
        assert (sample.sampler, sample.sampling_place, sample.sampling_method) == ("Inspector", "Jetty", "ISO 3170")
        assert (sample.description, sample.condition, sample.sampled_on, sample.is_urgent) == ("", "", None, False)
        assert sample.received_at > earlier.received_at and str(agreement_of(sample)) == "Contract"
        assert earlier.own_fields == {"seal": "A 100"} and not sample.own_fields
        assert not sample.stated() and not any(test.results for test in sample.tests.all())


def test_like_one_sample_and_what_is_no_longer_offered_is_named(analyst, supervisor, earlier, as_user):
    browser, link = as_user(analyst), f"/samples/new/?like_sample={earlier.pk}"
    assert link in browser.get(earlier.get_absolute_url()).text
    send(browser, browser.get(link), is_urgent="on")
    again = Sample.objects.exclude(request=earlier.request).get()
    assert (again.product, again.is_urgent) == (earlier.product, True)

    specifications.save_specification(supervisor, Specification.objects.get(name="Contract"), {"is_active": False})
    clients.save_client(analyst, earlier.request.client, {"is_active": False})
    page = browser.get(link)
    assert "“Contract” is no longer in use" in text_of(page) and "“Test Refinery” is no longer" in text_of(page)
    assert fields_of(page)["client"] == [""]
    assert browser.get("/samples/new/?like_sample=999999").status_code == 404
