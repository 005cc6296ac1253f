"""Limits on what strangers may ask. Each web process counts in its own memory, so a flood writes nothing."""

import ipaddress
from contextlib import suppress

from django.conf import settings
from django.core.cache import cache
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

WINDOW_S = 60


def client_address(request: HttpRequest) -> str:
    address = request.META.get("REMOTE_ADDR", "")
    if settings.BEHIND_PROXY:
        # The last entry is the proxy's own word; the client wrote any before it.
        address = request.headers.get("X-Forwarded-For", address).rpartition(",")[2].strip()
    try:
        parsed = ipaddress.ip_address(address)
    except ValueError:
        return "unknown"
    if isinstance(parsed, ipaddress.IPv6Address):
        # One subscriber has a whole /64.
        return str(parsed.ipv4_mapped or ipaddress.ip_network((int(parsed), 64), strict=False))
    return str(parsed)


def used(request: HttpRequest, kind: str) -> int:
    """How many of this kind the client has been counted for in its present minute."""
    return cache.get(_key(request, kind), 0)


def count(request: HttpRequest, kind: str) -> None:
    key = _key(request, kind)
    if not cache.add(key, 1, WINDOW_S):
        with suppress(ValueError):  # the minute ended just now
            cache.incr(key)


def too_many(request: HttpRequest) -> HttpResponse:
    context = {"title": _("Too many requests"), "advice": _("Wait a minute, then try again.")}
    response = render(request, "labsite/error.html", context, status=429)
    response["Retry-After"] = str(WINDOW_S)
    return response


def _key(request: HttpRequest, kind: str) -> str:
    return f"rate:{kind}:{client_address(request)}"
