"""One page of every kind in the demo lab, in each language, at the width of a desktop, a tablet and a phone."""

import re

import pytest
from django.db import transaction
from django.test import Client
from django.urls import reverse
from playwright.sync_api import expect

from certificates.models import Certificate
from lab.models import Role, User
from labsite import demo
from tests.crawling import pages

DESKTOP, TABLET, PHONE = 1280, 768, 390
SHARES = 2  # of the pages, so that two cores can take them
# Painting is much of a page's cost, and the height has no bearing on what fits across.
LOW, HIGH = 200, 900

# On a phone, what is folded away must fit too, and no result or verdict may need sideways scrolling.
_FITS = """async ([width, isPhone]) => {
  for (let tries = 0; innerWidth !== width && tries < 500; tries++) await new Promise((go) => setTimeout(go, 10));
  const folds = isPhone ? [...document.querySelectorAll("details:not([open], [hx-get])")] : [];
  const cells = isPhone ? [...document.querySelectorAll(".results :is(.result, .unit, .judged), .sign-bar .btn")] : [];
  folds.forEach((fold) => (fold.open = true));
  const isInSight = cells.map((cell) => cell.getBoundingClientRect()).every((at) => at.left >= 0 && at.right <= width);
  const fits = innerWidth === width && document.documentElement.scrollWidth <= width && isInSight;
  folds.forEach((fold) => (fold.open = false));
  return fits;
}"""
# All that axe judges a page by, less its wording and direction: elements, roles, what has a name, and what scrolls.
_STRUCTURE = """() => {
  const byValue = /^(class|id|for|role|type|tabindex|lang|autocomplete|aria-(?!label$).*)$/;
  const isIsolate = (node) => node.localName === "span" && node.getAttributeNames().join() === "dir";
  const described = (node) => [
    node.localName,
    node.getAttributeNames().filter((name) => name !== "dir").map((name) => {
      const value = node.getAttribute(name);
      return [name, byValue.test(name) ? value.replace(/ ?\\b(text-nowrap|fw-semibold)\\b/, "") : !value.trim()];
    }),
    !node.textContent.trim(),
    node.matches(".table-responsive, pre") && node.scrollWidth > node.clientWidth,
  ];
  // The menu of languages marks the one in use. The home page stands for it.
  const nodes = document.body.querySelectorAll(location.pathname === "/" ? "*" : ":not(button[name=language], svg *)");
  return JSON.stringify([...nodes].filter((node) => !isIsolate(node)).map(described));
}"""
_SPANISH_TEXTS = """() => {
  const texts = [...document.querySelectorAll("input[inputmode=decimal], input[data-cell]")].map((box) => box.value);
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const { parentElement: parent, data } = walker.currentNode;
    if (parent.closest("[lang]").lang === "es" && !parent.closest("script, style, textarea, code")) texts.push(data);
  }
  return texts.filter((text) => /\\d\\.\\d/.test(text));
}"""
# Somebody's words, which in the demo never begin with a figure; quotations, clauses and designations.
_MAY_HOLD_A_POINT = re.compile(r"\u2068[^\W\d][^\u2069]*|«.*?»|\(\d\.\d\)|(?:MPMS|17025|apartado|§) ?[\d.]+")
# These show a certificate with its own mark.
_OF_A_CERTIFICATE = re.compile(r"/certificates/\d+/$|/items/\d+/issue/|/requests/\d+/summary/")
_DECIMAL_POINT = re.compile(r"(?<![\w.])\d+\.\d+(?!\.?\d)")


@pytest.mark.parametrize("share", range(SHARES))
def test_every_page_fits_its_window_and_is_accessible(share, open_page, live_server, assert_accessible, settings):
    settings.HAS_WORKER = True  # the PDFs are not needed here
    with transaction.atomic():
        demo.build(live_server.url)
    administrator, client = User.objects.get(role=Role.ADMINISTRATOR), Client()
    client.force_login(administrator)
    addresses = [address for address, _response in pages(client, 1)]
    assert len(addresses) > 40
    widest = max(Certificate.objects.filter(language="es"), key=lambda each: len(each.snapshot["sections"]))
    addresses.append(reverse("certificates:verify", args=[widest.code]))

    page = open_page(administrator, viewport=None, no_viewport=True)
    devtools, widths = page.context.new_cdp_session(page), [DESKTOP, TABLET, PHONE]
    too_wide, with_a_point, accessible = [], [], set()

    def resize(width, height=LOW):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        devtools.send("Emulation.setDeviceMetricsOverride", size)

    def check_accessibility(address):
        """Axe takes longer than all the rest, and would say the same of a page that differs only in its words."""
        if (structure := (address, page.evaluate(_STRUCTURE))) not in accessible:
            resize(TABLET, HIGH)
            assert_accessible(page)
            accessible.add(structure)

    for language in ("en", "es", "fa"):
        User.objects.update(language=language)
        for address in addresses[share::SHARES]:
            page.goto(address)
            if page.locator(".htmx-request").count():
                expect(page.locator(".htmx-request")).to_have_count(0)
            for width in widths:
                resize(width)
                if not page.evaluate(_FITS, [width, width == PHONE]):
                    too_wide.append((language, address, width))
                if width == TABLET:
                    check_accessibility(address)
            widths.reverse()  # the next page begins at the width at which this one ended
            if language == "es" and not _OF_A_CERTIFICATE.match(address):
                texts = (_MAY_HOLD_A_POINT.sub("", text) for text in page.evaluate(_SPANISH_TEXTS))
                with_a_point += [(address, text) for text in texts if _DECIMAL_POINT.search(text)]
    assert not too_wide + with_a_point, "\n".join(map(str, too_wide + with_a_point))
