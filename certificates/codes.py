"""The unguessable code by which a certificate is verified."""

import secrets

from lab.reading.text import fold

# Crockford's base 32, which has no letter that is taken for a digit. 20 characters hold 100 bits.
_ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
LENGTH = 20


def new_code() -> str:
    return "".join(secrets.choice(_ALPHABET) for _ in range(LENGTH))


def printed(code: str) -> str:
    return "-".join(code[start : start + 4] for start in range(0, len(code), 4))


def read_code(typed: str) -> str:
    """A code as somebody copied it from paper."""
    return "".join(c for c in fold(typed).upper().translate(str.maketrans("OIL", "011")) if c in _ALPHABET)
