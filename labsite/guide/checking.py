"""Holding the guide to the product: each language to the English, the catalogues and the glossary."""

import re
from collections import defaultdict
from collections.abc import Iterator

import polib

from labsite import glossary
from labsite.catalogues import catalogue_path
from labsite.guide import parts

_LABEL = re.compile(r"\*\*(.+?)\*\*")
# What a translation keeps: headings, steps, points and rows, and where its links lead.
_SHAPE = re.compile(r"^(?:#+|[0-9]+\.|-|\|)(?= )|\]\(.+?\)", re.MULTILINE)


def faults(language: str) -> Iterator[str]:
    labels = defaultdict(set)
    for entry in polib.pofile(str(catalogue_path(language))):
        labels[entry.msgid].add(entry.msgstr)
    english, own = ({path.stem for path in (parts.FOLDER / each).glob("*.md")} for each in ("en", language))
    yield from (f"docs/guide has {name}.md in only one of en and {language}" for name in sorted(english ^ own))
    for name in sorted(english & own):
        found = _of_part(language, parts.source("en", name), parts.source(language, name), labels)
        yield from (f"docs/guide/{language}/{name}.md: {fault}" for fault in found)


def _of_part(language: str, english: str, translated: str, labels: dict[str, set[str]]) -> Iterator[str]:
    if _SHAPE.findall(english) != _SHAPE.findall(translated):
        yield "its headings, steps or links are not those of the English"
        return
    for original, section in zip(_sections(english), _sections(translated), strict=True):
        quoted, right = set(_LABEL.findall(section)), set()
        for label in _LABEL.findall(original):
            right |= labels.get(label, set())
            if label not in labels:
                yield f"no page has the label “{label}” any more: put today's in each language's guide"
            elif quoted.isdisjoint(labels[label]):
                yield f"quote “{label}” as «{min(labels[label])}»"
        yield from (f"«{label}» is no label that the English quotes there" for label in sorted(quoted - right))
        yield from glossary.faults(language, original, section)


def _sections(text: str) -> list[str]:
    return [" ".join(section.split()) for section in text.split("\n## ")]
