"""JSON as people save it: in any Unicode encoding or a Windows code page, with numbers kept as written."""

import json
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext_lazy as _

from lab import wording
from standards.findings import Refusal

wording.register(
    {
        "json.malformed": _("This is not valid JSON. The fault is at line %(line)s, column %(column)s."),
        "json.too_deep": _("This JSON is nested too deeply to be an input."),
        "json.repeated": _("The field %(name)s is given twice."),
    }
)


def text_of(content: bytes) -> str:
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeDecodeError:
        # Field names and numbers are ASCII in every code page; only a label could come out wrong.
        text = content.decode("cp1252", errors="replace")
    return text.lstrip("\ufeff").rstrip("\x1a\0")


def looks_like_json(content: bytes) -> bool:
    return text_of(content).lstrip()[:1] in ("{", "[")


def read_json(content: bytes) -> Any:
    try:
        return json.loads(
            text_of(content), parse_float=_number, parse_int=_whole, parse_constant=str, object_pairs_hook=_object
        )
    except json.JSONDecodeError as error:
        raise Refusal("file", "json.malformed", line=error.lineno, column=error.colno) from None
    except RecursionError:
        raise Refusal("file", "json.too_deep") from None


def _number(text: str) -> Decimal | str:
    """Left as text where it is absurd, so that its own field refuses it."""
    return Decimal(text) if len(text) < 60 and len(text.lower().partition("e")[2]) < 6 else text


def _whole(text: str) -> int | str:
    return int(text) if len(text) < 60 else text


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, value in pairs:
        if fields.setdefault(name.strip(), value) != value:
            raise Refusal(name, "json.repeated", name=name[:40])
    return fields
