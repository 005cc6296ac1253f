"""What a result stated when it was approved, as a digest for the history.

A certificate's signed PDF holds the whole result. Until there is one, this is what tells a field that was removed
from one that later code has added.
"""

import hashlib
import json

from lab.models import Test


def fingerprint(test: Test) -> str:
    """Stored digests rest on this, so it never changes."""
    stated = json.dumps([test.inputs, test.results, test.findings, test.software_version])
    # PostgreSQL reorders keys, spells 1e+20 out as a whole number, and drops the sign of a zero.
    numbers_alike = json.loads(stated, parse_int=_number, parse_float=_number)
    return hashlib.sha256(json.dumps(numbers_alike, sort_keys=True).encode()).hexdigest()[:32]


def _number(text: str) -> float:
    return float(text) or 0.0
