from datetime import UTC, date, time, timedelta
from decimal import Decimal

import pytest

from lab.reading.tables import MAX_BYTES, Options, Question, read_table
from standards.findings import Refusal
from tests.lab.reading.tables.files import with_part, xlsx

SHEET = "xl/worksheets/sheet1.xml"
ROWS = [["a", "b"], [1, 2], [3, 4], [5, 6]]
SPARSE = b"".join(b'<row><c r="RZ%d"><v>1</v></c></row>' % row for row in range(6, 9000))


def test_stored_values_and_text_read_alike():
    rows = [["Title"], [], [None, "day", "value", "at"], [None, date(2026, 3, 21), 1.205, time(0, 1)]]
    table = read_table(xlsx([*rows, [None, "1405/01/02", "0,3 ", timedelta(hours=25)], [None, None, 0.1 + 0.2]]))
    days, numbers, times = table.columns
    assert (table.row_numbers, days.letter) == ([4, 5, 6], "B")
    assert days.dates().optional() == [date(2026, 3, 21), date(2026, 3, 22), None]
    assert numbers.numbers().required() == [Decimal("1.205"), Decimal("0.3"), Decimal("0.3")]
    assert times.seconds().optional() == [60, 90000, None]


def test_a_percentage_is_read_as_shown_and_an_error_is_no_blank():
    data = xlsx([["n", "sulfur"], [1, 0.0005], [2, 0.05], [3, "#DIV/0!"]], formats={"B2": "0.000%", "B3": '0.00"%"'})
    cells = read_table(data).columns[1].numbers(unit="%")
    assert (cells.values, list(cells.faults)) == ([Decimal("0.05"), Decimal("0.05"), None], [2])


def test_the_sheet_with_the_table_is_found_or_asked_for():
    assert read_table(xlsx(Cover=[["Report"], ["by the lab"]], Data=ROWS)).sheet == "Data"
    both = xlsx(One=ROWS, Two=ROWS)
    with pytest.raises(Question) as asked:
        read_table(both)
    assert list(asked.value.examples) == ["One", "Two"]
    assert read_table(both, Options(sheet="Two")).sheet == "Two"


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        (b"</sheetData>", b"<row><c><v>1</v></c></row>" * 200_000 + b"</sheetData>", "too_many_rows"),
        (b"</sheetData>", SPARSE + b"</sheetData>", "too_many_cells"),
        (b"<sheetData>", b"<sheetData>" + b" " * MAX_BYTES, "too_large_unpacked"),
        (b"</sheetData>", b"", "damaged"),
    ],
    ids=["long", "sparse", "swollen", "cut"],
)
def test_a_workbook_is_measured_before_it_is_laid_out(old, new, code):
    with pytest.raises(Refusal) as caught:
        read_table(with_part(xlsx(ROWS), SHEET, lambda xml: xml.replace(old, new)))
    assert caught.value.code == f"table.{code}"


def test_formatting_far_below_the_data_does_no_harm():
    assert len(read_table(xlsx(ROWS, formats={"Z900000": "0.00"}))) == 3


def test_a_cell_merged_down_a_column_counts_for_each_row_but_not_for_a_row_of_units():
    rows = [["Client", "Density"], [None, "kg/m3"], ["Port", 845], [None, 846], [None, 847]]
    merges = b'</sheetData><mergeCells><mergeCell ref="A1:A2"/><mergeCell ref="A3:A4"/></mergeCells>'
    table = read_table(with_part(xlsx(rows), SHEET, lambda xml: xml.replace(b"</sheetData>", merges)))
    assert [(column.name, column.texts) for column in table.columns] == [
        ("Client", ["Port", "Port", ""]),
        ("Density (kg/m3)", ["845", "846", "847"]),
    ]


def test_dates_that_a_spreadsheet_half_converted_are_not_misread():
    def days(*cells):
        return read_table(xlsx([["n", "day"], *enumerate(cells)])).columns[1].dates().required()

    with pytest.raises(Refusal, match="swapped_date"):
        days(date(2026, 3, 4), "13/04/2026", date(2026, 11, 4))  # typed as 3, 13 and 11 April
    assert [day.day for day in days(date(2026, 4, 3), "13/04/2026", date(2026, 4, 11))] == [3, 13, 11]


def test_a_time_whose_cell_has_lost_its_format_keeps_its_seconds():
    rows = [["at", "value"], *([46102 + seconds / 86400, 1] for seconds in (52_205, 52_215, 52_225))]
    moments = read_table(xlsx(rows)).columns[0].moments(UTC).required()
    assert [str(moment.time()) for moment in moments] == ["14:30:05", "14:30:15", "14:30:25"]
