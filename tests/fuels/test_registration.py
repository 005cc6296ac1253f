import uuid
from datetime import UTC, datetime

import pytest

from fuels.models import Product, Sample
from lab.models import Client, Contact, TestRequest
from lab.services import clients, laboratory
from tests.steps import new_sample


@pytest.fixture
def register(analyst, customer, as_user):
    def send(*samples, **request):
        data = {"client": customer.pk, "language": "en", "submission_key": uuid.uuid4(), **request}
        data |= {"samples-TOTAL_FORMS": len(samples), "samples-INITIAL_FORMS": 0}
        for position, sample in enumerate(samples):
            fields = {"product": Product.objects.get(name="Diesel").pk, "tests": "heat-estimate", **sample}
            data |= {f"samples-{position}-{name}": value for name, value in fields.items()}
        return as_user(analyst).post("/samples/new/", data)

    return send


def numbers():
    return list(Sample.objects.order_by("pk").values_list("number", flat=True))


def test_a_new_client_and_several_samples_are_registered_on_one_page(register):
    received = {"received_at": "2026-05-04 09:30"}
    register(received, received, client="", client_name="Refinería Nueva", contact_name="Calidad", language="es")
    order = TestRequest.objects.get()
    assert (order.client.name, order.contact.name) == ("Refinería Nueva", "Calidad")
    assert numbers() == ["S-2026-00001", "S-2026-00002"]
    assert [item.tests.get().designation for item in order.items.all()] == ["COVENIN 3093:1994"] * 2


def test_the_request_may_choose_another_designation(register):
    register({}, language="fa", **{"designation_heat-estimate": "ASTM D4868"})
    assert Sample.objects.get().tests.get().designation == "ASTM D4868"


@pytest.mark.parametrize("fault", [{"product": ""}, {"tests": []}, {"sampled_on": "2099-01-01"}, {"received_at": "x"}])
def test_a_refused_form_uses_up_no_number_and_keeps_what_was_typed(register, fault):
    good = {"description": "Tank 5", "received_at": "2026-05-04"}
    response = register(good, {"description": "Tank 6", **fault}, client="", client_name="Another")
    assert list(response.context["samples"].forms[1].errors) == list(fault)
    assert all(f'value="{typed}"' in response.text for typed in ("Tank 5", "Tank 6", "Another"))
    assert not Client.objects.filter(name="Another").exists()
    register(good)
    assert numbers() == ["S-2026-00001"]
    assert TestRequest.objects.get().number.endswith("-00001")


def test_a_removed_sample_is_left_out(register):
    register({"DELETE": "on", "product": ""}, {"description": "kept"})
    assert Sample.objects.get().description == "kept"


def test_a_form_sent_twice_registers_once(register):
    key = uuid.uuid4()
    responses = [register({}, submission_key=key, client="", client_name="Twice") for _click in range(2)]
    assert len(numbers()) == 1
    assert responses[1].url == TestRequest.objects.get().get_absolute_url()


def test_choosing_a_client_fills_in_its_usual_contact_and_language(analyst, customer, as_user):
    clients.save_client(analyst, customer, {"language": "fa"})
    contact = clients.save_contact(analyst, Contact(client=customer), {"name": "Quality desk"})
    page = as_user(analyst).get("/requests/client-fields/", {"client": customer.pk}).text
    assert f'<option value="{contact.pk}" selected>' in " ".join(page.split())
    assert '<option value="fa" selected>' in " ".join(page.split())


def test_days_and_numbers_turn_in_the_labs_time_zone_and_calendar(administrator, analyst, customer, as_user):
    laboratory.change_settings(administrator, {"time_zone": "Asia/Tehran", "calendar": "jalali"})
    new_sample(analyst, customer, received_at=datetime(2026, 3, 20, 20, 29, tzinfo=UTC))
    sample = new_sample(analyst, customer, received_at=datetime(2026, 3, 20, 21, 0, tzinfo=UTC))
    assert numbers() == ["S-1404-00001", "S-1405-00001"]
    browser = as_user(analyst)
    assert ">1405/01/01<" in browser.get(sample.get_absolute_url()).text
    for day in ("1405/01/01", "2026-03-21"):
        assert browser.get("/samples/", {"since": day, "until": day}).context["page"].rows == [sample]
