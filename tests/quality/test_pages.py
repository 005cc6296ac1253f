from decimal import Decimal

import pytest

from fuels.models import Uncertainties
from quality.models import Chart, Material, Point, Round
from tests.fuels.pages import fields_of, text_of


@pytest.fixture
def send(supervisor, as_user):
    browser = as_user(supervisor)
    return lambda address, **typed: text_of(browser.post(address, fields_of(browser.get(address)) | typed, follow=True))


def test_a_new_lot_starts_empty_beside_the_old(based, send):
    address = f"/quality/materials/{based.material_id}/lots/new/"
    assert "already exists" in send(address, lot="A")
    send(address, lot="B")
    new = Chart.objects.get(material=Material.objects.get(name="Control diesel", lot="B"))
    assert (new.instrument, new.points.count(), based.points.count()) == (based.instrument, 0, 20)


def test_certifying_a_material_and_adopting_its_uncertainty(based, send):
    edit, adopt = f"/quality/charts/{based.pk}/edit/", f"/quality/charts/{based.pk}/uncertainty/"
    assert "at most 1" in send(edit, ewma_weight="4")
    assert "A value is needed" in send(edit, tolerance="1")
    send(edit, certified_value="61.5", certified_uncertainty="1,0")
    assert "Look at the figures again" in send(adopt, source="reference", seen="2.1")
    assert "2.209 → 2.2 °C" in send(adopt, source="reference", seen="2.2")
    assert Uncertainties.current().stated["flash-point.flash_point_c"]["uncertainty"] == "2.2"


def test_a_property_s_uncertainty_is_stated_under_the_property(lab):
    assert Chart(method_key="bomb-heat", quantity="gross_mj_kg").measured.measure_key == "bomb-heat.gross_mj_kg"
    assert Chart(method_key="sulfur", quantity="sulfur_mg_kg").measured.measure_key == "sulfur_mg_kg"


def test_entering_and_correcting_a_round(send):
    typed = {"quantity": "flash-point.flash_point_c", "provider": "<b>Scheme", "name": "1", "tested_on": "2024-05-01"}
    typed |= {"result": "63,5", "assigned": "62", "sigma": "1.5"}
    assert "A value is needed" in send("/quality/rounds/new/", **typed, robust_sd="1.5")
    assert "z = 1.00" in send("/quality/rounds/new/", **typed)
    assert "Under investigation" in send(f"/quality/rounds/{Round.objects.get().pk}/edit/", result="68")


def test_a_control_that_is_sent_twice_is_recorded_once(based, supervisor, as_user, send):
    browser, address = as_user(supervisor), f"/quality/charts/{based.pk}/record/"
    assert "is not a number" in text_of(browser.post(address, {"value": "<60"}))
    for _again in range(2):
        browser.post(address, {"value": "62.25", "key": "0" * 31 + "1"})
    point = Point.objects.get(value=Decimal("62.25"))
    assert "Wrong bottle" in send(f"/quality/results/{point.pk}/exclude/", reason="Wrong bottle")
