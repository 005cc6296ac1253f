"""Run by a release, and by today's code on that release's lab: writes down what the lab shows.

    look.py OUTPUT LANGUAGE [EARLIER_OUTPUT]

It opens every page that a link leads to, and every address in EARLIER_OUTPUT. Any release must be able to run it.
"""

import csv
import hashlib
import html
import json
import re
import sys
from collections import deque
from pathlib import Path
from urllib.parse import urljoin, urlsplit

import django

# Slow, and with nothing stored in them; or the same records again in another order or format.
LEFT_OUT = re.compile(r"[?&](lang|language|sort|format)=|/static/|/api/|/validation/|/labels|/draft/|\.xlsx")
# A view is opened for every record, but with only so many different queries.
MOST_QUERIES_OF_A_VIEW = 3
API_LISTS = ("clients", "requests", "samples", "boilers", "boiler-tests", "tests", "certificates")
API_REGISTERS = ("products", "specifications", "instruments", "calibrations", "tape-rolls")


def pages(browser, addresses):
    """By address: the status, and the decimal numbers of a page or the digest of a file."""
    from django.urls import resolve

    waiting, seen, queried, found = deque(addresses), set(addresses), [], {}
    while waiting:
        address = waiting.popleft()
        response = browser.get(address)
        found[address] = page = {"status": response.status_code}
        if response.status_code != 200:
            continue
        if not response["Content-Type"].startswith("text/html"):
            page["sha256"] = hashlib.sha256(response.getvalue()).hexdigest()
            continue
        text = re.sub(r"(?s)<svg\b.*?</svg>|<[^>]*>", " ", response.text)
        page["numbers"] = sorted(set(re.findall(r"\d+\.\d+", text)))
        for link in re.findall(r'(?:<a [^>]*href|hx-get)="([^"#]+)', response.text):
            target = urljoin(address, html.unescape(link))
            if not target.startswith("/") or target in seen or LEFT_OUT.search(target):
                continue
            seen.add(target)
            if urlsplit(target).query:
                queried.append(view := resolve(urlsplit(target).path).view_name)
                if queried.count(view) > MOST_QUERIES_OF_A_VIEW:
                    continue
            waiting.append(target)
    return found


def records(program):
    """Everything that the API gives, by address."""

    def get(address):
        response = program.get(address)
        assert response.status_code == 200, f"{address}: {response.status_code}"
        return response.json()

    found = {}
    for name in (*API_LISTS, *API_REGISTERS):
        following = f"/api/v1/{name}"
        while following:
            page = get(following)
            for item in page["items"]:
                address = f"/api/v1/{name}/{item['id']}"
                found[address] = get(address) if name in API_LISTS else item
            following = page["next"]
    return found


def look(language, earlier_addresses):
    from django.test import Client
    from django.utils.crypto import get_random_string

    from lab.models import Item, Test, User
    from labsite import demo
    from labsite.api import tokens

    users = User.objects.filter(role="administrator")
    browser = Client(headers={"host": "localhost"}, raise_request_exception=False)
    browser.force_login(users.get())
    users.update(language=language)
    own = [record.get_absolute_url() for model in (Item, Test) for record in model.objects.all()]
    shown = {"pages": pages(browser, dict.fromkeys(["/", *own, *earlier_addresses]))}
    users.update(language="en")
    exported = browser.get("/exports/samples.csv").getvalue().decode("utf-8-sig")
    shown["samples"] = {row["Sample number"]: row for row in csv.DictReader(exported.splitlines(keepends=True))}
    token = tokens.create(users.get(), get_random_string(8), demo.PASSWORD)
    return shown | {"records": records(Client(headers={"host": "localhost", "authorization": f"Bearer {token}"}))}


if __name__ == "__main__":
    django.setup()
    output, language, *earlier = sys.argv[1:]
    addresses = [address for path in earlier for address in json.loads(Path(path).read_text())["pages"]]
    Path(output).write_text(json.dumps(look(language, addresses)))
