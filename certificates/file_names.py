"""Names for the PDFs of one folder, archive or email."""

from lab.number_patterns import as_file_name


class Unique:
    """No file may overwrite another when they are saved, and most desktops take `a1` and `A1` for one name."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def pdf(self, number: str) -> str:
        name, count = as_file_name(number), 1
        while name.casefold() in self._taken:
            count += 1
            name = f"{as_file_name(number)} ({count})"
        self._taken.add(name.casefold())
        return f"{name}.pdf"
