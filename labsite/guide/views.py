from typing import Any

from django.conf import settings
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.utils.translation import get_language

from lab.access import LabRequest, role
from lab.models import Role
from labsite import glossary
from labsite.guide import parts


@role(Role.VIEWER)
def part(request: LabRequest, name: str | None = None) -> HttpResponse:
    """Without a name, the contents."""
    language = get_language() or settings.LANGUAGE_CODE
    titles = parts.titles(language)
    if name is not None and name not in titles:
        raise Http404
    context: dict[str, Any] = {"titles": titles, "name": name}
    if name == parts.GLOSSARY:
        context |= {"title": titles[name], "terms": _terms(language)}
    else:
        shown = parts.part(language, name or parts.CONTENTS)
        context |= {"title": shown.title, "part": shown}
    return render(request, "labsite/guide/part.html", context)


@role(Role.VIEWER)
def whole(request: LabRequest) -> HttpResponse:
    """On one page, to print or to search."""
    language = get_language() or settings.LANGUAGE_CODE
    titles = parts.titles(language)
    written = [parts.part(language, name, is_nested=True) for name in titles if name != parts.GLOSSARY]
    return render(request, "labsite/guide/whole.html", {"titles": titles, "parts": written, "terms": _terms(language)})


def _terms(language: str) -> list[dict[str, Any]]:
    return [
        {
            "word": term.use[language],
            "meaning": parts.as_shown(term.meaning[language], language),
            "others": [(code, term.use[code]) for code, _name in settings.LANGUAGES if code != language],
        }
        for term in glossary.terms()
    ]
