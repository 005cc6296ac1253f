"""One page of every kind in the demo lab, in each language, at desktop and tablet width."""

import pytest
from django.db import transaction
from django.test import Client

from lab.models import Role, User
from labsite import demo
from tests.crawling import pages

WIDTHS = {"desktop": 1280, "tablet": 768}


@pytest.mark.parametrize("language", ["en", "es", "fa"])
def test_every_page_fits_its_window_and_is_accessible(language, open_page, live_server, assert_accessible, settings):
    settings.HAS_WORKER = True  # the PDFs are not needed here
    with transaction.atomic():
        demo.build(live_server.url)
        User.objects.update(language=language)
    administrator, client = User.objects.get(role=Role.ADMINISTRATOR), Client()
    client.force_login(administrator)
    addresses = [address for address, _response in pages(client, 1)]
    assert len(addresses) > 40
    page, too_wide = open_page(administrator), []
    for address in addresses:
        page.goto(address)
        for name, width in WIDTHS.items():
            page.set_viewport_size({"width": width, "height": 900})
            if page.evaluate("document.documentElement.scrollWidth") > width:
                too_wide.append((address, name))
        assert_accessible(page)
    assert too_wide == []
