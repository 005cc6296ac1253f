"""Heats in the unit that a request asks for."""

import pytest
from django.urls import reverse

from lab.models import TestRequest
from lab.services import entry, requests
from tests.calorimetry import steps as bomb
from tests.labsite.api.conftest import Api
from tests.steps import approved, new_sample, pages_of, pdf_of, submitted


def test_a_measured_heat_prints_in_it(analyst, supervisor, customer, as_user):
    test = bomb.bomb_test(analyst, customer)
    bomb.fuel(analyst, test, bomb.approved_calibration(analyst, supervisor))  # 46 MJ/kg gross and 43.135 net
    order, browser = test.item.request, as_user(analyst)
    assert "Btu/lb</b>" not in browser.get(test.item.get_absolute_url()).text
    typed = {"version": order.version, "client": customer.pk, "language": "en", "heat_unit": "btu_lb"}
    browser.post(reverse("lab:request_edit", args=[order.pk]), typed)
    assert "19776&nbsp;Btu/lb" in browser.get(test.item.get_absolute_url()).text
    approved(supervisor, entry.submit(analyst, test))
    (page,) = pages_of(pdf_of(test.item.certificates.get()))
    assert all(text in " ".join(page.split()) for text in ("46.000", "19776 Btu/lb", "18545 Btu/lb"))


@pytest.mark.parametrize(("unit", "symbol"), [("cal_g", "cal/g"), ("kcal_kg", "kcal/kg")])
def test_an_estimate_follows_it_through_the_api(analyst, customer, unit, symbol):
    test, api = submitted(analyst, new_sample(analyst, customer, "heat-estimate")), Api(analyst)
    assert api.get(f"tests/{test.pk}")["requested_figures"] == []
    requests.change_request(analyst, test.item.request, {"heat_unit": unit})
    gross, _net = api.get(f"tests/{test.pk}")["requested_figures"]
    # 45.588 MJ/kg by hand, over 4.1868 J/cal.
    assert (gross["key"], gross["unit"], float(gross["value"])) == (
        f"gross_{unit}",
        symbol,
        pytest.approx(10888.5, abs=1),
    )


def test_it_is_chosen_on_registering(analyst, customer, as_user):
    api, order = Api(analyst), {"client_id": customer.pk}
    assert api.post("requests", order | {"heat_unit": "kcal_kg"}, 201)["heat_unit"] == "kcal_kg"
    assert api.post("requests", order | {"heat_unit": "erg"}, 422)["error"]["field"] == "heat_unit"
    form = as_user(analyst).get(reverse("fuels:register")).context["form"]
    filled = type(form)("sample", {"client": customer.pk, "language": "en", "heat_unit": "cal_g"}, with_heat_unit=True)
    assert "heat_unit" in form.fields and filled.is_valid()
    assert TestRequest.objects.get(pk=filled.save(analyst).pk).heat_unit == "cal_g"
