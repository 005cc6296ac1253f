"""A catalogue as a file, to be loaded in another lab."""

import json
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from fuels.catalogue import services
from fuels.catalogue.fitting import Misfit
from fuels.catalogue.loading import catalogue
from lab.errors import Refused
from lab.models import User
from lab.reading.json_files import read_json
from lab.wording import word
from standards.findings import Refusal

FORMAT = "joulebook-catalogue-1"
MAX_BYTES, MAX_TESTS = 2_000_000, 500


@dataclass(frozen=True)
class Loaded:
    added: list[str]
    changed: list[str]
    left: list[str]  # as the lab had them


def export() -> bytes:
    tests = [
        {"key": key, **method.edition.written, **({} if method.is_offered else {"offered": False})}
        for key, method in catalogue().items()
    ]
    return json.dumps({"format": FORMAT, "tests": tests}, ensure_ascii=False, indent=2).encode() + b"\n"


def load(user: User, content: bytes, *, replace: bool = True) -> Loaded:
    """All of it or none. With `replace`, a test that the lab has in another form gets a new edition."""
    tests, kept = _tests(content), catalogue()
    retired = [key for key, definition in tests.items() if definition.pop("offered", True) is False]
    try:
        put = services.put_tests(
            user, {key: each for key, each in tests.items() if replace or key not in kept}, retired
        )
    except Misfit as misfit:
        where = {"key": misfit.key[:40], "field": misfit.refusal.field[:60], "why": word(misfit.refusal)}
        raise Refused(_("Nothing was loaded. Test “%(key)s”, field %(field)s: %(why)s") % where, "file") from None
    added, changed = ([key for key in put if (key in kept) == was] for was in (False, True))
    return Loaded(added, changed, [key for key in tests if key not in put])


def _tests(content: bytes) -> dict[str, dict[str, Any]]:
    too_large = Refused(_("A catalogue can have at most %(tests)s tests, in 2 MB.") % {"tests": MAX_TESTS}, "file")
    if len(content) > MAX_BYTES:
        raise too_large
    try:
        data = read_json(content)
    except Refusal as refusal:
        raise Refused(word(refusal), "file") from None
    listed = data.get("tests") if isinstance(data, dict) and data.get("format") == FORMAT else None
    if not (isinstance(listed, list) and all(isinstance(t, dict) and isinstance(t.get("key"), str) for t in listed)):
        raise Refused(_("This is not a catalogue that Joulebook exported."), "file")
    if len(listed) > MAX_TESTS:
        raise too_large
    tests: dict[str, dict[str, Any]] = {}
    for definition in listed:
        if (key := definition.pop("key")) in tests:
            raise Refused(word(Refusal("", "definition.twice", name=key[:40])), "file")
        tests[key] = definition
    return tests
