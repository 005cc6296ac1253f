import io
import random
import zipfile
from datetime import date

import pytest
import xlwt
from openpyxl import load_workbook
from openpyxl.formatting.rule import Rule
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import NumberFormat

from lab.reading.tables.cells import Uncalculated
from lab.reading.tables.workbook import is_workbook, read_grids
from standards.findings import Refusal
from tests.lab.reading.tables.files import with_part, xlsx

SHEET = "xl/worksheets/sheet1.xml"


def as_xlsx():
    rows = [["Results"], [7, 99, 0.0005, date(2026, 3, 21)], [8, 99, 1], [9, 99, 1020.46, "#DIV/0!"]]
    book = load_workbook(io.BytesIO(xlsx(Data=rows, Secret=[[1]], formats={"A2": '"S-"000', "C2": "0.00%"})))
    sheet = book["Data"]
    sheet["C4"].number_format = "#,##0.0"
    sheet.merge_cells("A1:D1")
    sheet.column_dimensions["B"].hidden = sheet.row_dimensions[3].hidden = True
    book["Secret"].sheet_state = "hidden"
    return saved(book)


def as_xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    sheet.write_merge(0, 0, 0, 3, "Results")
    codes = {(1, 0): '"S-"000', (1, 2): "0.00%", (1, 3): "DD/MM/YYYY", (3, 2): "#,##0.0"}
    for row, values in enumerate([[7, 99, 0.0005, date(2026, 3, 21)], [8, 99, 1], [9, 99, 1020.46]], 1):
        for column, value in enumerate(values):
            sheet.write(row, column, value, xlwt.easyxf(num_format_str=codes.get((row, column), "General")))
    sheet.row(3).set_cell_error(3, "#DIV/0!")
    sheet.col(1).hidden = sheet.row(2).hidden = True
    secret = book.add_sheet("Secret")
    secret.write(0, 0, 1)
    secret.visibility = 1
    return saved(book)


def ods(tables, styles=""):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style")
    )
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:automatic-styles>{styles}</office:automatic-styles>"
            f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body></office:document-content>",
        )
    return stream.getvalue()


def ods_cell(shown, value=None, kind="float", more=""):
    typed = "" if value is None else f'office:value-type="{kind}" office:{"date-" * (kind == "date")}value="{value}"'
    return f"<table:table-cell {typed} {more}><text:p>{shown}</text:p></table:table-cell>"


def as_ods():
    c = ods_cell
    note = "<office:annotation><text:p>checked</text:p></office:annotation><text:p>"
    return ods(
        f"""<table:table table:name="Data"><table:table-column/><table:table-column table:visibility="collapse"/>
        <table:table-column table:number-columns-repeated="16382"/>
        <table:table-row>{c("Results", more='table:number-columns-spanned="4"').replace("<text:p>", note)}
          <table:covered-table-cell table:number-columns-repeated="3"/></table:table-row>
        <table:table-row>{c("S-007", 7)}{c(99, 99)}{c("0,05%", 0.0005, "percentage")}
          {c("21/03/26", "2026-03-21", "date")}</table:table-row>
        <table:table-row table:visibility="filter">{c(8, 8)}{c(99, 99)}{c(1, 1)}</table:table-row>
        <table:table-row>{c(9, 9)}{c(99, 99)}{c("1.020,5", 1020.46)}{c("#DIV/0!", 0)}</table:table-row>
        <table:table-row table:number-rows-repeated="1048572"><table:table-cell table:number-columns-repeated="16384"/>
        </table:table-row></table:table>
        <table:table table:name="Secret" table:style-name="ta2"><table:table-row>{c(1, 1)}</table:table-row>
        </table:table>""",
        '<style:style style:name="ta2"><style:table-properties table:display="false"/></style:style>',
    )


def as_html():
    return b"""<html><head><title>Export</title><style>.gone {display:none}</style></head><body><table>
    <tr><th colspan=4>Results
    <tr><td x:num="7">S-007<td class=gone>99<td x:num="5E-4">0,05%<td>2026-03-21
    <tr style="display: none"><td>8<td class=gone>99<td>1
    <tr><td><b>9</b>&nbsp;<td class=gone>99<td x:num="1020.46">1,020.5<td>#DIV/0!</table></body></html>"""


