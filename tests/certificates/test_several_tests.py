"""What a revision and the verification page say of a certificate with several catalogue tests."""

from copy import deepcopy

import pytest
from django.test import Client

from certificates import services
from fuels.catalogue import services as catalogue_services
from fuels.catalogue.loading import catalogue
from fuels.models import Product, Specification
from fuels.services import corrections, specifications
from lab.reading.text import without_marks
from lab.services import entry, requests, review
from tests.fuels.pages import send
from tests.steps import PASSWORD, approved, new_sample

LIMITS = {"flash_point_c": {"minimum": "55"}, "cfpp_c": {"maximum": "0"}}


@pytest.fixture
def specification(supervisor):
    values = {"name": "Road", "limits": LIMITS, "rule": "simple", "is_usual": True}
    product = Product.objects.get(name="Diesel")
    return specifications.save_specification(supervisor, Specification(), values | {"product": product})


@pytest.fixture
def sample(analyst, supervisor, customer, specification):
    """Its flash point is approved, and its plugging point is in review."""
    sample = new_sample(analyst, customer, "flash-point", "cfpp")
    for key, value in (("flash-point", "60"), ("cfpp", "-3")):
        entry.submit(analyst, entry.enter(analyst, sample.tests.get(method_key=key), {"value": value}))
    approved(supervisor, sample.tests.get(method_key="flash-point"))
    return sample


def changes(sample):
    lines = services.latest(sample).snapshot["issue"]["changes"]
    return [tuple(without_marks(line[part]) for part in ("label", "old", "new")) for line in lines]


def test_a_correction_names_its_test_and_nothing_that_stayed(sample, analyst, supervisor, as_user):
    test, browser = approved(supervisor, sample.tests.get(method_key="cfpp")), as_user(analyst)
    retest = review.withdraw(supervisor, test, "A remark was left out")
    send(browser, browser.get(f"/tests/{retest.pk}/entry/"), remarks="Cooled twice")
    approved(supervisor, entry.submit(analyst, retest))
    assert changes(sample) == [("Cold filter plugging point · Remarks", "", "Cooled twice")]


@pytest.mark.parametrize(
    ("language", "line"),
    [
        ("en", ("Flash point · Limit", "at least 55", "at least 58")),
        ("es", ("Punto de inflamación · Límite", "at least 55", "mín. 58")),
    ],
)
def test_a_corrected_limit_is_named_though_the_verdict_stays(
    sample, specification, analyst, supervisor, language, line
):
    services.issue(supervisor, sample, PASSWORD)
    limits = LIMITS | {"flash_point_c": {"minimum": "58"}}
    corrections.apply(
        supervisor, specifications.save_specification(supervisor, specification, {"limits": limits}), "Typo"
    )
    requests.change_request(analyst, sample.request, {"language": language})
    services.issue(supervisor, sample, PASSWORD, "The limit was mistyped")
    named, limit = changes(sample)[language != "en" :]
    assert (named[1:], limit) == (("Road · 1", "Road · 2"), line)


def test_a_renamed_test_is_named(sample, supervisor):
    services.issue(supervisor, sample, PASSWORD)
    definition = deepcopy(catalogue()["flash-point"].edition.written)
    definition["names"]["en"] = "Closed-cup flash point"
    catalogue_services.put_tests(supervisor, {"flash-point": definition})
    services.issue(supervisor, sample, PASSWORD, "Asked for")
    assert changes(sample) == [("Test", "Flash point", "Closed-cup flash point")]


def test_the_verification_page_says_what_a_partial_certificate_lacks(sample, supervisor):
    partial = services.issue(supervisor, sample, PASSWORD)
    assert "Still to be reported: Cold filter plugging point" in Client().get(f"/verify/{partial.code}/").text
    approved(supervisor, sample.tests.get(method_key="cfpp"))
    assert "Still to be reported" not in Client().get(f"/verify/{services.latest(sample).code}/").text
