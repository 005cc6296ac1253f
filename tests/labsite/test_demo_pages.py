"""Every page that the demo lab links to, as each role."""

import html
import re

from django.utils import translation

from lab.models import Role, User
from labsite import demo, messages
from tests.crawling import pages


def shown_texts(page):
    body = re.sub(r"(?s)<(script|code|pre|textarea|svg)\b.*?</\1>", "", page)
    body = re.sub(r'<bdi lang="e[ns]">.*?</bdi>', "", body)  # the glossary's other languages, marked as such
    return {" ".join(html.unescape(text).split()) for text in re.findall(r">([^<]+)<", body)}


def test_no_link_is_a_dead_end_and_no_page_shows_english_or_a_code_in_persian(db, as_user):
    demo.build("http://127.0.0.1:8000")
    User.objects.update(language="fa")
    with translation.override("fa"):
        english = {text for _context, text in messages.in_source() if text not in translation.gettext(text)}
    left = set()
    for role in Role.values:
        crawled = list(pages(as_user(User.objects.get(role=role)), 25 if role == Role.ADMINISTRATOR else 2))
        assert len(crawled) > 30
        for address, response in crawled:
            # A certificate's content is shown in its own language, and the validation lists JSON fields.
            if not re.match(
                r"/certificates/\d|/verify/|/validation/|/items/\d+/issue/|/requests/\d+/summary/", address
            ):
                texts = shown_texts(response.text)
                left |= {(text, response.resolver_match.view_name) for text in texts & english}
                codes = (code for text in texts for code in re.findall(r"\b[a-z]{2,}(?:_[a-z0-9]+)+\b|%\(\w+\)s", text))
                left |= {(code, response.resolver_match.view_name) for code in codes}
    assert sorted(left) == []
