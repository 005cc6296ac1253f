"""One clean table of samples, dressed at random as labs keep theirs."""

import csv
import io
import re
from decimal import Decimal
from html import escape

import xlwt
from openpyxl import Workbook

from tests.lab.reading.tables.books.test_grids import ods, ods_cell

# Density in kg/m³; sulfur, water and ash in %. Some sulfurs are as believable in % when written in mg/kg.
CLEAN = {
    "T-101": ("835.3", "0.00042", "0.010", "0.002"),
    "T-102": ("838.1", "0.00051", "0.020", "0.005"),
    "T-103": ("832.4", "0.00012", "0.015", "0.001"),
    "T-104": ("851.0", "0.00038", "0.030", "0.010"),
}
OBSERVED = {"T-101": "824.1", "T-102": "826.9", "T-103": "821.2", "T-104": "839.9"}
READ_AT = "31.0"
ACROSS = object()  # a cell that is merged with the one before it

WORDS = {
    "en": {
        "names": ["Density|Dens.", "Sulfur|Total sulphur|S", "Water|Water content", "Ash|Ash content"],
        "standard": "at 15 °C|@15C|corrected",
        "observed": "observed|obs.",
        "temperature": "Temperature (°C)|Temp.|T|°C",
        "sample": "Sample|Sample ID|Tank No.",
        "counter": "No.",
        "other": "Flash point",
        "labels": ("Test", "Result", "Unit", "Method", "Limit"),
        "title": "Fuel laboratory: monthly results",
        "mean": "Average|Monthly average|Weighted average",
        "foot": "Approved by: ________",
        "pct": "%|% m/m|wt%",
        "at": "@",
    },
    "es": {
        "names": ["Densidad|Masa volúmica", "Azufre|Contenido de azufre", "Agua|Contenido en agua", "Cenizas"],
        "standard": "a 15 °C|15º|corregida",
        "observed": "observada|obs.",
        "temperature": "Temperatura (°C)|Temp.|Tª",
        "sample": "Muestra|Código de muestra|Lote",
        "counter": "N°",
        "other": "Punto de inflamación",
        "labels": ("Ensayo", "Resultado", "Unidad", "Método", "Especificación"),
        "title": "Laboratorio de combustibles",
        "mean": "Promedio|Promedio de marzo",
        "foot": "Revisó: ________",
        "pct": "%|% p/p|% masa",
        "at": "a",
    },
    "fa": {
        "names": ["دانسیته|چگالی", "گوگرد|گوگرد کل", "آب|مقدار آب", "خاکستر"],
        "standard": "در 15 درجه|تصحیح شده",
        "observed": "مشاهده شده",
        "temperature": "دما|دمای نمونه (°C)",
        "sample": "نمونه|کد نمونه|شماره مخزن",
        "counter": "ردیف",
        "other": "نقطه اشتعال",
        "labels": ("شرح آزمایش", "نتیجه", "واحد", "روش آزمون", "حد مجاز"),
        "title": "آزمایشگاه کنترل کیفیت",
        "mean": "میانگین|میانگین آبان ماه",
        "foot": "امضای مسئول آزمایشگاه:",
        "pct": "%|درصد وزنی|درصد",
        "at": "در",
    },
}
METHODS = ("ASTM D4052", "ASTM D5453", "ASTM D6304", "ASTM D482")


def dressed(chance):
    """The file, and how it gives the density: "standard", or "observed" at `READ_AT`."""
    words = WORDS[language := chance.choice(list(WORDS))]

    def one(listed):
        return chance.choice(listed.split("|"))

    def scaled(place, power, source=CLEAN):
        return [f"{Decimal(row if place is None else row[place]).scaleb(power):f}" for row in source.values()]

    # Each column is a name, a unit, a method and its cells.
    names, (unit, power) = [one(each) for each in words["names"]], chance.choice([("kg/m³", 0), ("g/cm3", -3)])
    observed = [f"{names[0]} {one(words['observed'])}", unit, METHODS[0], scaled(None, power, OBSERVED)]
    standard = [f"{names[0]} {one(words['standard'])}", unit, METHODS[0], scaled(0, power)]
    temperature = [one(words["temperature"]), "", "", [READ_AT] * len(CLEAN)]
    in_cells = [names[0], unit, METHODS[0], [f"{text} {words['at']} {READ_AT} °C" for text in observed[3]]]
    kind, density = chance.choice(
        [
            ("standard", [standard]),
            ("standard", [[names[0], *standard[1:]]]),
            ("standard", [observed, temperature, standard]),
            ("observed", [observed, temperature]),
            ("observed", [[names[0], *observed[1:]], temperature]),
            ("observed", [in_cells]),
        ]
    )
    groups = [density]
    for place in (1, 2, 3):
        is_ppm = place < 3 and chance.random() < 0.6
        unit = one("mg/kg|ppm") if is_ppm else one(words["pct"])
        groups.append([[names[place], unit, METHODS[place], scaled(place, 4 * is_ppm)]])
    if chance.random() < 0.5:
        groups.append([[words["other"], "°C", "ASTM D93", ["61", "66", "58", "70"]]])
    chance.shuffle(groups)
    columns = [column for group in groups for column in group]
    units = chance.choice(["name", "below", "above", "cells", "column", "nowhere"])
    for column in columns:
        if units == "name" and column[1]:
            column[0] = chance.choice(["{} ({})", "{}, {}", "{} [{}]", "{}\n{}"]).format(*column[:2])
        elif units == "cells" and column[1]:
            column[3] = [re.sub("^[^ ]+", rf"\g<0> {column[1]}", text) for text in column[3]]
        if units in ("name", "cells", "nowhere"):
            column[1] = ""

    rows = chance.choice([_in_rows, _in_rows, _in_columns, _long])(chance, words, one, columns, units)
    if chance.random() < 0.5:
        rows = [[words["title"], ACROSS, ACROSS, ACROSS], *[[]] * chance.randrange(2), *rows]
    if chance.random() < 0.5:
        rows += [[], [words["foot"]]]
    save = chance.choice([_as_csv, _as_xlsx, _as_xls, _as_ods, _as_html])
    is_local = chance.random() < 0.5
    rows = [[_typed(text, language) if is_local and save in (_as_csv, _as_html) else text for text in r] for r in rows]
    return save(rows, chance), kind, rows


