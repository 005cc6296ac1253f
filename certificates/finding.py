"""Finding a certificate by what it prints: its number, its verification code, or the address in its QR code."""

import re

from certificates import codes
from certificates.models import Certificate
from lab.reading.text import fold
from lab.services import numbering

_CODE = re.compile(r"(?:.*/)?((?:[0-9a-z]{4}[- ]?){5})/?")


def numbered(typed: str) -> Certificate | None:
    text, known = fold(typed).removesuffix(".pdf"), Certificate.objects.defer("snapshot")
    numbers = numbering.spellings(text)
    if revised := re.fullmatch(r"(.+?)[-'/ ]r([0-9]+)", text):
        suffix = "" if revised[2] == "1" else f"-R{revised[2]}"
        numbers += [first + suffix for first in numbering.spellings(revised[1])]
    if numbers and (found := known.filter(number__in=numbers).first()):
        return found
    if code := _CODE.fullmatch(text):
        return known.filter(code=codes.read_code(code[1])).first()
    return None
