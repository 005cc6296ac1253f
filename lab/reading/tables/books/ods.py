"""OpenDocument spreadsheets. They keep the text that each cell showed beside its value."""

import re
from xml.etree.ElementTree import Element

from lab.reading.tables.books import formats
from lab.reading.tables.books.parts import attributes, elements, local
from lab.reading.tables.books.sheet import THIN_ROW_POINTS, Formula, Sheet, check_cells
from lab.reading.tables.cells import tidy
from lab.reading.tables.limits import MAX_COLUMNS, check_shape

_POINTS = {"pt": 1.0, "in": 72.0, "cm": 28.35, "mm": 2.835, "pc": 12.0, "px": 0.75}
_DURATION = re.compile(r"P(?:([0-9]+)D)?T(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9.]+)S)?")


def read(content: bytes) -> list[Sheet]:
    sheets: list[Sheet] = []
    unseen: set[str] = set()  # styles that hide a sheet, or leave no room for a row or column
    sheet, row, column, count = Sheet(""), 1, 0, 0
    for name, element in elements(content, "style", "table", "table-column", "table-row"):
        own = attributes(element)
        hidden = own.get("visibility", "visible") != "visible" or own.get("style-name") in unseen
        if name == "style":
            if any(_hides(attributes(properties)) for properties in element):
                unseen.add(own.get("name", ""))
        elif name == "table-column":
            start, column = column, column + _repeats(own, "columns")
            if hidden:
                sheet.hidden_columns.update(range(start, min(column, MAX_COLUMNS)))
        elif name == "table-row":
            rows = range(row, row + _repeats(own, "rows"))
            count = _read_row(sheet, element, rows, count)
            if hidden and row in sheet.cells:
                sheet.hidden_rows.update(rows)
            row = rows.stop
        else:
            sheet.name, sheet.visible = own.get("name", str(len(sheets) + 1)), not hidden
            sheets.append(sheet)
            sheet, row, column = Sheet(""), 1, 0
    return sheets


def _hides(properties: dict[str, str]) -> bool:
    size = re.fullmatch(r"([0-9.]+)([a-z]+)", properties.get("row-height") or properties.get("column-width", ""))
    fitted = "true" in (properties.get("use-optimal-row-height"), properties.get("use-optimal-column-width"))
    thin = size is not None and not fitted and float(size[1]) * _POINTS.get(size[2], 72) < THIN_ROW_POINTS
    return thin or properties.get("display") == "false"


def _repeats(own: dict[str, str], what: str) -> int:
    return max(int(own.get(f"number-{what}-repeated", 1)), 1)


def _read_row(sheet: Sheet, element: Element, rows: range, count: int) -> int:
    """Returns the count of the workbook's cells so far."""
    column = 0
    for cell in element:
        own = attributes(cell)
        columns = range(column, column := column + _repeats(own, "columns"))
        if local(cell.tag) != "table-cell":
            continue
        down, across = (int(own.get(f"number-{what}-spanned", 1)) for what in ("rows", "columns"))
        if down > 1 or across > 1:
            sheet.merged.append((rows.start, columns.start, rows.start + down - 1, columns.start + across - 1))
        text = _shown(cell, own)
        formula = _formula(own, text)
        if text or formula:
            check_shape(len(rows), 1)
            check_cells(count := count + len(rows) * len(columns))
            for row in rows:
                for index in columns:
                    sheet.put(row, index, text)
                    if formula:
                        sheet.formulas[row, index] = formula
    return count


def _shown(cell: Element, own: dict[str, str]) -> str:
    paragraphs = [_text(child) for child in cell if local(child.tag) == "p"]
    text, kind = tidy("\n".join(paragraphs)), own.get("value-type")
    if text.startswith(("#", "Err:")) and text.strip("#"):
        return text
    if kind in ("float", "percentage", "currency") and own.get("value"):
        value = float(own["value"])
        if paragraphs:
            return formats.as_written(text, value)
        return formats.show_number(value, "General%" if kind == "percentage" else formats.GENERAL)
    if kind == "date" and "date-value" in own:
        return formats.show_iso(own["date-value"])
    if kind == "time" and (time := _DURATION.fullmatch(own.get("time-value", ""))):
        seconds = sum(float(part or 0) * unit for part, unit in zip(time.groups(), (86400, 3600, 60, 1), strict=True))
        return formats.show_number(seconds / 86400, "h:mm:ss")
    if kind == "boolean":
        return str(own.get("boolean-value") == "true")
    return text or tidy(own.get("string-value", ""))


def _text(element: Element) -> str:
    gap = {"s": " ", "tab": " ", "line-break": "\n"}.get(local(element.tag), "")
    return gap + (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)


def _formula(own: dict[str, str], shown: str) -> Formula | None:
    if "formula" not in own:
        return None
    missing = not shown and "value-type" not in own and "value" not in own and '"' not in own["formula"]
    if not (missing or own.get("value") in ("0", "0.0") or shown.startswith("#")):
        return None

    def in_a1(reference: re.Match[str]) -> str:
        """From [$Raw.B2:.B4] to Raw!B2:B4."""
        name, _, first = reference[1].rpartition(".")
        return (f"{name.removeprefix('$')}!" if name else "") + first + (f":{reference[2]}" if reference[2] else "")

    text = own["formula"][:1000].partition("=")[2]
    return Formula(re.sub(r"\[([^\]:]*)(?::[^\].]*\.([^\]]*))?\]", in_a1, text), calculated=not missing)
