import html
import re
import time

import pytest

from lab.models import Client
from tests.steps import PASSWORD

POLLING = {"HX-Request": "true"}
TYPED = {"name": 'پالایشگاه "نو" <b>', "address": "Line 1", "language": "fa"}


@pytest.fixture
def wait(monkeypatch):
    def minutes(count):
        later = time.time() + 60 * count
        monkeypatch.setattr(time, "time", lambda: later)

    return minutes


def test_work_keeps_a_login_and_polling_does_not(analyst, as_user, wait):
    browser = as_user(analyst)
    for _ in range(3):
        wait(29)
        assert browser.get("/").status_code == 200
    wait(29)
    assert browser.get("/login/status/", headers=POLLING).json()["seconds_left"] == pytest.approx(60, abs=1)
    wait(2)
    assert browser.get("/", headers=POLLING).status_code == 401
    assert "logged out after a pause" in browser.get("/", follow=True).text


def test_the_lab_sets_the_time(analyst, administrator, lab, as_user, wait):
    rules = {"version": lab.version, "idle_minutes": 0}
    assert as_user(administrator).post("/users/rules/", rules).status_code == 200
    assert as_user(administrator).post("/users/rules/", rules | {"idle_minutes": 5}).status_code == 302
    browser = as_user(analyst)
    wait(6)
    assert browser.get("/").status_code == 302


def test_another_logins_cookie_does_not_keep_this_one(analyst, as_user, wait):
    idle = as_user(analyst)
    wait(31)
    idle.cookies["active_at"] = as_user(analyst).get("/").cookies["active_at"].value
    assert idle.get("/").status_code == 302


def test_a_form_sent_too_late_is_offered_again_after_login(analyst, as_user, wait):
    browser = as_user(analyst)
    wait(31)
    browser.post("/clients/new/", TYPED | {"password": "never kept"})
    assert not Client.objects.exists() and "never kept" not in str(dict(browser.session))

    page = browser.post("/login/", {"username": "analyst", "password": PASSWORD}, follow=True).text
    form = page[page.index('action="/clients/new/"') :]
    fields = {name: html.unescape(value) for name, value in re.findall(r'name="(\w+)" value="([^"]*)"', form)}
    browser.post("/clients/new/", fields)
    assert Client.objects.values(*TYPED).get() == TYPED


def test_logging_out_too_late_does_not_greet_the_next_person_with_an_error(analyst, as_user, wait):
    browser = as_user(analyst)
    wait(31)
    assert browser.post("/logout/").url == "/login/?next=/"


def test_nobody_else_gets_the_held_form(analyst, supervisor, as_user, wait):
    browser = as_user(analyst)
    wait(31)
    browser.post("/clients/new/", TYPED)
    assert browser.post("/login/", {"username": "supervisor", "password": PASSWORD}).url == "/"
    assert browser.get("/login/held-form/").url == "/"
