import pytest
from django.test import Client as Browser
from django.utils import translation

from lab.models import Client, Lab, Role, User
from lab.models.own_fields import keep_to
from lab.services import clients, laboratory, people
from tests.steps import PASSWORD


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="count a skipped test as failed")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("--no-skips"):
        report.outcome, report.longrepr = "failed", f"Skipped: {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def in_english():
    """A request leaves its language active in the thread."""
    with translation.override("en"):
        yield


@pytest.fixture(autouse=True)
def without_own_fields():
    """The thread keeps a lab's fields after its rows are rolled back."""
    yield
    keep_to("")


@pytest.fixture
def administrator(db):
    details = {"name": "Test Laboratory", "address": "1 Test Street", "public_url": "https://lab.example.org"}
    return laboratory.set_up(details, {"username": "administrator", "full_name": "The Administrator"}, PASSWORD)


@pytest.fixture
def lab(administrator):
    return Lab.current()


@pytest.fixture
def new_user(administrator):
    def make(role, username=None, **values):
        username = username or str(role)
        values = {"username": username, "full_name": f"The {username.title()}", "role": role, **values}
        return people.save_user(administrator, User(), values, password=PASSWORD)

    return make


@pytest.fixture
def viewer(new_user):
    return new_user(Role.VIEWER)


@pytest.fixture
def analyst(new_user):
    return new_user(Role.ANALYST)


@pytest.fixture
def supervisor(new_user):
    return new_user(Role.SUPERVISOR)


@pytest.fixture
def customer(analyst):
    """A `lab.models.Client`; pytest-django has taken the name `client`."""
    return clients.save_client(analyst, Client(), {"name": "Test Refinery", "address": "2 Test Road"})


@pytest.fixture
def as_user():
    """`as_user(analyst).get(…)`"""

    def log_in(user):
        browser = Browser()
        browser.force_login(user)
        return browser

    return log_in