def as_xml():
    def c(value, kind="Number", more=""):
        return f'<Cell {more}><Data ss:Type="{kind}">{value}</Data></Cell>'

    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return f"""<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}"><Styles>
    <Style ss:ID="i"><NumberFormat ss:Format="&quot;S-&quot;000"/></Style>
    <Style ss:ID="p"><NumberFormat ss:Format="Percent"/></Style>
    <Style ss:ID="d"><NumberFormat ss:Format="#,##0.0"/></Style></Styles>
    <Worksheet ss:Name="Data"><Table><Column ss:Index="2" ss:Hidden="1"/>
    <Row>{c("Results", "String", 'ss:MergeAcross="3"')}</Row>
    <Row>{c(7, more='ss:StyleID="i"')}{c(99)}{c(0.0005, more='ss:StyleID="p"')}
      {c("2026-03-21T00:00:00.000", "DateTime")}</Row>
    <Row ss:Hidden="1">{c(8)}{c(99)}{c(1)}</Row>
    <Row>{c(9)}{c(99)}{c(1020.46, more='ss:StyleID="d"')}{c("#DIV/0!", "Error")}</Row></Table></Worksheet>
    </Workbook>""".encode()


def saved(book):
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def only(data):
    (grid,) = read_grids(data).values()
    return grid


KINDS = [as_xlsx, as_xls, as_ods, as_html, as_xml]


@pytest.mark.parametrize("make", KINDS)
def test_every_kind_of_workbook_gives_the_same_grid(make):
    data = make()
    assert is_workbook(data)
    grid = only(data)
    assert grid.rows == [
        (1, ["Results", "", "", ""]),
        (2, ["S-007", "99", "0.05%", "2026-03-21"]),
        (3, ["8", "99", "1", ""]),
        (4, ["9", "99", "1020.5", "#DIV/0!"]),
    ]
    assert (grid.hidden_rows, grid.hidden_columns, grid.merged) == ({3}, {1}, ((1, 0, 1, 3),))
    assert grid.rows[3].cells[2].exact == "1020.46"


@pytest.mark.parametrize("make", KINDS)
def test_a_damaged_workbook_is_read_or_refused_and_never_crashes(make):
    data, chance, outcomes = make(), random.Random(1), set()

    def spoilt(content):
        content = bytearray(content)
        for _ in range(3):
            content[chance.randrange(len(content))] = chance.choice(b'019-."<>\xff\0')
        return bytes(content)

    for _ in range(60):
        part = {as_xlsx: SHEET, as_ods: "content.xml"}.get(make)
        try:
            read_grids(with_part(data, part, spoilt) if part else spoilt(data))
            outcomes.add("read")
        except Refusal as refusal:
            outcomes.add(refusal.code)
    assert outcomes <= {"read", "table.damaged", "table.other_workbook"}


def test_text_that_merely_starts_with_a_sign_is_no_workbook():
    assert not is_workbook(b"<0.01,2\n3,4") and not is_workbook(b"<name>,sulfur\nA,0.2")


def test_rows_and_columns_of_no_size_are_hidden():
    book = load_workbook(io.BytesIO(xlsx([[1, 2, 3, 4]] * 3)))
    book.active.row_dimensions[2].height = 0.75
    book.active.column_dimensions["D"].width = 0.1
    book.active.column_dimensions.group("A", "B", hidden=True)
    grid = only(saved(book))
    assert (grid.hidden_rows, grid.hidden_columns) == ({2}, {0, 1, 3})


@pytest.mark.parametrize("far", ["XFD1048576", "RZ150000", "A900000", "ZZ2"])
def test_a_stray_cell_is_left_out_and_named(far):
    book = load_workbook(io.BytesIO(xlsx([["a", "b"], [1, 2], [3, 4]])))
    book.active[far] = "x"
    grid = only(saved(book))
    assert ([row.cells for row in grid.rows], grid.strays) == ([["a", "b"], ["1", "2"], ["3", "4"]], (far,))


def test_a_whole_row_far_below_is_no_stray():
    book = load_workbook(io.BytesIO(xlsx([["a", "b"], [1, 2], [3, 4]])))
    book.active["A500000"], book.active["B500000"] = 5, 6
    assert only(saved(book)).rows[-1] == (500000, ["5", "6"])


def with_formula(formula, value, *, stale):
    """A1 is 24000, B1 too, and C1 is the formula. Only A1 of the sheet Raw data holds anything."""
    data = xlsx(**{"Data": [[24000, 24000, 1]], "Raw data": [[0]]})
    cell = f"<f>{formula}</f>{value}".encode()
    data = with_part(data, SHEET, lambda xml: xml.replace(b"<v>1</v>", cell))
    data = with_part(data, "xl/workbook.xml", lambda xml: xml.replace(b'OnLoad="1"', b'OnLoad="%d"' % stale))
    return read_grids(data)["Data"].rows[0].cells[2:]


