"""Excel's XML Spreadsheet 2003, which programs often name .xls."""

import re
from xml.etree.ElementTree import Element

from lab.reading.tables.books import formats
from lab.reading.tables.books.parts import attributes, elements, local
from lab.reading.tables.books.sheet import THIN_ROW_POINTS, Formula, Sheet
from lab.reading.tables.cells import column_letter, tidy
from lab.reading.tables.limits import MAX_COLUMNS

_NAMED = (
    {"Percent": "0.00%", "Scientific": "0.00E+00"}
    | dict.fromkeys(("Fixed", "Standard", "Currency", "Euro Currency"), "0.00")
    | dict.fromkeys(("General Date", "Long Date", "Medium Date", "Short Date"), "yyyy-mm-dd")
    | dict.fromkeys(("Long Time", "Medium Time", "Short Time"), "h:mm:ss")
    | dict.fromkeys(("General Number", "Yes/No", "True/False", "On/Off"), formats.GENERAL)
)
_R1C1 = re.compile(r"\bR(?:\[(-?[0-9]+)\]|([0-9]+))?C(?:\[(-?[0-9]+)\]|([0-9]+))?(?![\w(])")


def read(xml: bytes) -> list[Sheet]:
    sheets: list[Sheet] = []
    codes: dict[str | None, str] = {}  # by style
    column_styles: dict[int, str | None] = {}
    sheet, row, column = Sheet(""), 0, 0
    for name, element in elements(xml, "Style", "Column", "Row", "Visible", "Worksheet"):
        own = attributes(element)
        hidden = own.get("Hidden") == "1" or float(own.get("Height") or own.get("Width") or "inf") < THIN_ROW_POINTS
        if name == "Style":
            stated = [attributes(part).get("Format", "") for part in element if local(part.tag) == "NumberFormat"]
            code = stated[0] if stated else codes.get(own.get("Parent"), "")
            codes[own.get("ID", "")] = _NAMED.get(code, code or formats.GENERAL)
        elif name == "Column":
            first = int(own.get("Index", column + 1))
            column = first + int(own.get("Span", 0))
            indexes = range(max(first - 1, 0), min(column, MAX_COLUMNS))
            column_styles |= dict.fromkeys(indexes, own.get("StyleID"))
            sheet.hidden_columns.update(indexes if hidden else ())
        elif name == "Row":
            row = int(own.get("Index", row + 1))
            sheet.hidden_rows.update([row] if hidden else ())
            _read_row(sheet, element, row, codes, column_styles)
            row += int(own.get("Span", 0))
        elif name == "Visible":
            sheet.visible = "Hidden" not in (element.text or "")
        else:
            sheet.name = own.get("Name", str(len(sheets) + 1))
            sheets.append(sheet)
            sheet, row, column, column_styles = Sheet(""), 0, 0, {}
    return sheets


def _read_row(
    sheet: Sheet, element: Element, row: int, codes: dict[str | None, str], column_styles: dict[int, str | None]
) -> None:
    row_style, column = attributes(element).get("StyleID"), -1
    for cell in element:
        own = attributes(cell)
        column = max(int(own.get("Index", column + 2)) - 1, 0)
        data = next((child for child in cell if local(child.tag) == "Data"), None)
        kind, value = ("", "") if data is None else (attributes(data).get("Type", ""), tidy("".join(data.itertext())))
        code = codes.get(own.get("StyleID") or row_style or column_styles.get(column), formats.GENERAL)
        sheet.put(row, column, _shown(kind, value, code))
        missing = not value and kind != "String"
        if "Formula" in own and (missing or kind == "Error" or (kind, value) == ("Number", "0")):
            sheet.formulas[row, column] = Formula(_in_a1(own["Formula"], row, column), calculated=not missing)
        down, across = max(int(own.get("MergeDown", 0)), 0), max(int(own.get("MergeAcross", 0)), 0)
        if down or across:
            sheet.merged.append((row, column, row + down, column + across))
        column += across


def _shown(kind: str, value: str, code: str) -> str:
    if kind == "Number" and re.fullmatch(r"[-+]?[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?", value):
        return formats.show_number(float(value), code)
    if kind == "DateTime":
        return formats.show_iso(value)
    return str(value == "1") if kind == "Boolean" else formats.show_text(value, code)


def _in_a1(formula: str, row: int, column: int) -> str:
    def cell(match: re.Match[str]) -> str:
        index = int(match[4]) - 1 if match[4] else column + int(match[3] or 0)
        return f"{column_letter(max(index, 0))}{match[2] or row + int(match[1] or 0)}"

    return _R1C1.sub(cell, formula.removeprefix("=")[:1000])
