"""Sending a page's form back as a browser would."""

from html import unescape
from html.parser import HTMLParser

from lab.reading.text import without_marks


class _Fields(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values, self.select, self.in_main = {}, None, False

    def handle_starttag(self, tag, pairs):
        attrs = dict(pairs)
        self.in_main |= tag == "main"
        if not self.in_main or "disabled" in attrs:
            return
        if tag == "select":
            self.select = attrs["name"]
        elif tag == "option" and self.select and ("selected" in attrs or self.select not in self.values):
            self.values[self.select] = [attrs["value"]]
        elif tag == "input" and "name" in attrs:
            is_box = attrs.get("type") in ("checkbox", "radio")
            if "checked" in attrs or not is_box:
                self.values.setdefault(attrs["name"], []).append(attrs.get("value", "on" if is_box else ""))

    def handle_endtag(self, tag):
        self.select = None if tag == "select" else self.select


def fields_of(response):
    parser = _Fields()
    parser.feed(response.content.decode())
    return parser.values


def send(browser, page, changes=(), **more):
    """Post the page's fields with these changes; None unticks."""
    data = {name: value for name, value in (fields_of(page) | dict(changes) | more).items() if value is not None}
    return browser.post(page.request["PATH_INFO"], data, follow=True)


def text_of(response):
    return " ".join(without_marks(unescape(response.content.decode())).split())
