"""Whole journeys in Chromium. A console error, or a request to another host, fails the test."""

import os
import shutil

import pytest
from axe_playwright_python.base import AXE_SCRIPT
from django.conf import settings
from django.test import Client
from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=20_000)
_WATCH_REQUESTS = """() => {
  window.wasInterrupted = false;
  document.addEventListener("htmx:beforeRequest", () => (window.wasInterrupted = true), { once: true });
}"""
# Only the rules that can fail a test are run, and only what fails is sent back.
_SERIOUS_VIOLATIONS = """async () => {
  const isSerious = ({ impact }) => ["serious", "critical"].includes(impact);
  const mild = axe._audit.rules.filter((rule) => rule.impact && !isSerious(rule));
  const rules = Object.fromEntries(mild.map((rule) => [rule.id, { enabled: false }]));
  const { violations } = await axe.run({ rules, resultTypes: ["violations"], selectors: false, preload: false });
  return violations.filter(isSerious).map(({ id, nodes }) => [id, nodes.slice(0, 3).map((node) => node.html)]);
}"""


@pytest.fixture
def chromium(monkeypatch):
    path = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    if not path:
        pytest.skip("No Chromium was found, so the browser tests did not run. Install it, or set CHROMIUM.")
    # Playwright runs an event loop in this thread, which Django would take for async code.
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
    flags = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=flags)
        yield browser
        browser.close()


@pytest.fixture
def open_page(transactional_db, live_server, chromium):
    """`open_page(user)` gives a new browser window, logged in as that user if there is one."""
    faults = []

    def open_as(user=None, **options):
        options = {"viewport": {"width": 1280, "height": 900}, "reduced_motion": "reduce", **options}
        context = chromium.new_context(base_url=live_server.url, **options)
        if user:
            client = Client()
            client.force_login(user)
            name = settings.SESSION_COOKIE_NAME
            context.add_cookies([{"name": name, "value": client.cookies[name].value, "url": live_server.url}])
        context.on("request", lambda r: r.url.startswith((live_server.url, "data:", "blob:")) or faults.append(r.url))
        context.on("console", lambda message: message.type == "error" and faults.append(message.text))
        context.on("weberror", lambda error: faults.append(str(error.error)))
        return context.new_page()

    open_as.faults = faults
    yield open_as
    assert faults == []


@pytest.fixture
def assert_accessible():
    def check(page):
        # A fragment is dimmed while it is fetched anew, so only a run that no request interrupted counts.
        for _attempt in range(5):
            page.evaluate(_WATCH_REQUESTS)
            expect(page.locator(".htmx-request")).to_have_count(0)
            if not page.evaluate("'axe' in window"):
                page.evaluate(f"{AXE_SCRIPT};null")
            violations = page.evaluate(_SERIOUS_VIOLATIONS)
            if not (violations and page.evaluate("window.wasInterrupted")):
                break
        assert violations == [], page.url

    return check
