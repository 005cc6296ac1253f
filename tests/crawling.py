"""Finding the pages of a lab by following its links."""

import html
import re
from collections import Counter, deque
from urllib.parse import urljoin, urlsplit

from django.urls import resolve

# Made on request and slow, or not Joulebook's own page; each has its own tests.
_LEFT_OUT = re.compile(
    r"\?lang=|/static/|/api/|/exports/|/draft/|/labels|/validation/.|\.(pdf|zip|csv|xlsx)|/history/."
)


def pages(browser, most_of_a_view):
    """(address, response) for the pages that the home page leads to. A link that fails is an error."""
    waiting, seen, views = deque([("/", "")]), {"/"}, Counter()
    while waiting:
        address, linked_from = waiting.popleft()
        view = resolve(urlsplit(address).path).view_name
        views[view] += 1
        if views[view] > most_of_a_view:
            continue
        response = browser.get(address)
        assert response.status_code in (200, 302), f"{linked_from} links to {address}: {response.status_code}"
        if response.status_code == 200 and response["Content-Type"].startswith("text/html"):
            yield address, response
            for link in re.findall(r'<a [^>]*href="([^"#]+)', response.text):
                target = urljoin(address, html.unescape(link))
                if target.startswith("/") and target not in seen and not _LEFT_OUT.search(target):
                    seen.add(target)
                    waiting.append((target, address))
