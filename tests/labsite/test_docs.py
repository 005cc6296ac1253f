import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]


def links(page):
    targets = re.findall(r"""(?:\]\(|<img src=")([^)#"]+)""", page.read_text(encoding="utf-8"))
    return {(page.parent / target).resolve() for target in targets if "://" not in target}


def test_every_link_in_the_docs_leads_somewhere():
    assert [(page.name, link.name) for page in PAGES for link in links(page) if not link.exists()] == []


def test_the_readme_lists_every_page():
    contents = {page for page in links(PAGES[0]) if page.name == "README.md"}  # the guide's, in each language
    assert set(PAGES[1:]) <= links(PAGES[0]).union(*map(links, contents))
