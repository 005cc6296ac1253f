import re

import pytest
from django.core import serializers
from django.urls import reverse

from lab.models import Event
from lab.services import people
from labsite.models import ApiToken
from tests.labsite.api.conftest import Api
from tests.steps import PASSWORD


def test_token_is_shown_once_and_stored_only_as_a_hash(as_user, analyst, client):
    browser = as_user(analyst)
    made = browser.post(reverse("api_tokens"), {"name": "Densimeter", "password": PASSWORD})
    (secret,) = re.findall(r"jb_[0-9a-f]{48}", made.text)
    assert "no-store" in made["Cache-Control"]
    assert client.get("/api/v1/me", headers={"Authorization": f"bearer {secret}"}).json()["username"] == "analyst"
    assert ApiToken.objects.get().last_used_at is not None
    kept = serializers.serialize("json", [*ApiToken.objects.all(), *Event.objects.all()])
    assert secret[3:-4] not in kept + browser.get(reverse("api_tokens")).text
    assert "jb_" not in browser.post(reverse("api_tokens"), {"name": "Densimeter", "password": PASSWORD}).text


def test_making_one_needs_the_password(as_user, analyst):
    page = as_user(analyst).post(reverse("api_tokens"), {"name": "Densimeter", "password": "wrong"})
    assert (list(page.context["form"].errors), ApiToken.objects.count()) == (["password"], 0)


@pytest.mark.parametrize(("who", "status"), [("analyst", 401), ("administrator", 401), ("supervisor", 200)])
def test_only_its_owner_or_an_administrator_revokes_it(request, api, as_user, who, status):
    as_user(request.getfixturevalue(who)).post(reverse("api_token_revoke", args=[ApiToken.objects.get().pk]))
    api.get("me", status)


def test_token_follows_its_owners_role_and_dies_with_the_account(api, analyst, administrator):
    api.post("clients", {"name": "First"}, 201)
    analyst = people.save_user(administrator, analyst, {"role": "viewer"})
    assert api.post("clients", {"name": "Second"}, 403)["error"]["code"] == "forbidden"
    assert len(api.get("clients")["items"]) == 1
    for is_active in (False, True):
        analyst = people.save_user(administrator, analyst, {"is_active": is_active})
        api.get("me", 401)


def test_a_login_is_no_token_and_a_token_no_login(api, as_user, analyst, client):
    assert as_user(analyst).post("/api/v1/clients", {"name": "X"}, "application/json").status_code == 401
    assert as_user(analyst).get("/api/v1/openapi.json").status_code == 200
    assert client.get("/review/", headers={"Authorization": f"Bearer {api.secret}"}).status_code == 302
    api.get("me")
    assert not api.last.cookies


def test_viewers_token_changes_nothing(api, viewer, order):
    made = api.post("requests", order(), 201)
    (sample,), reader = made["items"], Api(viewer)
    test = f"tests/{sample['tests'][0]['id']}"
    for method, path, body in [
        ("POST", "requests", order()),
        ("PATCH", f"requests/{made['id']}", {"reference": "X"}),
        ("PATCH", f"clients/{made['client_id']}", {"name": "X"}),
        ("POST", f"clients/{made['client_id']}/contacts", {"name": "X"}),
        ("PATCH", f"samples/{sample['id']}", {"properties": {"ash_pct": 1}}),
        ("POST", "tests", {"item_id": sample["id"], "method": "vapour-pressure"}),
        ("POST", f"{test}/entry", {"inputs": {}}),
        ("POST", f"{test}/submit", None),
        ("POST", f"{test}/cancel", {"reason": "X"}),
    ]:
        reader.call(method, path, body, 403)
    assert reader.get(f"requests/{made['id']}") == made
