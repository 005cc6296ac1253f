"""A number may hold what a file's name may not."""

import re
import unicodedata

_RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def safe(number: str) -> str:
    """A name, without its ending, that every system takes as that of one plain file.

    >>> safe("1405/017"), safe("../C:7"), safe("Aux")
    ('1405-017', 'C-7', '_Aux')
    """
    visible = "".join(letter for letter in number if unicodedata.category(letter)[0] != "C")
    name = re.sub(r'[\\/:*?"<>|]', "-", visible).strip(" .-") or "_"
    return f"_{name}" if _RESERVED_ON_WINDOWS.match(name) else name


class Unique:
    """Names for the files of one folder. `1/23` and `1-23` would share one, and on most desktops `a1` and `A1`."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def pdf(self, number: str) -> str:
        name, count = safe(number), 1
        while name.casefold() in self._taken:
            count += 1
            name = f"{safe(number)} ({count})"
        self._taken.add(name.casefold())
        return f"{name}.pdf"
