"""A user's browser, less the static files."""

import time
from collections.abc import Mapping
from dataclasses import dataclass
from html.parser import HTMLParser
from http.client import HTTPConnection
from http.cookies import SimpleCookie
from typing import Any
from urllib.parse import urlencode

from django.conf import settings

from bench.work import PASSWORD

Form = Mapping[str, object]
_KEPT_BYTES = 4_000_000


@dataclass(frozen=True)
class Answer:
    seconds: float  # to the last byte
    status: int
    location: str
    start: bytes  # of the body
    size: int

    def form(self) -> dict[str, list[str]]:
        """What the main part of the page would send, with nothing changed."""
        fields = _Fields()
        fields.feed(self.start.decode().partition("<main")[2])
        return fields.values


class Visitor:
    def __init__(self, port: int, username: str) -> None:
        self.port, self.cookies = port, SimpleCookie()
        self.open("/login/", "password")
        self.send("/login/", {"username": username, "password": PASSWORD})

    def open(self, path: str, shows: str, form: Form | None = None) -> Answer:
        answer = self.ask(path, form)
        if answer.status != 200 or shows.encode() not in answer.start:
            raise RuntimeError(f"{path} answered {answer.status}, and was to show “{shows}”")
        return answer

    def send(self, path: str, form: Form) -> Answer:
        answer = self.ask(path, form)
        if answer.status != 302 or answer.location.startswith("/login/"):
            raise RuntimeError(f"{path} answered {answer.status}, and was to take its form")
        return answer

    def ask(self, path: str, form: Form | None = None) -> Answer:
        headers = {"Cookie": "; ".join(f"{name}={each.coded_value}" for name, each in self.cookies.items())}
        if form:
            headers["X-CSRFToken"] = self.cookies[settings.CSRF_COOKIE_NAME].value
            headers["Content-Type"] = "application/x-www-form-urlencoded"
        body = urlencode(form, doseq=True) if form else None
        connection = HTTPConnection("127.0.0.1", self.port, timeout=600)
        started = time.perf_counter()
        connection.request("POST" if form else "GET", path, body, headers)
        response = connection.getresponse()
        size = len(start := response.read(_KEPT_BYTES))
        while more := response.read(_KEPT_BYTES):
            size += len(more)
        seconds = time.perf_counter() - started
        connection.close()
        for cookie in response.headers.get_all("Set-Cookie", []):
            self.cookies.load(cookie)
        return Answer(seconds, response.status, response.headers.get("Location", ""), start, size)


class _Fields(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.values: dict[str, list[str]] = {}
        self._select = ""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, Any]]) -> None:
        own = dict(attrs)
        name, value = own.get("name", ""), own.get("value") or ""
        if tag == "select":
            self._select = "" if "disabled" in own else name
        elif tag == "option" and self._select and ("selected" in own or self._select not in self.values):
            self.values[self._select] = [value]
        elif tag == "input" and name and "disabled" not in own:
            if own.get("type") not in ("checkbox", "radio"):
                self.values.setdefault(name, []).append(value)
            elif "checked" in own:
                self.values.setdefault(name, []).append(value or "on")

    def handle_endtag(self, tag: str) -> None:
        if tag == "select":
            self._select = ""
