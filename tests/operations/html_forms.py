from html.parser import HTMLParser


class Forms(HTMLParser):
    """What a browser would send from each form of a page, untouched: a list of {name: values}."""

    def __init__(self, html):
        super().__init__()
        self.found, self.select = [{}], None
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        attrs, fields = dict(attrs), self.found[-1]
        if tag == "form":
            self.found.append({})
        elif tag == "select":
            self.select = fields[attrs.get("name")] = []
        elif tag == "option" and self.select is not None and (not self.select or "selected" in attrs):
            self.select[:] = [attrs.get("value") or ""]
        elif tag == "input" and attrs.get("type") in ("checkbox", "radio"):
            fields.setdefault(attrs.get("name"), []).extend([attrs.get("value", "on")] * ("checked" in attrs))
        elif tag == "input" and attrs.get("type") != "file":
            fields[attrs.get("name")] = [attrs.get("value") or ""]

    def handle_endtag(self, tag):
        if tag == "select":
            self.select = None
