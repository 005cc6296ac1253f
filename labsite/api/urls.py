from django.urls import URLPattern, include, path

from labsite.api import errors, pages
from labsite.api.gate import gated
from labsite.api.v1 import api

_OPTIONS = {"openapi-json": {"takes_login": True}, "calculate": {"writes": False}}
_routes = [
    URLPattern(route.pattern, gated(route.callback, **_OPTIONS.get(route.name or "", {})), name=route.name)
    for route in api.urls[0]
    if isinstance(route, URLPattern) and route.name != "api-root"
]
_unknown = gated(lambda request, **_path: errors.not_found(), writes=False)

urlpatterns = [
    path("account/tokens/", pages.token_list, name="api_tokens"),
    path("account/tokens/<int:pk>/revoke/", pages.token_revoke, name="api_token_revoke"),
    path("api/v1/docs", pages.reference, name="api_reference"),
    path(
        "api/v1/",
        include(
            ([*_routes, path("", _unknown, name="api-root"), path("<path:rest>", _unknown, name="unknown")], "api")
        ),
    ),
]
