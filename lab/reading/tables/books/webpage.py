"""HTML tables, which many programs export under the name .xls. As in a spreadsheet, a page's tables make one sheet."""

import re
from contextlib import suppress
from html.parser import HTMLParser

from lab.reading.tables import decoding
from lab.reading.tables.books import formats
from lab.reading.tables.books.sheet import Sheet, check_cells
from lab.reading.tables.cells import kind_of, tidy
from lab.reading.tables.limits import MAX_COLUMNS

_HIDING = re.compile(r"display\s*:\s*none|visibility\s*:\s*(?:hidden|collapse)", re.IGNORECASE)
_UNSEEN = ("script", "style", "title", "xml", "template", "select")
_BLOCKS = ("p", "div", "br", "li", "caption", "h1", "h2", "h3", "h4", "h5", "h6")
_Attributes = dict[str, str | None]


def read(data: bytes) -> list[Sheet]:
    page = _Page()
    # A last tag in place of `close`, which takes quadratic time over a run of unfinished ones.
    page.feed(_decoded(data) + "\n</table>")
    page.end_cell()
    # A page has no hidden columns of its own: a column is hidden when all its cells are.
    for row, column in page.hidden_cells:
        if column in page.shown_columns:
            page.sheet.remove(row, column)
        else:
            page.sheet.hidden_columns.add(column)
    return [page.sheet]


def _decoded(data: bytes) -> str:
    declared = re.search(rb"charset\s*=\s*[\"']?(windows-125[0-8]|iso-8859-[0-9]+|gb[0-9k]+)", data[:4096], re.I)
    if declared:
        try:
            data.decode()
        except UnicodeDecodeError:
            with suppress(LookupError):
                name = declared[1].decode().lower().replace("windows-", "cp")
                return decoding.decode(data, "cp1252" if name == "iso-8859-1" else name)[0]
    return decoding.decode(data)[0]


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.sheet = Sheet("1")
        self.row = self.column = self.columns_described = self.area = 0
        self.cell: _Attributes | None = None
        self.text: list[str] = []
        self.unseen: list[str] = []  # the open element whose content is not shown, as often as it is nested
        self.hiding_classes: set[str] = set()
        self.covered_to: dict[int, int] = {}  # the last row that a cell from above takes up, by column
        self.hidden_cells: list[tuple[int, int]] = []
        self.shown_columns: set[int] = set()
        self.in_hidden_group = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        own = dict(attrs)
        if self.unseen:
            self.unseen += [tag] * (tag == self.unseen[0])
        elif tag in _UNSEEN or (tag in ("span", "div", "table") and self._hides(own)):
            self.unseen = [tag]
        elif tag in ("td", "th"):
            self.end_cell()
            self.cell, self.row = own, max(self.row, 1)
        elif tag == "tr":
            self.end_cell()
            self.row, self.column = self.row + 1, 0
            if self._hides(own) or self.in_hidden_group:
                self.sheet.hidden_rows.add(self.row)
        elif tag in ("table", "thead", "tbody", "tfoot"):
            self.end_cell()
            self.covered_to, self.columns_described, self.in_hidden_group = {}, 0, self._hides(own)
        elif tag == "col":
            start, self.columns_described = self.columns_described, self.columns_described + _span(own, "span")
            if self._hides(own) or own.get("width") == "0":
                self.sheet.hidden_columns.update(range(start, self.columns_described))
        elif tag in _BLOCKS:
            self._end_line()

    def handle_endtag(self, tag: str) -> None:
        if self.unseen:
            self.unseen = self.unseen[tag == self.unseen[0] :]
        elif tag in ("td", "th", "tr", "table"):
            self.end_cell()
        elif tag in _BLOCKS:
            self._end_line()

    def handle_data(self, data: str) -> None:
        if not self.unseen:
            self.text.append(data)
        elif self.unseen[0] == "style":
            for selectors, _, rules in (rule.partition("{") for rule in data.split("}")):
                if _HIDING.search(rules) and "@" not in selectors:
                    self.hiding_classes.update(re.findall(r"\.([-\w]+)\s*(?:,|$)", selectors))

    def end_cell(self) -> None:
        text, own = tidy(" ".join("".join(self.text).split())), self.cell
        self.text, self.cell = [], None
        if own is None:
            if text:  # a title or a note, outside the tables
                self.row, self.column = self.row + 1, 0
                self.sheet.put(self.row, 0, text)
            return
        while self.covered_to.get(self.column, 0) >= self.row:
            self.column += 1
        if (value := own.get("x:num") or own.get("sdval")) and kind_of(text) in ("number", "") and ":" not in text:
            with suppress(ValueError):
                text = formats.as_written(text, float(value))
        self.sheet.put(self.row, self.column, text)
        down, across = _span(own, "rowspan"), _span(own, "colspan")
        check_cells(area := self.area + down * across)
        self.area = area
        if down > 1 or across > 1:
            self.sheet.merged.append((self.row, self.column, self.row + down - 1, self.column + across - 1))
            self.covered_to |= dict.fromkeys(range(self.column, self.column + across), self.row + down - 1)
        if self._hides(own):
            self.hidden_cells.append((self.row, self.column))
        elif text and across == 1:
            self.shown_columns.add(self.column)
        self.column += across

    def _end_line(self) -> None:
        if self.cell is None:
            self.end_cell()
        else:
            self.text.append(" ")

    def _hides(self, own: _Attributes) -> bool:
        classes = (own.get("class") or "").split()
        return "hidden" in own or bool(_HIDING.search(own.get("style") or "") or self.hiding_classes & set(classes))


def _span(own: _Attributes, name: str) -> int:
    number = re.match(r"\s*([0-9]{1,6})", own.get(name) or "")
    return min(max(int(number[1]), 1), 65_534 if name == "rowspan" else MAX_COLUMNS) if number else 1
