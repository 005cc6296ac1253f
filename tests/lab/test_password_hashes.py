import pytest
from django.contrib.auth.hashers import PBKDF2PasswordHasher

from lab.errors import Refused
from lab.models import User
from lab.services import login
from labsite import settings as product
from tests import steps

OWASP = "argon2$argon2id$v=19$m=19456,t=2,p=1$"


@pytest.fixture(autouse=True)
def real_hashers(settings):
    settings.PASSWORD_HASHERS = product.PASSWORD_HASHERS


@pytest.fixture
def veteran(supervisor):
    """With a hash of the kind that 0.1.0 stored."""
    User.objects.filter(pk=supervisor.pk).update(password=PBKDF2PasswordHasher().encode(steps.PASSWORD, "salt", 1000))
    return User.objects.get(pk=supervisor.pk)


def test_a_new_password_is_hashed_with_argon2id(analyst):
    assert User.objects.get(pk=analyst.pk).password.startswith(OWASP)


def test_an_old_hash_logs_in_and_is_replaced(veteran):
    with pytest.raises(Refused):
        login.identify("supervisor", "another password")
    login.identify("supervisor", steps.PASSWORD)
    assert User.objects.get(pk=veteran.pk).password.startswith(OWASP)
    assert login.identify("supervisor", steps.PASSWORD) == veteran


def test_signing_with_an_old_hash_logs_nobody_out(veteran, analyst, customer, as_user, settings):
    settings.HAS_WORKER = True
    browser, test = as_user(veteran), steps.submitted(analyst, steps.new_sample(analyst, customer))
    page = browser.post("/review/", {"approve": f"{test.pk}:{test.version}", "password": steps.PASSWORD}, follow=True)
    assert "Tests approved and signed: 1." in page.text
    assert browser.get("/samples/").status_code == 200
