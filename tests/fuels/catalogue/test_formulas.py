import time

import pytest

from fuels.catalogue import formulas
from fuels.catalogue.bounds import Bounded
from standards.findings import Refusal


def answer(text, **values):
    return formulas.read(text)({name: Bounded.stored(shown, signed=name == "t") for name, shown in values.items()})


@pytest.mark.parametrize(
    ("text", "values", "expected"),
    [
        ("0.1 + 0.2 * a", {"a": "1"}, "0.3"),
        ("۲ × A^2 − 1", {"a": "3"}, "17"),
        ("-a² + sqrt(16) + log10(100)", {"a": "2"}, "2"),
        ("2 if a < 110 else 0.03 * a", {"a": "200"}, "6"),
        ("a + b", {"a": "<1", "b": "12"}, "<13"),
        ("a * b", {"a": "<2", "b": "<3"}, "<6"),
        ("100 - a", {"a": "<1"}, ">99"),
        ("10 / a", {"a": "<2"}, ">5"),
        ("10 / -a", {"a": "<2"}, "<-5"),
        ("10 / a", {"a": ">2"}, "<5"),
        ("max(a, b)", {"a": "<1", "b": "5"}, "5"),
        ("t * 1.8 + 32", {"t": "<-30"}, "<-22"),
        ("t ^ 2", {"t": "<-3"}, ">9"),
        ("log10(a)", {"a": "<100"}, "<2"),
        ("1 if a < 5 else 2", {"a": "<1"}, "1"),
    ],
)
def test_a_formula_is_exact_and_keeps_bounds(text, values, expected):
    found, expected = answer(text, **values), Bounded.stored(expected)
    assert (found.sign, found.value) == (expected.sign, expected.value)


@pytest.mark.parametrize(
    ("text", "values", "code"),
    [
        ("a - b", {"a": "<1", "b": "<2"}, "no_direction"),
        ("a / b", {"a": "<1", "b": "<2"}, "no_direction"),
        ("t ^ 2", {"t": "<3"}, "no_direction"),
        ("(a - 1) ^ 2", {"a": "<3"}, "no_direction"),
        ("1 / (a - 1)", {"a": "<3"}, "no_direction"),
        ("1 if a < 5 else 2", {"a": "<9"}, "no_direction"),
        ("1 / a", {"a": "0"}, "undefined"),
        ("1 / (1 / a)", {"a": "0"}, "undefined"),
        ("sqrt(t)", {"t": "-1"}, "undefined"),
        ("ln(a)", {"a": "0"}, "undefined"),
        ("9 ^ 9 ^ 9 ^ 9", {}, "too_large"),
        ("exp(exp(99))", {}, "too_large"),
        ("1e99", {}, "too_large"),
        ("0,5 * a", {}, "comma"),
        ("max(0,5, a)", {}, "comma"),
        ("2 a", {}, "unreadable"),
        ("(a + 1", {}, "unreadable"),
        ("log(a)", {}, "unknown_function"),
        ("sqrt(a, 2)", {}, "arguments"),
        ("a.real", {}, "not_allowed"),
        ("a % 2", {}, "not_allowed"),
        ("a < 2", {}, "not_allowed"),
        ("'a' * 9", {}, "not_allowed"),
        ("1_0 + 0x1", {}, "not_allowed"),
        ("sqrt + 1", {}, "not_allowed"),
        ("a+" * 60 + "a", {}, "too_long"),
        ("-" * 290 + "a", {}, "too_long"),
        ("1" * 301, {}, "too_long"),
    ],
)
def test_a_formula_without_an_answer_says_why(text, values, code):
    with pytest.raises(Refusal) as refused:
        answer(text, **values)
    assert refused.value.code == f"formula.{code}"


def test_the_heaviest_formula_is_quick():
    started = time.process_time()
    assert answer("+".join(["a^1.7^a"] * 16), a="<1.23456789").sign == "<"
    assert time.process_time() - started < 0.5
