"""Version 1 of the API, and its OpenAPI document."""

from typing import Any

from django.http import HttpRequest
from ninja import NinjaAPI
from ninja.operation import Operation
from ninja.security import HttpBearer

from lab import VERSION
from labsite.api import errors
from labsite.api.gate import KEY_HEADER
from labsite.api.reading import ExactParser
from labsite.api.routes import (
    attachments,
    boilers,
    calculate,
    calorimetry,
    certificates,
    clients,
    quality,
    registers,
    requests,
    samples,
    tests,
)

DESCRIPTION = """
Make a token under **API tokens** in your account menu. It has your role. Approving and signing stay in the browser.

Send a decimal as a number or as text; either way it keeps the digits that you sent. The strings under `reported`
and `figures` are those that the certificate prints.
"""


class Token(HttpBearer):
    """Declares the scheme in the document. `gate.gated` has already checked the token."""

    def __call__(self, request: HttpRequest) -> Any:
        return self.authenticate(request, "")

    def authenticate(self, request: HttpRequest, token: str) -> Any:
        return getattr(request, "auth", None)


class Api(NinjaAPI):
    def get_openapi_operation_id(self, operation: Operation) -> str:
        return operation.view_func.__name__

    def get_openapi_schema(self, **options: Any) -> Any:
        """With what the gate adds to every operation."""
        document = super().get_openapi_schema(**options)
        failure = errors.Failure.model_json_schema(ref_template="#/components/schemas/{model}")
        document["components"]["schemas"] |= {**failure.pop("$defs"), "Failure": failure}
        content = {"application/json": {"schema": {"$ref": "#/components/schemas/Failure"}}}
        key = {
            "in": "header",
            "name": KEY_HEADER,
            "schema": {"type": "string", "maxLength": 200},
            "description": "The same request with the same key is done once, and answered alike for 30 days.",
        }
        for path in document["paths"].values():
            for method, operation in path.items():
                operation["responses"]["4XX"] = {"description": "Refused; nothing was saved.", "content": content}
                if method == "post" and operation["tags"] != ["calculate"]:
                    operation["parameters"] = [*operation["parameters"], key]
        return document


api = Api(
    title="Joulebook API",
    version=VERSION,
    description=DESCRIPTION,
    urls_namespace="api",
    docs_url=None,
    auth=Token(),
    parser=ExactParser(),
)
errors.install(api)
for module in (
    clients,
    requests,
    samples,
    boilers,
    tests,
    certificates,
    calculate,
    registers,
    calorimetry,
    quality,
    attachments,
):
    api.add_router("", module.router)
