import csv
import io
import tracemalloc
from datetime import date
from decimal import Decimal

import pytest
from openpyxl import load_workbook

from lab.exports.writers import csv_chunks, xlsx_chunks
from lab.reading.tables import read_table

HEADER = ["نمونه", "Net", "Day", "Remark"]
ROWS = [["=1+1", Decimal("42.80"), date(2026, 3, 21), 'a <b> & "c"\nd'], ["نفت\u200cگاز", -3, None, "007"]]


def test_a_workbook_keeps_numbers_dates_and_text_apart():
    sheet = load_workbook(io.BytesIO(b"".join(xlsx_chunks(HEADER, ROWS, right_to_left=True)))).active
    assert [cell.value for cell in sheet[1]] == HEADER
    assert (sheet["A2"].value, sheet["A2"].data_type) == ("=1+1", "s")
    assert (sheet["B2"].value, sheet["B2"].number_format) == (42.8, "0.00")
    assert (sheet["C2"].value.date(), sheet["D2"].value) == (date(2026, 3, 21), ROWS[0][3])
    assert [cell.value for cell in sheet[3]] == ROWS[1]
    assert sheet.sheet_view.rightToLeft


def test_characters_that_xml_forbids_do_not_break_a_workbook():
    data = b"".join(xlsx_chunks(["name", "n"], [["a\x07b _x0041_", 1]]))
    assert read_table(data).rows() == [["ab _x0041_", "1"]]


def test_csv_is_marked_as_utf8_and_holds_no_formula():
    data = b"".join(csv_chunks(HEADER, [*ROWS, [" @cmd", Decimal("-1E-7"), "+1", "-x"]]))
    assert data.startswith(b"\xef\xbb\xbf")
    assert list(csv.reader(io.StringIO(data.decode("utf-8-sig"))))[1:] == [
        ["'=1+1", "42.80", "2026-03-21", ROWS[0][3]],
        ["نفت\u200cگاز", "-3", "", "007"],
        ["' @cmd", "-0.0000001", "'+1", "'-x"],
    ]


@pytest.mark.parametrize("write", [csv_chunks, xlsx_chunks])
def test_memory_does_not_grow_with_the_list(write):
    tracemalloc.start()
    try:
        for _ in write(["text"], ([f"{n:>1000}"] for n in range(20_000))):
            pass
        assert tracemalloc.get_traced_memory()[1] < 8_000_000  # the rows come to 20 MB
    finally:
        tracemalloc.stop()
