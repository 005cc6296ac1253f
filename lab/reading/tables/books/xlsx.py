"""Office Open XML workbooks.

Read here and not by a library: those that keep formats either lay out every empty cell up to a stray one, or give
a formula or its result but not both.
"""

import re
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from lab.reading.tables.books import formats, formulas, rules
from lab.reading.tables.books.parts import attributes, elements, local
from lab.reading.tables.books.sheet import (
    LAST_COLUMN,
    THIN_COLUMN_CHARACTERS,
    THIN_ROW_POINTS,
    Formula,
    Sheet,
    check_cells,
    column_index,
)
from lab.reading.tables.cells import tidy
from standards.findings import Refusal

_NOTHING = b"<none/>"
_TRUE = ("1", "true")
_DIGITS = "0123456789"


@dataclass(frozen=True)
class _Book:
    texts: list[str]
    codes: dict[str | None, str]  # number formats, by a cell's style
    rule_codes: dict[str, str]  # those that conditional formatting may set, by its style
    from_1904: bool
    stale: bool  # its writer asks for every formula to be calculated on opening


def read(parts: dict[str, bytes]) -> list[Sheet]:
    links = {
        link.attrib["Id"]: "xl/" + link.get("Target", "").lower().removeprefix("/").removeprefix("xl/")
        for _, link in elements(parts["xl/_rels/workbook.xml.rels"], "Relationship")
    }
    found = [(name, attributes(e)) for name, e in elements(parts["xl/workbook.xml"], "sheet", "workbookPr", "calcPr")]
    settings = {key: value for name, values in found if name != "sheet" for key, value in values.items()}
    book = _Book(
        texts=[_text(item) for _, item in elements(parts.get("xl/sharedstrings.xml", _NOTHING), "si")],
        codes=_codes(parts.get("xl/styles.xml", _NOTHING)),
        rule_codes=rules.codes(parts.get("xl/styles.xml", _NOTHING)),
        from_1904=settings.get("date1904") in _TRUE,
        stale=settings.get("fullCalcOnLoad") in _TRUE,
    )
    listed = [values for name, values in found if name == "sheet" and values.get("id")]
    if len({links[values["id"]] for values in listed}) < len(listed):
        raise Refusal("file", "table.damaged")
    return [
        _Reader(book, Sheet(values["name"], values.get("state", "visible") == "visible")).read(
            parts[links[values["id"]]]
        )
        for values in listed
    ]


def _codes(styles: bytes) -> dict[str | None, str]:
    defined, used = dict(formats.BUILT_IN), []
    for name, group in elements(styles, "numFmts", "cellXfs"):
        if name == "numFmts":
            defined |= {int(item.attrib["numFmtId"]): item.get("formatCode", "") for item in group}
        else:
            used = [int(style.get("numFmtId", 0)) for style in group]
    codes: dict[str | None, str] = {str(i): defined.get(number, formats.GENERAL) for i, number in enumerate(used)}
    return codes | {None: codes.get("0", formats.GENERAL)}


def _text(item: Element) -> str:
    """Plain or in runs, without the phonetic guides."""
    runs = [part for child in item for part in (child if local(child.tag) == "r" else [child])]
    return _unescaped("".join(run.text or "" for run in runs if local(run.tag) == "t"))


def _unescaped(text: str) -> str:
    return tidy(re.sub("_x([0-9A-Fa-f]{4})_", lambda code: chr(int(code[1], 16)), text) if "_x" in text else text)


class _Reader:
    def __init__(self, book: _Book, sheet: Sheet) -> None:
        self.book, self.sheet = book, sheet
        self.rules: list[rules.Rule] = []
        self.widths: dict[int, int] = {}
        self.shared: dict[str, tuple[str, int, int]] = {}  # formulas that were filled down, and from where
        self.known: dict[tuple[str | None, str | None, str | None, int], str] = {}  # most values come again
        self.row = self.columns_described = 0

    def read(self, xml: bytes) -> Sheet:
        self.rules = rules.read(xml, self.book.rule_codes)
        for name, element in elements(xml, "row", "col", "mergeCell"):
            if name == "row":
                self._row(element)
            elif name == "col":
                self._columns(element)
            elif corners := re.fullmatch(r"([A-Z]+)([0-9]+):([A-Z]+)([0-9]+)", element.get("ref", "")):
                left, top, right, bottom = corners.groups()
                self.sheet.merged.append((int(top), column_index(left), int(bottom), column_index(right)))
        return self.sheet

    def _columns(self, element: Element) -> None:
        indexes = range(max(int(element.attrib["min"]) - 1, 0), min(int(element.attrib["max"]), LAST_COLUMN))
        self.columns_described += len(indexes)
        check_cells(self.columns_described)
        width = float(element.get("width") or formats.DEFAULT_WIDTH)
        self.widths |= dict.fromkeys(indexes[:500], int(width - 0.7))  # less the margins
        if element.get("hidden") in _TRUE or width < THIN_COLUMN_CHARACTERS:
            self.sheet.hidden_columns.update(indexes[:500])

    def _row(self, element: Element) -> None:
        self.row = int(element.get("r") or self.row + 1)
        if element.get("hidden") in _TRUE or float(element.get("ht") or "inf") < THIN_ROW_POINTS:
            self.sheet.hidden_rows.add(self.row)
        space = element.tag.removesuffix("row")
        value_tag, formula_tag = space + "v", space + "f"
        row, column, known = self.row, -1, self.known
        for cell in element:
            if reference := cell.get("r"):
                letters = reference.rstrip(_DIGITS)
                row, column = int(reference[len(letters) :]), column_index(letters)
            else:
                column += 1
            if len(cell):
                value = cell.findtext(value_tag)
                key = (cell.get("t"), cell.get("s"), value, column)
                if not value or self.rules or (text := known.get(key)) is None:
                    text = known[key] = self._shown(cell, value, row, column)
                self.sheet.put(row, column, text)
                if (formula := cell.find(formula_tag)) is not None:
                    self._formula(formula, cell.get("t", "n"), value, row, column)

    def _shown(self, cell: Element, value: str | None, row: int, column: int) -> str:
        kind, code = cell.get("t", "n"), self.book.codes.get(cell.get("s"), formats.GENERAL)
        if kind == "inlineStr":
            return formats.show_text("".join(_text(item) for item in cell if local(item.tag) == "is"), code)
        if not value:
            return ""
        if kind == "n":
            try:
                number = float(value)
            except ValueError:
                return tidy(value)
            code = next((rule.code for rule in self.rules if rule.holds(row, column, number)), code)
            width = self.widths.get(column, formats.DEFAULT_WIDTH)
            return formats.show_number(number, code, width=width, from_1904=self.book.from_1904)
        if kind == "b":
            return str(value in _TRUE)
        if kind == "d":
            return formats.show_iso(value)
        if kind == "e":
            return tidy(value)
        return formats.show_text(self.book.texts[int(value)] if kind == "s" else _unescaped(value), code)

    def _formula(self, formula: Element, kind: str, value: str | None, row: int, column: int) -> None:
        text, group = formula.text or "", formula.get("si")
        if text and group:
            self.shared[group] = text, row, column
        missing = kind != "inlineStr" and (value is None or (not value and kind != "str"))
        zero = kind == "n" and value in ("0", "0.0", "-0")
        if missing or zero or kind == "e":
            if not text and group in self.shared:
                first, top, left = self.shared[group]
                text = formulas.moved(first, row - top, column - left)
            self.sheet.formulas[row, column] = Formula(text, calculated=not (missing or (zero and self.book.stale)))
