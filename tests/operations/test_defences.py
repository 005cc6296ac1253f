"""Headers, limits, and what a stranger may learn."""

import re
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from lab.models import Lab
from labsite.management.commands.serve import address_of
from tests import steps


@pytest.fixture
def certificate(analyst, supervisor, customer):
    return steps.certified(analyst, supervisor, steps.new_sample(analyst, customer, description="Tank 7"))


@pytest.mark.parametrize("path", ["/login/", "/verify/", "/nowhere/", "/static/joulebook/icon.svg"])
def test_every_answer_forbids_inline_and_foreign_scripts(client, lab, path):
    policy = dict(rule.split(" ", 1) for rule in client.get(path)["Content-Security-Policy"].split("; "))
    assert policy["default-src"] == policy["script-src"] == policy["style-src"] == "'self'"
    assert policy["frame-ancestors"] == policy["object-src"] == policy["base-uri"] == "'none'"


def test_no_template_has_a_script_that_the_policy_would_block():
    inline = re.compile(r"<script(?![^>]*(\bsrc=|application/json))|<\w[^>]*\s(on[a-z]+|hx-on\S*)=|javascript:")
    templates = list((Path(__file__).parents[2] / "templates").rglob("*.html"))
    assert templates and [path.name for path in templates if inline.search(path.read_text())] == []


def test_verification_shows_nothing_of_the_client_the_sample_or_the_result(client, certificate):
    Lab.objects.update(shows_results_publicly=False)
    page = client.get(f"/verify/{certificate.code}/").text
    assert certificate.number in page and "Test Laboratory" in page
    result = certificate.snapshot["sections"][0]["figures"][0]["value"]
    for private in ("Test Refinery", "Tank 7", "Diesel", "The Supervisor", certificate.item.number, result):
        assert private not in page


def test_verification_is_limited_for_each_address(client, certificate):
    statuses = [client.get("/verify/AAAA/", headers={"X-Forwarded-For": f"192.0.2.{n}"}).status_code for n in range(61)]
    assert statuses == [404] * 60 + [429]
    assert client.get("/verify/", {"code": certificate.code})["Retry-After"] == "60"
    assert Client(REMOTE_ADDR="192.0.2.7").get(f"/verify/{certificate.code}/").status_code == 200


def test_behind_a_proxy_the_address_is_the_one_that_the_proxy_saw(client, lab, settings):
    settings.BEHIND_PROXY = True

    def status(forwarded):
        return client.get("/verify/", headers={"X-Forwarded-For": forwarded}).status_code

    assert [status(f"192.0.2.{n}, 2001:db8::{n}") for n in range(61)][-2:] == [200, 429]
    assert status("2001:db8:0:1::1") == 200


def test_a_strangers_oversized_upload_is_refused(client, certificate):
    def send(size):
        return client.post(f"/verify/{certificate.code}/", {"file": SimpleUploadedFile("c.pdf", bytes(size))})

    assert send(22 * 1024 * 1024).status_code == 413
    assert "over 20 MB" in send(20_000_001).text


@pytest.mark.parametrize("path", ["/verify/a%00b/", "/search/?q=a%00", "/api/v1/samples?q=%00"])
def test_a_null_character_in_an_address_is_refused(analyst, as_user, path):
    response = as_user(analyst).get(path)
    assert (response.status_code, "json" in response["Content-Type"]) == (400, path.startswith("/api/"))


def test_an_upload_is_judged_by_its_content(analyst, as_user):
    svg = SimpleUploadedFile("signature.png", b"<svg xmlns='http://www.w3.org/2000/svg'/>", "image/png")
    page = as_user(analyst).post("/account/", {"version": analyst.version, "language": "en", "image": svg})
    assert "not a PNG or JPEG image" in page.text
    assert as_user(analyst).get("/account/signature/").status_code == 404


@pytest.mark.parametrize(
    ("host", "behind_proxy", "name"),
    [("0.0.0.0", False, "127.0.0.1"), ("192.0.2.7", False, "192.0.2.7"), ("127.0.0.1", True, "lab.example.org")],
)
def test_serve_prints_an_address_that_it_answers_to(settings, monkeypatch, host, behind_proxy, name):
    monkeypatch.setenv("JOULEBOOK_HOSTS", "")
    settings.BEHIND_PROXY, settings.OWN_HOSTS = behind_proxy, ["lab.example.org"]
    settings.ALLOWED_HOSTS = ["127.0.0.1", "lab.example.org"]
    assert address_of(host, 8000) == (f"https://{name}" if behind_proxy else f"http://{name}:8000")
    assert name in settings.ALLOWED_HOSTS


def test_behind_tls_the_deployment_check_is_clean_and_plain_http_is_redirected(new_site):
    site = new_site()
    assert "security.W012" in site.run("check", "--deploy")
    site.environment |= {"JOULEBOOK_TLS_PROXY": "1", "JOULEBOOK_HOSTS": "lab.example.org"}
    assert "no issues (0 silenced)" in site.run("check", "--deploy", "--fail-level", "WARNING")

    site.serve("--no-worker")

    def get(path, headers):
        with closing(HTTPConnection("127.0.0.1", site.port)) as connection:
            connection.request("GET", path, headers={"Host": "lab.example.org", **headers})
            return connection.getresponse()

    assert get("/login/", {}).headers["Location"] == "https://lab.example.org/login/"
    assert get("/healthz", {}).status == 200
    secure = get("/login/", {"X-Forwarded-Proto": "https"})
    assert "Secure" in secure.headers["Set-Cookie"] and "max-age" in secure.headers["Strict-Transport-Security"]
    assert get("/login/", {"X-Forwarded-Proto": "https", "Host": "other.example.org"}).status == 400
