"""From text to rows of cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice, pairwise

from lab.reading.tables.cells import CLOCK, DATE, Row, tidy
from lab.reading.tables.limits import MAX_COLUMNS, MAX_ROWS, check_shape
from lab.reading.tables.options import DELIMITERS, Question
from lab.reading.tables.values import is_value
from standards.findings import Refusal

_SAMPLE_ROWS = 200
_HINT = re.compile(r'"?sep=(.)"?[;,\t ]*$', re.IGNORECASE)
# In padded text a cell is a quoted string, a date with its time, a word with its bracketed unit, or a word.
_WORDS = re.compile(rf'"[^"]*"|(?:{DATE} )?{CLOCK}(?!\S)|(?:< )?\S+(?: [(\[][^)\]]{{0,20}}[)\]])?')
# Another delimiter inside a cell. Commas count where they run on with no space and are no number's.
_SCRAP = re.compile(r"[;\t|؛]|,[^\s\d,][^,]{0,80},\S")
_PHRASES = re.compile(r"\S+(?: \S+)*")


def split(text: str, delimiter: str = "") -> tuple[list[Row], str]:
    """The rows that are not empty, and the name of the delimiter."""
    text = (
        re.sub("\r+\n?", lambda end: "\n" if end[0][-1] == "\n" else "\n" * len(end[0]), text) if "\r" in text else text
    )
    check_shape(text.rstrip().count("\n") // 2, 1)  # before any work; some files have an empty line after each row
    lines = text.rstrip().split("\n")
    if hint := _HINT.match(tidy(lines[0][:50]) if lines[0] != "sep=\t" else lines[0]):
        lines[0] = ""
        delimiter = delimiter or next((name for name, mark in DELIMITERS.items() if mark == hint[1]), "")
    delimiter = delimiter or _delimiter(lines)
    rows = list(islice(_rows(lines, delimiter), MAX_ROWS + 1))
    check_shape(len(rows), max((len(row.cells) for row in rows), default=0))
    return rows, delimiter


def _rows(lines: list[str], delimiter: str) -> Iterator[Row]:
    if delimiter == "spaces":
        return _padded(lines)
    if delimiter == "none":
        return (Row(number, [cell]) for number, line in enumerate(lines, 1) if (cell := tidy(line).strip('"')))
    return _delimited(lines, DELIMITERS[delimiter])


def _delimited(lines: list[str], mark: str) -> Iterator[Row]:
    end = "\0end"  # a quotation that is never closed swallows this line, and so gives itself away
    reader = csv.reader((line + "\n" for line in (*lines, end)), delimiter=mark, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if cells and cells[-1].endswith(end + "\n"):
                raise Refusal("file", "table.open_quote", row=number)
            if len(cells) > MAX_COLUMNS:
                check_shape(1, len(cells) if any(cells[MAX_COLUMNS:]) else 1)
                del cells[MAX_COLUMNS:]
            if cells != [end] and any(tidied := [tidy(cell) for cell in cells]):
                yield Row(number, tidied)
            number += 1  # as a spreadsheet counts: a line break inside a cell starts no row
    except csv.Error:
        raise Refusal("file", "table.open_quote", row=number) from None


def _padded(lines: list[str]) -> Iterator[Row]:
    sample = [line for line in lines[: _SAMPLE_ROWS * 2] if line.strip()]
    pattern = max((_PHRASES, _WORDS), key=lambda pattern: _score([pattern.findall(line) for line in sample]))
    width = _usual_width([pattern.findall(line) for line in sample])
    full = [spans for line in sample if len(spans := [m.span() for m in pattern.finditer(line)]) == width]
    places = [(min(a for a, _ in column), max(b for _, b in column)) for column in zip(*full, strict=True)]
    for number, line in enumerate(lines, 1):
        cells = pattern.findall(line)
        if cells and len(cells) != width:
            other = (_WORDS if pattern is _PHRASES else _PHRASES).findall(line)
            cells = other if len(other) == width else _by_position(line, pattern, places) or cells
        if any(cells := [tidy(cell.strip('"')) for cell in cells]):
            yield Row(number, cells)


def _by_position(line: str, pattern: re.Pattern[str], places: list[tuple[int, int]]) -> list[str]:
    """A row with a cell left blank: each of the others belongs to the column that it stands under."""
    cells = [""] * len(places)
    for match in pattern.finditer(line):
        under = [i for i, (start, end) in enumerate(places) if match.start() < end and match.end() > start]
        if len(under) != 1 or cells[under[0]]:
            return []
        cells[under[0]] = match[0]
    return cells


def _delimiter(lines: list[str]) -> str:
    sample = [line[:20_000] for line in islice((line for line in lines if line.strip()), _SAMPLE_ROWS)]
    scores = {"none": 0.0}
    # Cells copied from a spreadsheet have as many tabs in each line; read as padding, a blank cell would vanish.
    tabs = [line.count("\t") for line in sample[:-1] if "\t" in line]
    is_copied = len(set(tabs)) == 1 and tabs[0] > 1 and 2 * len(tabs) > len(sample)
    for name in DELIMITERS if is_copied else (*DELIMITERS, "spaces"):
        if any(DELIMITERS.get(name, " ") in line for line in sample):
            scores[name] = _score(_trial(sample, name)) - (0.05 if name == "spaces" else 0)
    best = max(scores, key=lambda name: scores[name])
    if best == "comma" and all(re.fullmatch(r"-?\d+(,\d+)?", line.strip()) for line in sample[1:]):
        return _comma_or_decimal(sample, next(number for number, line in enumerate(lines, 1) if line.strip()))
    return best


def _trial(sample: list[str], delimiter: str) -> list[list[str]]:
    rows = []
    try:
        for row in _rows(sample, delimiter):
            rows.append(row.cells)
    except Refusal as refusal:
        if refusal.code != "table.open_quote":  # the sample may end inside a quotation
            raise
    return rows


def _comma_or_decimal(sample: list[str], row: int) -> str:
    """Rows such as 22,43: two columns of whole numbers, or one of decimals."""
    first = sample[0].strip()
    if not re.fullmatch(r"-?\d+,\d+", first):
        return "comma" if "," in first else "none"
    wholes = [float(line.split(",")[0]) for line in sample]
    if len(wholes) > 4 and all(a < b for a, b in pairwise(wholes)):
        return "comma"
    examples = {"none": first.replace(",", "."), "comma": first.replace(",", " | ")}
    raise Question("delimiter", "table.which_delimiter", examples, text=first[:40], row=row)


def _usual_width(rows: list[list[str]]) -> int:
    widths = Counter(len(cells) for cells in rows if len(cells) > 1)
    return max(widths, key=lambda width: (widths[width], width), default=1)


def _score(rows: list[list[str]]) -> float:
    """The right delimiter gives rows of one width, whose cells are whole values and not scraps of them."""
    split_rows = [cells for cells in rows if len(cells) > 1]
    cells = [cell for row in split_rows for cell in row[:50] if cell]
    if not cells:
        return 0
    width = _usual_width(rows)
    regular = (len(split_rows) + sum(len(row) == width for row in rows)) / 2 / len(rows)
    values = sum(map(is_value, cells)) / len(cells)
    scraps = sum(bool(_SCRAP.search(cell)) for cell in cells) / len(cells)
    return max(0, regular * (1 + values - scraps) - 0.15)
