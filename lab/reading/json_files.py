"""JSON as people save it: in any Unicode encoding or a Windows code page, with numbers kept as written."""

import json
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext_lazy as _

from lab import wording
from lab.reading.tables.decoding import decode
from standards.findings import Refusal

wording.register(
    {
        "json.malformed": _("This is not valid JSON: “%(found)s” is not expected at line %(line)s, column %(column)s."),
        "json.code_page": _("The file's character encoding cannot be told. Save it as UTF-8."),
        "json.too_deep": _("This JSON is nested too deeply to be an input."),
        "json.repeated": _("The field %(name)s is given twice."),
    }
)


def looks_like_json(content: bytes) -> bool:
    start = content[:4000]
    return (
        start.decode(json.detect_encoding(start), "ignore")
        .lstrip("\ufeff")
        .lstrip()
        .startswith(("{", "[", "//", "```json"))
    )


def read_json(content: bytes, encoding: str = "") -> Any:
    text, _encoding, is_certain = decode(content, encoding)
    if not is_certain:
        raise Refusal("encoding", "json.code_page")
    try:
        return json.loads(
            text.lstrip("\ufeff"), parse_float=_number, parse_int=_whole, parse_constant=str, object_pairs_hook=_object
        )
    except json.JSONDecodeError as error:
        found = error.doc[error.pos :].partition("\n")[0][:20] or "…"
        raise Refusal("file", "json.malformed", line=error.lineno, column=error.colno, found=found) from None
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
