"""A person at a running server, through its real forms. Run as a program, several who register samples."""

import json
import socket
import sys
import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from http.cookiejar import CookieJar
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

from tests.operations.html_forms import Forms

PATIENCE_S = 180


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def answers(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def wait_for(condition, what):
    deadline = time.monotonic() + PATIENCE_S
    while not (found := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(0.1)
    return found


@dataclass
class Page:
    status: int
    url: str
    content: bytes

    @property
    def text(self):
        return self.content.decode()


class Person:
    def __init__(self, port, username=None, password=None):
        self.address, self.cookies = f"http://127.0.0.1:{port}", CookieJar()
        self.opener = build_opener(ProxyHandler({}), HTTPCookieProcessor(self.cookies))
        if username:
            self.get("/login/")
            assert self.post("/login/", username=username, password=password).url == "/"

    def get(self, path):
        return self._open(Request(self.address + path))

    def post(self, path, **fields):
        token = next(cookie.value for cookie in self.cookies if cookie.name == "csrftoken")
        return self._open(Request(self.address + path, urlencode(fields, doseq=True).encode(), {"X-CSRFToken": token}))

    def submit(self, page, having, **changes):
        """The page's form that has the field `having`."""
        fields = next(form for form in Forms(page.text).found if having in form)
        return self.post(page.url, **{name: values for name, values in fields.items() if name} | changes)

    def _open(self, request):
        try:
            response = self.opener.open(request, timeout=PATIENCE_S)
        except HTTPError as error:
            response = error
        with response:
            return Page(response.status, response.url.removeprefix(self.address), response.read())


def register(port, password, client_id, product_id, forms, samples_a_form):
    """Returns where each form led."""
    analyst = Person(port, "analyst", password)
    fields = {"client": client_id, "language": "en", "samples-TOTAL_FORMS": samples_a_form, "samples-INITIAL_FORMS": 0}
    for row in range(samples_a_form):
        fields |= {f"samples-{row}-product": product_id, f"samples-{row}-tests": "heat-estimate"}
    pages = [analyst.post("/samples/new/", submission_key=uuid.uuid4(), **fields) for _ in range(forms)]
    return [[page.status, page.url] for page in pages]


if __name__ == "__main__":
    people, options = int(sys.argv[1]), json.loads(sys.argv[2])
    with ThreadPoolExecutor(people) as pool:
        print(json.dumps([page for own in pool.map(lambda _: register(**options), range(people)) for page in own]))
