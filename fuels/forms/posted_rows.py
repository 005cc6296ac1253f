"""What an import's preview sends back about rows and cells.

Each row on the page has a box named `take`. What its tick means depends on which list of the page holds the row:
`new_rows`, `known_rows` or `passed_rows`. Choices about rows on other pages come back in `dropped`, `anew` and
`keep_rows`.
"""

import re
from typing import Any

CELL = "cell_"


def all_of(posted: Any, name: str) -> list[str]:
    return posted.getlist(name) if hasattr(posted, "getlist") else [str(posted.get(name, ""))]


def kept(posted: Any) -> str:
    """The reader's option for rows that it would pass over."""
    passed = _numbers(posted, "passed_rows")
    unticked = _numbers(posted, "new_rows") - _numbers(posted, "take")
    numbers = (_numbers(posted, "keep_rows") - unticked) | (passed & _numbers(posted, "take"))
    return ",".join(map(str, sorted(numbers)))


def edits(posted: Any) -> dict[str, Any]:
    """As fields of `Choices`."""
    ticked, new, known = (_numbers(posted, name) for name in ("take", "new_rows", "known_rows"))
    dropped = (_numbers(posted, "dropped") - new) | (new - ticked - _numbers(posted, "keep_rows"))
    cells = (name for name in posted if re.fullmatch(f"{CELL}[A-Z]{{1,3}}[0-9]{{1,7}}", name))
    return {
        "dropped": sorted(dropped),
        "anew": sorted((_numbers(posted, "anew") - known) | (known & ticked)),
        "corrections": {name.removeprefix(CELL): posted[name] for name in cells},
    }


def _numbers(posted: Any, name: str) -> set[int]:
    return {int(number) for text in all_of(posted, name) for number in re.findall("[0-9]{1,7}", text)}
