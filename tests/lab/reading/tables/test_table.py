import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lab.reading.tables import MAX_BYTES, MAX_ROWS, Options, Question, read_table
from standards.findings import Refusal

CLEAN = "time,temp\n0,22.4\n10,22.5\n20,23.1\n"


def values(table):
    return [[float(value) for value in column.numbers().required()] for column in table.columns]


def refusal(source, options=None):
    with pytest.raises(Refusal) as caught:
        values(read_table(source, options))
    return caught.value


@pytest.mark.parametrize(
    "source",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-le"),
        CLEAN.encode("utf-16-be"),
        CLEAN.encode("utf-32"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\r\r\n") + "\x1a",
        CLEAN.replace(",", "\t").replace(".", ","),
        CLEAN.replace(",", " | "),
        CLEAN.replace(",", ", "),
        CLEAN.replace(",", "    ").replace(".", ","),
        CLEAN.replace(",", " "),
        "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
        "Run 7, bomb 2\nInterval,10\n\n" + CLEAN + ",\n\nEnd of log\n",
        'time,temp\n0,"22,4"\n10,"22,5"\n20,"23,1"',
        ";;;\n;time ;temp;\n;0;22,4 ;\n;;;\n;10;22,5;\n;time;temp;\n;20;23,1;",
        "# time,temp\n0,22.4\n# stirrer on\n10,22.5\n20,23.1",
        "time  temp\n----  ----\n0     22.4\n10    22.5\n20    23.1",
        "time;temp\n۰;۲۲/۴\n۱۰;۲۲٫۵\n\u200f۲۰;۲۳.۱",
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(source):
    table = read_table(source)
    assert [column.name for column in table.columns] == ["time", "temp"]
    assert values(table) == [[0, 10, 20], [22.4, 22.5, 23.1]]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Refinería", "cp1252"),
        ("CAÑÓN Nº 3", "cp1252"),
        ("Gasóleo año", "cp850"),
        ("Gasóleo año", "mac-roman"),
        ("پالایشگاه تهران", "cp1256"),
        ("نفت", "cp1256"),
    ],
)
def test_code_pages_are_told_by_spelling(name, encoding):
    data = f"name;density\n{name};845,3\n".replace("ی", "ي").encode(encoding)
    assert read_table(data).columns[0].texts == [name]


def test_an_unknown_code_page_is_asked_about_only_where_it_matters():
    titled = read_table("苯甲酸  \r\n12.000\r\n10.000\r\n1     9.555  \r\n2     9.556  \r\n3     9.6".encode("gbk"))
    assert (titled.header_row, titled.row_numbers) == (None, [4, 5, 6])
    data = "name;density\nДизельное топливо;845,3\n".encode("cp1251")
    question = refusal(data)
    assert isinstance(question, Question)
    assert (question.field, question.examples["cp1251"]) == ("encoding", "Дизельное топливо")
    assert read_table(data, Options(encoding="cp1251")).columns[0].texts == ["Дизельное топливо"]


def test_a_closing_total_is_passed_over_with_a_note_but_a_sample_of_that_name_is_kept():
    rows = "```csv\nname,density\nA,845.3\nB,800.1\n"
    table = read_table(rows + "Total,1645.4\n```")
    assert (table.row_numbers, table.notes[0].values) == ([3, 4], {"rows": "5"})
    assert read_table(rows + "Total,830.0").row_numbers == [3, 4, 5]


def test_a_row_of_units_joins_the_header():
    table = read_table("Log\nTime;Flue;O2\nmin;°C;%\n0;180;3,1\n5;181;3,2")
    assert [column.name for column in table.columns] == ["Time (min)", "Flue (°C)", "O2 (%)"]


@pytest.mark.parametrize("first", ["۸۴۵/۳;۰/۰۵", "0.5%;12%", "C;"])
def test_a_first_row_of_data_is_not_taken_for_units(first):
    table = read_table(f"a;b\n{first}\n1;2", recognise=lambda cell: cell in "ab")
    assert table.row_numbers == [2, 3]


def test_padded_text_keeps_names_dates_and_blank_cells_in_their_columns():
    table = read_table(
        "Taken at             Flue gas  O2\n"
        "2026-03-21 10:00:00  180       3.1\n"
        "2026-03-21 10:05:00            3.2\n"
        "2026-03-21 10:10:00  182       3.3\n"
    )
    assert [(column.name, column.kind) for column in table.columns][:2] == [
        ("Taken at", "moment"),
        ("Flue gas", "number"),
    ]
    assert table.columns[1].texts == ["180", "", "182"]


def test_a_fault_names_its_row_and_column_in_the_file():
    fault = refusal("Title\n\ntime,temp\n0,ERR\n10,22.5\n20,22.6\n30,22.7")
    assert (fault.field, fault.code, fault.values["column"]) == ("B4", "table.input.not_a_number", "B (temp)")


def test_a_first_reading_with_a_fault_is_not_taken_for_a_header():
    assert refusal("0,ERR\n10,22.5\n20,22.6\n30,22.7").field == "B1"


def test_an_unquoted_decimal_comma_does_not_shift_cells_in_silence():
    fault = refusal("time,temp\n0,22.4\n10,22,5\n20,22.6")
    assert (fault.code, fault.values["row"]) == ("table.misfit", 3)


def test_one_column_of_decimal_commas_is_not_split():
    assert values(read_table("temp\n22,4\n22,5")) == [[22.4, 22.5]]
    assert refusal("22,4\n22,5").field == "delimiter"
    assert values(read_table("22,4\n22,5", Options(delimiter="none"))) == [[22.4, 22.5]]


def test_the_user_can_name_the_header_row():
    assert values(read_table("1,2.5\n3,4.5", Options(header_row="1"))) == [[3], [4.5]]
    assert refusal(CLEAN, Options(header_row="9")).code == "table.no_such_row"


@pytest.mark.parametrize(
    ("source", "code"),
    [
        (b"", "empty"),
        ("time,temp\n", "empty"),
        (b"%PDF-1.7 1,2", "not_a_table"),
        (bytes(range(256)), "not_a_table"),
        (b"\xd0\xcf\x11\xe0rest", "other_workbook"),
        (b"PK\x03\x04cut short", "damaged"),
        ('a,b\n1,2.5\n2,"3\n4,5.5', "open_quote"),
        (b"1" * (MAX_BYTES + 1), "too_large"),
        ("1;2\n" * (MAX_ROWS + 1), "too_many_rows"),
        ("1;" * 600, "too_many_cells"),
    ],
    ids=lambda value: value if len(value) < 16 and isinstance(value, str) else "",
)
def test_what_is_no_table_is_refused_with_its_cause(source, code):
    assert refusal(source).code == f"table.{code}"


PIECES = [
    *',;\t\n\n "',
    "\r",
    "1",
    "22",
    "1,200",
    ".5",
    "12:30",
    "03/04/26",
    "2026-01-01",
    "é",
    "۵",
    "²",
    "<",
    "%",
    "a",
]


@settings(derandomize=True, max_examples=500, deadline=None)
@given(st.binary(max_size=80) | st.lists(st.sampled_from(PIECES), max_size=40).map("".join))
def test_any_input_gives_a_value_for_each_row_or_a_refusal(source):
    try:
        table = read_table(source)
    except Refusal:
        return
    for column in table.columns:
        for read in (column.numbers, column.measured, column.dates, column.seconds):
            try:
                assert len(read().values) == len(table) > 0
            except Question as question:
                assert len(question.examples) > 1
