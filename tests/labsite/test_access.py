"""Walks every address. A new one fails here until a `roles.py` under tests/ says who may use it."""

import re
from importlib import import_module
from pathlib import Path

import pytest
from django.urls import URLResolver, get_resolver

from labsite.operations import validation

TESTS = Path(__file__).parent.parent
RANKS = ["viewer", "analyst", "supervisor", "administrator"]
# Role → the names of its addresses. `public` needs no login, and `token` is the API, which takes no session.
EXPECTED = {
    name: role
    for path in TESTS.rglob("roles.py")
    for role, names in import_module(".".join(path.relative_to(TESTS.parent).with_suffix("").parts)).ROLES.items()
    for name in names
}


def addresses(patterns=None, prefix="/", namespace=""):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        route = prefix + str(pattern.pattern)
        if isinstance(pattern, URLResolver):
            inner = f"{namespace}{pattern.namespace}:" if pattern.namespace else namespace
            yield from addresses(pattern.url_patterns, route, inner)
        else:
            yield f"{namespace}{pattern.name}", re.sub("<[^>]+>", "999999", route)


def test_every_address_has_an_expected_role():
    assert {name for name, _path in addresses()} == set(EXPECTED)


@pytest.mark.parametrize("method", ["get", "post"])
def test_a_stranger_reaches_only_the_public_addresses(client, lab, method):
    for name, path in addresses():
        response = getattr(client, method)(path)
        sent_to_login = response.status_code == 302 and response.url.startswith("/login/?next=")
        if EXPECTED[name] == "token":
            assert response.status_code in (401, 405), name
        else:
            assert sent_to_login == (EXPECTED[name] != "public"), name


@pytest.mark.parametrize("method", ["get", "post"])
@pytest.mark.parametrize("role", RANKS)
def test_a_role_reaches_its_own_addresses_and_no_higher(new_user, as_user, role, method, monkeypatch):
    monkeypatch.setattr(validation, "CALCULATORS", {})  # the whole report takes seconds, and has tests of its own
    user = new_user(role, "walker")
    for name, path in addresses():
        if EXPECTED[name] in RANKS:
            response = getattr(as_user(user), method)(path)
            assert (response.status_code == 403) == (RANKS.index(role) < RANKS.index(EXPECTED[name])), name


def test_a_view_that_declares_no_role_is_closed_to_everyone(administrator, as_user, monkeypatch):
    from labsite.views.home import home

    monkeypatch.delattr(home, "least_role")
    assert as_user(administrator).get("/").status_code == 403