def _in_rows(chance, words, one, columns, units):
    if units == "column":
        beside = ([[*c[:1], "", *c[2:]], [words["labels"][2], "", "", [c[1]] * len(CLEAN)]] for c in columns)
        columns = [column for pair in beside for column in pair if any(column[3])]
    names, stated, methods, cells = zip(*columns, strict=True)
    head = [[one(words["sample"]), *names]]
    if chance.random() < 0.4:
        head.append([chance.choice(["", words["labels"][3]]), *methods])
    if any(stated):
        head.insert(0 if units == "above" else len(head), [chance.choice(["", words["labels"][2]]), *stated])
    body = [[name, *values] for name, *values in zip(CLEAN, *cells, strict=True)]
    foot = [[one(words["mean"]), *(_mean(own) for own in cells)]] if chance.random() < 0.5 else []
    if chance.random() < 0.4:
        head = [[words["counter"] if row[1] == names[0] else "", *row] for row in head]
        body = [[str(n), *row] for n, row in enumerate([*body, [], []], 1)]
        foot = [["", *row] for row in foot]
    return head + body + foot


def _in_columns(chance, words, _one, columns, _units):
    test, _result, unit, method, _limit = words["labels"]
    rows = [[test, unit, method, *CLEAN], *([*column[:3], *column[3]] for column in columns)]
    if not any(column[1] for column in columns):
        return [[row[0], *row[2:]] for row in rows]
    return rows if chance.random() < 0.6 else [[row[0], *row[3:], *row[1:3]] for row in rows]


def _long(chance, words, one, columns, _units):
    test, result, unit, method, _limit = words["labels"]
    label, style = one(words["sample"]), chance.choice(["each", "first", "blocks"])
    rows = [] if style == "blocks" else [[label, test, result, unit, method]]
    for index, sample in enumerate(CLEAN):
        own = [[name, cells[index], stated, named] for name, stated, named, cells in columns]
        if style == "blocks":
            rows += [[f"{label}:", sample], [test, result, unit, method], *own, []]
        else:
            rows += [[sample if style == "each" or not place else "", *row] for place, row in enumerate(own)]
    return rows


def _is_number(text):
    return text is not ACROSS and bool(re.fullmatch(r"[0-9]+(\.[0-9]+)?", text))


def _mean(cells):
    if not all(map(_is_number, cells)):
        return ""
    return f"{(sum(map(Decimal, cells)) / len(cells)).quantize(Decimal(cells[0])):f}"


def _typed(text, language):
    if text is ACROSS or language == "en" or not text[:1].isdigit():
        return text
    if language == "es":
        return text.replace(".", ",")
    return text.replace(".", "/").translate(str.maketrans("0123456789", "۰۱۲۳۴۵۶۷۸۹"))


def _stored(text):
    """A number with more digits than its format shows."""
    decimals = len(text.partition(".")[2])
    return float(text) + 0.2 * 10**-decimals, f"0.{'0' * decimals}".rstrip(".")


def _plain(row):
    return ["" if text is ACROSS else text for text in row]


def _as_csv(rows, chance):
    writer = csv.writer(stream := io.StringIO(), delimiter=chance.choice(",;\t"))
    width = max(map(len, rows))
    writer.writerows(_plain(row) + [""] * (width - len(row)) for row in rows)
    return stream.getvalue().encode(chance.choice(["utf-8", "utf-8-sig", "utf-16"]))


def _as_html(rows, _chance):
    lines = ("".join(f"<td>{escape(text)}</td>" for text in _plain(row)) for row in rows)
    return f'<html><meta charset="utf-8"><table><tr>{"</tr><tr>".join(lines)}</tr></table></html>'.encode()


def _as_ods(rows, _chance):
    lines = (
        "".join(ods_cell(text, _stored(text)[0] if _is_number(text) else None) for text in _plain(row) or [""])
        for row in rows
    )
    table = "".join(f"<table:table-row>{line}</table:table-row>" for line in lines)
    return ods(f'<table:table table:name="Results">{table}</table:table>')


def _as_xlsx(rows, chance):
    book = Workbook()
    sheet, left = book.active, chance.choice([1, 1, 2])
    for number, row in enumerate(rows, 1):
        for place, text in enumerate(_plain(row), left):
            value, code = _stored(text) if _is_number(text) else (text or None, "General")
            sheet.cell(number, place, value).number_format = code
        if ACROSS in row:
            sheet.merge_cells(start_row=number, end_row=number, start_column=left, end_column=left + len(row) - 1)
    if chance.random() < 0.3:
        for place, value in enumerate(["T-999", 900.0, 9.0, 9.0, 9.0], left):
            sheet.cell(len(rows) + 1, place, value)
        sheet.row_dimensions[len(rows) + 1].hidden = True
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def _as_xls(rows, _chance):
    book = xlwt.Workbook(style_compression=2)
    sheet = book.add_sheet("Results")
    for number, row in enumerate(rows):
        for place, text in enumerate(_plain(row)):
            value, code = _stored(text) if _is_number(text) else (text, "General")
            sheet.write(number, place, value, xlwt.easyxf(num_format_str=code))
    book.save(stream := io.BytesIO())
    return stream.getvalue()
