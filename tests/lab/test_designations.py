"""A method moves on to a new edition of its standard, and requests made before go on."""

import pytest
from django.urls import reverse

from lab.errors import Refused
from lab.methods import METHODS
from lab.services import requests
from tests import steps
from tests.operations.html_forms import Forms

OLD, NEW = "INSO 19541:2015", "INSO 19541:2030"


@pytest.fixture
def sample(analyst, customer, monkeypatch):
    earlier = steps.new_sample(analyst, customer, language="fa")
    monkeypatch.setattr(METHODS["heat-estimate"], "designations", ("ASTM D4868", NEW))
    monkeypatch.setattr(METHODS["heat-estimate"], "usual_designations", {"fa": NEW})
    monkeypatch.delitem(METHODS, "vapour-pressure")
    return earlier


def test_an_earlier_request_is_corrected_on_its_page_and_keeps_what_it_cites(sample, analyst, supervisor, as_user):
    browser, address = as_user(analyst), reverse("lab:request_edit", args=[sample.request_id])
    form = next(form for form in Forms(browser.get(address).text).found if "reference" in form)
    assert browser.post(address, form | {"reference": "PO 7"}).status_code == 302
    sample.request.refresh_from_db()
    assert sample.request.reference == "PO 7"
    assert steps.certified(analyst, supervisor, sample).snapshot["sections"][0]["designation"] == OLD


def test_the_old_edition_cannot_be_chosen_anew(sample, analyst, customer):
    with pytest.raises(Refused, match=OLD):
        requests.open_request(analyst, {"client": customer, "designations": {"heat-estimate": OLD}})
    moved = requests.change_request(analyst, sample.request, {"designations": {"heat-estimate": NEW}})
    with pytest.raises(Refused, match=OLD):
        requests.change_request(analyst, moved, {"designations": {"heat-estimate": OLD}})