@pytest.mark.parametrize(
    ("formula", "value", "stale", "shown"),
    [
        ("A1/10000", "<v>2.4</v>", True, "2.4"),
        ("A1/10000", "<v>0</v>", True, "=A1/10000"),
        ("A1/10000", "<v/>", False, "=A1/10000"),
        ("ROUND(A1,1)", "", False, "=ROUND(A1,1)"),
        ("(A1-B1)/B1", "<v>0</v>", True, "0"),
        ("MOD(A1,2)", "<v>0</v>", False, "0"),
        ("'Raw data'!A1", "<v>0</v>", False, "0"),
        ("'Raw data'!$B$9", "<v>0</v>", False, None),
        ("+E7", "<v>0</v>", True, None),
        ("SUM(E1:E9)/10000", "<v>0</v>", False, None),
        ("E7*factor", "<v>0</v>", False, "0"),
        ("[1]Other!E7", "<v>0</v>", False, "0"),
        ("C1", "<v>0</v>", False, "0"),
    ],
)
def test_a_formula_is_its_result_unless_that_is_none(formula, value, stale, shown):
    cells = with_formula(formula, value, stale=stale)
    assert cells == ([shown] if shown else [])
    assert all(isinstance(cell, Uncalculated) == cell.startswith("=") for cell in cells)


def test_a_formula_filled_down_points_at_its_own_row():
    first = b'<f t="shared" ref="C1:C3" si="0">B1</f><v>5</v>', b'<f t="shared" si="0"/><v>0</v>'
    data = with_part(
        xlsx([["a", 5, 71], ["b", None, 72], ["c", 0, 72]]),
        SHEET,
        lambda xml: xml.replace(b"<v>71</v>", first[0]).replace(b"<v>72</v>", first[1]),
    )
    assert [row.cells[2] for row in only(data).rows] == ["5", "", "0"]


def test_formulas_of_the_other_kinds_of_workbook():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for column, value in enumerate([24000, xlwt.Formula("A1/10000"), xlwt.Formula("E9"), "end"]):
        sheet.write(0, column, value)
    never = saved(book)
    cells = only(never).rows[0].cells
    assert isinstance(cells[1], Uncalculated) and cells[2] == ""
    zeros = never.replace(b"\x03\0\0\0\0\0\xff\xff", bytes(8))  # as if both had come to zero
    assert only(zeros).rows[0].cells == ["24000", "0", "", "end"]

    row = ods_cell(24000, 24000) + '<table:table-cell table:formula="of:=[.A1]/10000"/>'
    row += ods_cell(0, 0, more='table:formula="of:=SUM([$Data.E1:.E9])"') + ods_cell("end")
    cells = only(ods(f'<table:table table:name="Data"><table:table-row>{row}</table:table-row></table:table>')).rows[0][
        1
    ]
    assert cells == ["24000", "=A1/10000", "", "end"] and isinstance(cells[1], Uncalculated)


def test_a_cell_repeated_beyond_the_limits_is_refused_before_it_is_laid_out():
    row = ods_cell(1, 1, more='table:number-columns-repeated="16000"')
    with pytest.raises(Refusal, match="too_many_cells"):
        read_grids(
            ods(
                f'<table:table><table:table-row table:number-rows-repeated="9999">{row}</table:table-row></table:table>'
            )
        )


def test_entities_are_refused():
    with pytest.raises(Refusal, match="damaged"):
        read_grids(as_xml().replace(b"?>", b'?><!DOCTYPE a [<!ENTITY b "c">]>', 1))


def test_a_web_page_keeps_its_title_its_spans_and_its_letters():
    page = """<meta charset="windows-1256"><h1>گزارش</h1><table><tr><td rowspan=2>A<td>Sulfur<br>(%)<tr><td>&lt;0.01
    </table><script>"<td>no"</script>"""
    grid = only(page.encode("cp1256"))
    assert [row.cells for row in grid.rows] == [["گزارش", ""], ["A", "Sulfur (%)"], ["", "<0.01"]]
    assert grid.merged == ((2, 0, 3, 0),)


def test_conditional_formatting_may_set_a_number_format():
    book = load_workbook(io.BytesIO(xlsx([[0.01, 0.01], [0.034, 0.02]])))
    below = DifferentialStyle(numFmt=NumberFormat(170, '"<"0.00'))
    book.active.conditional_formatting.add(
        "A1:A9", Rule("cellIs", dxf=below, operator="lessThanOrEqual", formula=["0.01"])
    )
    book.active.conditional_formatting.add("B2:B9", Rule("expression", dxf=below, formula=["$B2=0.02"]))
    assert [row.cells for row in only(saved(book)).rows] == [["<0.01", "0.01"], ["0.034", "<0.02"]]
