import html
import re
import shutil
from fnmatch import filter as matching

import pytest

from labsite.guide import checking, parts, places
from tests.boilers import steps as boiler_steps
from tests.labsite.test_access import addresses
from tests.steps import new_sample


def guide_link(response):
    return re.search(r'href="([^"]+)"[^>]* id="guide-link"', response.text)[1]


@pytest.mark.parametrize("language", ["en", "es", "fa"])
def test_every_pages_link_leads_to_a_section_that_is_there(new_user, as_user, language):
    browser = as_user(new_user("viewer", language=language))
    pages = {name: browser.get(f"/guide/{name}/").text for name in parts.titles(language)}
    headings = {name: html.unescape(re.search("<h1>(.*?)</h1>", page)[1]) for name, page in pages.items()}
    assert headings == parts.titles(language)
    for place in {places.place_of(view) for view, _path in addresses()} | set(places.PLACES):
        name, _mark, section = place.partition("#")
        assert name in pages and (not section or f'<h2 id="{section}">' in pages[name]), place
    whole = browser.get("/guide/whole/").text
    assert whole.count("<h2 ") == len(pages) and "**" not in whole
    linked = set(re.findall(r'href="/guide/([^"]*)/', whole + browser.get("/guide/").text))
    assert linked == {*pages, "whole"}


def test_the_map_names_no_view_that_is_gone():
    views = [view for view, _path in addresses()]
    assert [each for patterns in places.PLACES.values() for each in patterns.split() if not matching(views, each)] == []


def test_a_page_links_to_its_own_task(analyst, customer, as_user):
    browser, boiler_test = as_user(analyst), boiler_steps.new_test(analyst, customer)
    expected = {
        "/": "/guide/first-day/",
        "/samples/new/": "/guide/sample/#register-it",
        new_sample(analyst, customer).get_absolute_url(): "/guide/sample/",
        boiler_test.item.get_absolute_url(): "/guide/boiler/",
        boiler_test.get_absolute_url(): "/guide/boiler/",
    }
    assert {address: guide_link(browser.get(address)) for address in expected} == expected
    assert (places.place_of("boilers:not_yet_made"), places.place_of("new:page")) == ("boiler", "first-day")


@pytest.mark.parametrize("name", ["README", "nothing"])
def test_only_a_listed_part_is_served(viewer, as_user, name):
    assert as_user(viewer).get(f"/guide/{name}/").status_code == 404


def test_numbers_and_keys_keep_their_order_in_persian():
    assert '<code dir="ltr">&lt;0.01</code>' in parts.part("fa", "first-day").html
    assert "\u2066QR\u2069" in parts.part("fa", "certificates").html


@pytest.mark.parametrize("language", ["es", "fa"])
def test_the_languages_have_the_same_parts_and_quote_the_real_labels(language):
    assert list(checking.faults(language)) == []


def test_the_check_finds_each_kind_of_drift(tmp_path, monkeypatch):
    shutil.copytree(parts.FOLDER, tmp_path, dirs_exist_ok=True)
    monkeypatch.setattr(parts, "FOLDER", tmp_path)
    (tmp_path / "es/boiler.md").unlink()
    for page, old, new in [
        ("es/corrections.md", "se anula de", "se retira de"),
        ("es/review.md", "**Aprobar y firmar**", "**Firmar**"),
        ("en/sample.md", "**Reject on receipt**", "**Throw away**"),
        ("es/sheet.md", "\n## ", "\n"),
    ]:
        (tmp_path / page).write_text((tmp_path / page).read_text("utf-8").replace(old, new), "utf-8")
    assert [fault.removeprefix("docs/guide/es/") for fault in checking.faults("es")] == [
        "docs/guide has boiler.md in only one of en and es",
        "corrections.md: say «Anular», not «retira»",
        "review.md: quote “Approve and sign” as «Aprobar y firmar»",
        "review.md: «Firmar» is no label that the English quotes there",
        "sample.md: no page has the label “Throw away” any more: put today's in each language's guide",
        "sample.md: «Rechazar en la recepción» is no label that the English quotes there",
        "sheet.md: its headings, steps or links are not those of the English",
    ]
