"""Finding a certificate by what it prints: its number, its verification code, or the address in its QR code."""

import re

from certificates import codes
from certificates.models import Certificate
from lab.reading.text import fold

_CODE = re.compile(r"(?:.*/)?((?:[0-9a-z]{4}[- ]?){5})/?")


def numbered(typed: str) -> Certificate | None:
    text, known = fold(typed), Certificate.objects.defer("snapshot")
    if number := re.fullmatch(r"c[-'/ ]([0-9]{4})[-'/ ]([0-9]{1,12})(?:[-'/ ]r([0-9]+))?(?:\.pdf)?", text):
        revision = f"-R{number[3]}" if number[3] not in (None, "1") else ""
        return known.filter(number=f"C-{number[1]}-{number[2]:0>5}{revision}").first()
    if code := _CODE.fullmatch(text):
        return known.filter(code=codes.read_code(code[1])).first()
    return None
