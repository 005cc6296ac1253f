"""Reading the guide's Markdown, and making a page's HTML of it."""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING

from django.urls import reverse
from django.utils.safestring import SafeString, mark_safe
from django.utils.text import slugify

from labsite.catalogues import RIGHT_TO_LEFT, isolated

if TYPE_CHECKING:
    from markdown_it.token import Token

_INSTALLED = Path(__file__).resolve().parent / "text"  # setup.py puts it there
FOLDER = _INSTALLED if _INSTALLED.is_dir() else _INSTALLED.parents[2] / "docs" / "guide"
CONTENTS, GLOSSARY = "README", "glossary"


@dataclass(frozen=True)
class Part:
    name: str
    title: str
    html: SafeString


def source(language: str, name: str) -> str:
    return (FOLDER / language / f"{name}.md").read_text(encoding="utf-8")


@cache
def titles(language: str) -> dict[str, str]:
    """Of the parts, by name, as the contents list them. The glossary is among them, and has no Markdown."""
    links = re.findall(r"^- \[(.+?)\]\((.+?)\)", source(language, CONTENTS), re.MULTILINE)
    return {PurePosixPath(target).stem: title for title, target in links}


def anchors(name: str) -> list[str]:
    """Of its sections. They are the English ones in every language, so that one address serves all."""
    return [slugify(heading) for heading in re.findall(r"^## (.+)", source("en", name), re.MULTILINE)]


@cache
def part(language: str, name: str, *, is_nested: bool = False) -> Part:
    """A nested one has its headings a level lower, for the whole guide on one page."""
    from markdown_it import MarkdownIt  # only a process that shows the guide pays for it

    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    _open, title, _close, *tokens = markdown.parse(source(language, name))
    ids = iter(anchors(name))
    for token in tokens:
        if token.type == "heading_open":
            token.attrSet("id", f"{name}-{next(ids)}" if is_nested else next(ids))
        if token.tag == "h2" and is_nested:
            token.tag = "h3"
        if token.type == "table_open":
            token.attrSet("class", "table")
        for inline in token.children or ():
            _adapt(inline, language)
    return Part(name, title.content, mark_safe(markdown.renderer.render(tokens, markdown.options, {})))


def as_shown(text: str, language: str) -> str:
    return isolated(text) if language in RIGHT_TO_LEFT else text


def _adapt(token: "Token", language: str) -> None:
    if token.type == "text":
        token.content = as_shown(token.content, language)
    elif token.type == "code_inline":
        token.attrSet("dir", "ltr")
    elif token.type == "link_open":
        token.attrSet("href", reverse("guide_part", args=[PurePosixPath(str(token.attrGet("href"))).stem]))
