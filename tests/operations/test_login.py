import base64
import hmac
import re
import time
from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone

from lab import history
from lab.models import Authenticator, Lockout, Test, User
from lab.services import authenticators, laboratory, people
from tests import steps
from tests.steps import PASSWORD

LOCKED = "Too many wrong attempts"
RFC_SECRET = base64.b32encode(b"12345678901234567890").decode()


def log_in(username, password=PASSWORD, browser=None, **fields):
    return (browser or Client()).post("/login/", {"username": username, "password": password, **fields})


def code_for(secret, steps_ahead=0):
    """RFC 6238, worked without the product's library."""
    digest = hmac.digest(base64.b32decode(secret), (int(time.time()) // 30 + steps_ahead).to_bytes(8), "sha1")
    return f"{(int.from_bytes(digest[digest[-1] & 15 :][:4]) & 0x7FFFFFFF) % 1_000_000:06}"


def actions(user):
    return list(history.of(user).values_list("action", flat=True))


@pytest.mark.parametrize("name", ["analyst", "nobody"])
def test_five_wrong_passwords_lock_a_name_whether_or_not_anyone_has_it(analyst, name):
    pages = [log_in(spelling, "wrong").text for spelling in (name, name.upper(), name.title(), name, name)]
    assert [LOCKED in page for page in pages] == [False] * 4 + [True]
    assert "Try again in 15 min" in log_in(name).text
    assert log_in("administrator").status_code == 302


def test_a_lock_out_ends_by_itself_and_trying_does_not_prolong_it(analyst):
    for _ in range(5):
        log_in("analyst", "wrong")
    Lockout.objects.update(last_failed_at=timezone.now() - timedelta(minutes=14))
    assert "Try again in 1 min" in log_in("analyst", "wrong").text
    Lockout.objects.update(last_failed_at=timezone.now() - timedelta(minutes=15))
    assert LOCKED not in log_in("analyst", "wrong").text
    assert log_in("analyst").status_code == 302
    assert actions(analyst).count("locked_out") == 1


def test_the_right_password_starts_the_count_again(analyst):
    for _ in range(2):
        assert not any(LOCKED in log_in("analyst", "wrong").text for _ in range(4))
        assert log_in("analyst").status_code == 302


def test_wrong_passwords_at_signing_lock_signing_and_login(analyst, supervisor, administrator, customer, as_user):
    test = steps.submitted(analyst, steps.new_sample(analyst, customer))
    browser, form = as_user(supervisor), {"approve": f"{test.pk}:{test.version}"}
    for _ in range(5):
        browser.post("/review/", {**form, "password": "wrong"})
    assert LOCKED in browser.post("/review/", {**form, "password": PASSWORD}).text
    assert LOCKED in log_in("supervisor").text
    assert Test.objects.get().state == "submitted"

    assert "Locked out" in as_user(administrator).get("/users/").text
    as_user(administrator).post(f"/users/{supervisor.pk}/unlock/")
    browser.post("/review/", {**form, "password": PASSWORD})
    assert Test.objects.get().state == "approved"
    assert actions(supervisor)[:2] == ["unlocked", "locked_out"]


def test_changing_the_password_is_no_way_round_the_count(analyst, as_user):
    form = {"password": "wrong", "new_password": "another long one", "repeated_password": "another long one"}
    pages = [as_user(analyst).post("/account/password/", form).text for _ in range(5)]
    assert LOCKED in pages[-1]


def test_one_address_cannot_try_name_after_name(analyst):
    for number in range(30):
        log_in(f"name{number}", "wrong")
    assert "Wait a minute" in log_in("analyst").text
    assert log_in("analyst", browser=Client(REMOTE_ADDR="192.0.2.7")).status_code == 302


def test_login_leads_only_to_this_site(analyst):
    assert log_in("analyst", next="/samples/").url == "/samples/"
    assert log_in("analyst", next="//example.org/").url == "/"


def test_deactivating_ends_logins_for_good(analyst, administrator, as_user):
    at_work, asleep = as_user(analyst), as_user(analyst)
    people.save_user(administrator, analyst, {"is_active": False})
    assert at_work.get("/").status_code == 302
    assert "is wrong" in log_in("analyst").text
    people.save_user(administrator, analyst, {"is_active": True})
    assert asleep.get("/").status_code == 302
    assert log_in("analyst").status_code == 302


def test_the_code_of_rfc_6238_is_accepted_once_even_in_persian_digits(analyst, monkeypatch):
    Authenticator.objects.create(user=analyst, secret=RFC_SECRET)
    monkeypatch.setattr(time, "time", lambda: 1111111109)  # appendix B gives 07081804
    assert [authenticators.spend_code(analyst, "۰۸۱ ۸۰۴") for _ in range(2)] == [True, False]


def test_a_required_authenticator_is_set_up_before_anything_else(analyst, administrator, as_user):
    laboratory.change_settings(administrator, {"requires_authenticator": True})
    browser = as_user(analyst)
    assert browser.get("/samples/").url == browser.post("/clients/new/").url == "/account/authenticator/"
    page = browser.get("/account/authenticator/").text
    secret = re.search(r'authenticator-key"><span dir="ltr">([^<]+)', page)[1].replace(" ", "")

    def enrol(code, password=PASSWORD):
        return browser.post("/account/authenticator/", {"code": code, "password": password})

    assert "not the present code" in enrol(code_for(secret, 5)).text
    assert "not your present password" in enrol(code_for(secret), "wrong").text
    assert enrol(used := code_for(secret)).status_code == 302
    assert browser.get("/samples/").status_code == 200

    assert "with the code from your authenticator" in log_in("analyst").text
    assert "was used already" in log_in("analyst", code=used).text
    assert "password is wrong" in log_in("analyst", "wrong", code=code_for(secret, 1)).text
    assert log_in("analyst", code=code_for(secret, 1)).status_code == 302


def test_knowing_the_password_gives_no_more_tries_at_the_code(analyst):
    Authenticator.objects.create(user=analyst, secret=RFC_SECRET)
    for _ in range(5):
        log_in("analyst")
        log_in("analyst", code=code_for(RFC_SECRET, 9))
    assert LOCKED in log_in("analyst", code=code_for(RFC_SECRET)).text


def test_a_lost_phone_is_removed_by_another_administrator_or_the_console(analyst, administrator, as_user):
    for user in (analyst, administrator):
        Authenticator.objects.create(user=user, secret=RFC_SECRET)
        as_user(administrator).post(f"/users/{user.pk}/authenticator/reset/")
    assert list(User.objects.filter(authenticator__isnull=False)) == [administrator]

    for _ in range(5):
        log_in("administrator", "wrong")
    people.recover_administrator(administrator, "from the console")
    assert log_in("administrator", "from the console").status_code == 302


def test_removing_ones_own_authenticator_takes_the_password(analyst, as_user):
    Authenticator.objects.create(user=analyst, secret=RFC_SECRET)
    as_user(analyst).post("/account/authenticator/", {"password": "wrong"})
    assert authenticators.is_enrolled(analyst)
    as_user(analyst).post("/account/authenticator/", {"password": PASSWORD})
    assert actions(analyst)[0] == "authenticator_removed" and not authenticators.is_enrolled(analyst)
