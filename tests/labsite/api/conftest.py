import json

import pytest
from django.test import Client as Browser

from fuels.models import Product
from labsite.api import tokens
from tests.steps import PASSWORD


class Api:
    """`api.post("clients", {...})` gives the JSON, having checked the status; the response is `api.last`."""

    def __init__(self, user):
        self.secret = tokens.create(user, f"Token {user.api_tokens.count()}", PASSWORD)

    def call(self, method, path, body=None, status=200, **headers):
        data = body if isinstance(body, str | bytes) else "" if body is None else json.dumps(body)
        headers = {"Authorization": f"Bearer {self.secret}", **headers}
        path = path if path.startswith("/") else f"/api/v1/{path}"
        self.last = Browser(enforce_csrf_checks=True).generic(method, path, data, "application/json", headers=headers)
        assert self.last.status_code == status, self.last.content
        return self.last.json() if "json" in self.last["Content-Type"] else self.last.content

    def get(self, path, status=200, **headers):
        return self.call("GET", path, None, status, **headers)

    def post(self, path, body=None, status=200, **headers):
        return self.call("POST", path, body, status, **headers)

    def patch(self, path, body, status=200):
        return self.call("PATCH", path, body, status)


@pytest.fixture
def api(analyst):
    return Api(analyst)


@pytest.fixture
def order(customer):
    """`order(tests=[…])` is the body of a request for one diesel."""

    def body(**sample):
        return {"client_id": customer.pk, "samples": [{"product_id": Product.objects.get(name="Diesel").pk, **sample}]}

    return body
