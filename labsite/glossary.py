"""The product's terms in each language, from `locale/glossary.toml`, and the words that must not stand for them."""

import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache

from labsite.catalogues import LOCALE_DIR

# As Arabic keyboards type them, and the half-space as a space.
_SAME_LETTERS = str.maketrans("يك\u200c", "یک ")


@dataclass(frozen=True)
class Term:
    use: dict[str, str]
    meaning: dict[str, str]
    avoid: dict[str, list[str]] = field(default_factory=dict)
    where: str = ""
    context: str | None = None


@cache
def terms() -> list[Term]:
    content = tomllib.loads((LOCALE_DIR / "glossary.toml").read_text(encoding="utf-8"))
    return [Term(**entry) for entry in content["term"]]


def faults(language: str, english: str, translated: str, context: str | None = None) -> Iterator[str]:
    """Each says which word to use in place of one that the translation holds."""
    standards = [term for term in terms() if context and term.context == context]
    text = translated.translate(_SAME_LETTERS)
    for term in standards or (term for term in terms() if not term.context):
        for word in term.avoid.get(language, ()):
            if (found := _pattern(word).search(text)) and re.search(term.where, english, re.IGNORECASE | re.DOTALL):
                yield f"say «{term.use[language]}», not «{translated[found.start() : found.end()]}»"
        # The term's own label is how users learn it.
        if english == term.use["en"] and not context and translated != term.use[language]:
            yield f"say «{term.use[language]}», not «{translated}»"


@cache
def _pattern(word: str) -> re.Pattern[str]:
    letters = " ?".join(map(re.escape, word.translate(_SAME_LETTERS).removesuffix("*").split()))
    return re.compile(rf"\b{letters}" + (r"\w*" if word.endswith("*") else r"\b"), re.IGNORECASE)
