import pytest

from lab.reading.numbers import parse_measured, parse_number
from standards.findings import Refusal


def code_of(text, **options):
    with pytest.raises(Refusal) as raised:
        parse_number(text, **options)
    return raised.value.code


@pytest.mark.parametrize("mark", [".", ","])
@pytest.mark.parametrize("text", ["845,3", "845.3", "۸۴۵٫۳", "۸۴۵/۳", "٨٤٥٫٣", " \u200f845 . 3\u200e\u00a0", "+845.3"])
def test_one_density_however_it_is_typed(text, mark):
    assert str(parse_number(text, decimal_mark=mark)) == "845.3"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0,050", "0.050"),
        ("−0.05", "-0.05"),
        ("-0", "0"),
        (",5", "0.5"),
        ("1 020,5", "1020.5"),
        ("1,020.5", "1020.5"),
        ("1.020,5", "1020.5"),
        ("۱٬۰۲۰", "1020"),
        ("1.234.567", "1234567"),
        ("5E-02", "0.05"),
    ],
)
def test_the_digits_are_kept_as_typed(text, expected):
    assert f"{parse_number(text):f}" == expected


@pytest.mark.parametrize(
    "text", ["nan", "inf", "1_0", "1,2,3", "1/2/3", "8 45", "--1", "0x10", "845 kg", "½", "9" * 50]
)
def test_what_is_no_number_is_refused(text):
    assert code_of(text) == "input.not_a_number"


def test_a_blank_is_missing_and_an_absurd_size_is_named():
    assert (code_of(" \u200f"), code_of("1e999")) == ("input.missing", "input.absurd_number")


def test_the_writers_own_mark_wins_and_the_other_gets_a_question():
    assert str(parse_number("1.200", decimal_mark=".")) == str(parse_number("1,200", decimal_mark=",")) == "1.200"
    assert code_of("1,200", decimal_mark=".") == code_of("1.200", decimal_mark=",") == "input.ambiguous_number"


def test_no_question_is_asked_where_one_reading_alone_is_plausible():
    assert str(parse_number("1,020", plausible=(600, 1100))) == "1020"
    assert str(parse_number("3,200", plausible=(0, 10))) == "3.200"


def test_a_detection_limit_keeps_its_sign():
    assert str(parse_measured("< ۰/۰۱")) == "<0.01"
