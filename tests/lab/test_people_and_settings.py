from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from PIL import Image

from lab.models import Client, Event, Instrument, Lab, User
from tests.steps import PASSWORD

NEW = {"new_password": "another long phrase", "repeated_password": "another long phrase"}
SETTINGS = {"name": "Lab", "address": "Street", "language": "en", "time_zone": "UTC", "calendar": "gregorian"}


def picture(image_format="JPEG"):
    content = BytesIO()
    Image.new("RGB", (1800, 600), "navy").save(content, image_format)
    return SimpleUploadedFile("picture.png", content.getvalue())


def test_an_administrator_adds_a_user_who_can_log_in_in_any_case(administrator, as_user, client):
    person = {"username": "Night-Shift", "full_name": "Night shift", "role": "analyst", "language": "es", **NEW}
    assert as_user(administrator).post("/users/new/", person).status_code == 302
    client.post("/login/", {"username": "night-shift", "password": NEW["new_password"]})
    assert "Registrar muestras" in client.get("/").text
    assert "taken" in as_user(administrator).post("/users/new/", {**person, "username": "NIGHT-SHIFT"}).text
    assert "md5$" not in str(list(Event.objects.values()))


def test_the_last_administrator_cannot_step_down(administrator, as_user):
    person = {"username": "administrator", "full_name": "A", "role": "viewer", "language": "en", "is_active": "on"}
    response = as_user(administrator).post(f"/users/{administrator.pk}/", {**person, "version": 1})
    assert "at least one administrator" in response.text
    assert User.objects.get(pk=administrator.pk).role == "administrator"


def test_changing_ones_password_takes_the_present_one_and_keeps_the_login(viewer, as_user):
    browser = as_user(viewer)
    assert "password" in browser.post("/account/password/", {"password": "wrong", **NEW}).context["form"].errors
    browser.post("/account/password/", {"password": PASSWORD, **NEW})
    assert User.objects.get(pk=viewer.pk).check_password(NEW["new_password"])
    assert browser.get("/").status_code == 200


def test_ones_own_language_turns_the_page_right_to_left_and_nothing_else_can_be_set(viewer, as_user):
    browser = as_user(viewer)
    browser.post("/account/", {"language": "fa", "role": "administrator", "version": viewer.version})
    assert '<html lang="fa" dir="rtl">' in browser.get("/").text
    assert User.objects.get(pk=viewer.pk).role == "viewer"


def test_next_never_leads_to_another_site(viewer, as_user):
    assert as_user(viewer).post("/account/language/", {"language": "es", "next": "//example.org/"}).url == "/"


def test_a_logo_is_judged_by_its_content_and_stored_as_a_small_png(administrator, as_user):
    browser, data = as_user(administrator), {**SETTINGS, "paper": "Letter", "version": 1}
    fake = SimpleUploadedFile("logo.png", b"<svg onload='alert(1)'/>")
    assert "not a PNG or JPEG" in browser.post("/settings/", {**data, "image": fake}).text
    browser.post("/settings/", {**data, "image": picture(), "name_fa": "آزمایشگاه"})
    stored = Image.open(BytesIO(browser.get("/settings/logo/").content))
    assert (stored.format, stored.size) == ("PNG", (600, 200))
    assert (Lab.current().paper, Lab.current().translations) == ("Letter", {"fa": {"name": "آزمایشگاه"}})


def test_a_stale_edit_is_refused_once_and_may_then_be_saved(analyst, customer, as_user):
    browser, address = as_user(analyst), f"/clients/{customer.pk}/edit/"
    browser.post(address, {"name": "First tab", "language": "en", "version": 1})
    refused = browser.post(address, {"name": "Second tab", "language": "en", "version": 1})
    assert Client.objects.get().name == "First tab"
    browser.post(address, refused.context["form"].data)
    assert Client.objects.get().name == "Second tab"


def test_a_client_is_not_added_twice(analyst, customer, as_user):
    twin = {"name": "TEST  refinery", "address": "2 Test Road", "language": "en"}
    assert "already a client" in as_user(analyst).post("/clients/new/", twin).text


@pytest.mark.parametrize(("due_on", "shown"), [("1400/01/01", True), ("2099-01-01", False)])
def test_an_instrument_that_is_due_shows_on_the_home_page(supervisor, as_user, due_on, shown):
    browser = as_user(supervisor)
    instrument = {"kind": "balance", "name": "Analytical balance", "serial_number": "7", "error_g": "۰/۰۰۰۱۰"}
    browser.post("/instruments/new/", {**instrument, "due_on": due_on})
    assert str(Instrument.objects.get().error_g) == "0.00010"
    assert ("Analytical balance" in browser.get("/").text) == shown


def test_the_console_recovers_a_locked_out_administrator(administrator, client, capsys):
    User.objects.filter(pk=administrator.pk).update(is_active=False)
    call_command("recover_administrator", "administrator")
    password = capsys.readouterr().out.split("password ")[1].split()[0]
    assert client.post("/login/", {"username": "administrator", "password": password}).status_code == 302
