"""Files as loggers and their users leave them, through `calculate`. Each is of a simulated bucket with a known rise."""

import json
from io import StringIO
from pathlib import Path

import pytest
from django.core.management import call_command

FILES = Path(__file__).parent / "files"


def calculate(number, *options):
    (path,) = FILES.glob(f"{number:02}-*")
    try:
        call_command("calculate", "temperature-rise", str(path), *options, stdout=(output := StringIO()))
    except SystemExit:
        return json.loads(output.getvalue())["error"]
    return json.loads(output.getvalue())


def said(result, level="note"):
    return " ".join(finding["message"] for finding in result["findings"] if finding["level"] == level)


@pytest.mark.parametrize(
    ("number", "rise_c", "noted"),
    [
        (1, 2.9, "too far from the rise for a straight drift: at 24.5–60 min"),
        (2, 2.9, "had not yet settled in this run's bucket: at 0–"),
        (3, 2.9, "had not yet settled in this run's bucket: at 0–"),
        (5, 2.9, "lid had been opened or the probe moved: at 28.5–30 min"),
        (6, 2.9, "lid had been opened or the probe moved: at 29.5–36 min"),
        (8, 2.9, "rows of the file: 52."),
        (11, 1.9, "had not yet settled"),
        (13, 2.9, "taken to be 30 s apart"),
        (14, 2.9, ""),
        (17, 2.9, "17"),
    ],
)
def test_the_rise_is_within_0_1_percent_and_what_was_left_out_is_named(number, rise_c, noted):
    result = calculate(number)
    assert result["rise_c"] == pytest.approx(rise_c, rel=0.001)
    assert noted in said(result)
    assert not said(result, "deviation")


@pytest.mark.parametrize(("number", "code"), [(4, "bomb.no_final_period"), (10, "trace.not_temperatures")])
def test_a_log_that_stops_while_rising_and_a_column_of_ohms_are_refused(number, code):
    assert calculate(number)["code"] == code


def test_tenths_of_a_degree_are_a_deviation():
    assert "steps of 0.1 °C; the method asks for 0.001 °C" in said(calculate(9), "deviation")


@pytest.mark.parametrize(("number", "rises_c"), [(12, [2.9, 2.6]), (16, [2.9, 2.6]), (20, [3.0, 2.97])])
def test_two_runs_are_shown_and_an_option_chooses(number, rises_c):
    error = calculate(number)
    assert (error["option"], list(error["answers"])) == ("--run", ["1", "2"])
    assert "--run 2" in error["message"]
    for run, rise_c in zip("12", rises_c, strict=True):
        result = calculate(number, "--run", run)
        assert result["rise_c"] == pytest.approx(rise_c, rel=0.001)
        assert f"{result['rise_c']:.3f}" in error["answers"][run]
        assert f"This is run {run} of the 2" in said(result)
        assert not said(result, "deviation")


def test_a_run_beside_another_has_its_own_times():
    assert "97 readings" in calculate(12)["answers"]["2"]
    for options in (["--temperature-column", "D"], ["--column", "D=temperature"]):
        assert calculate(12, *options)["rise_c"] == pytest.approx(2.6, rel=0.001)


def test_a_parr_file_gives_the_instruments_own_rise():
    assert calculate(19)["reported"] == {
        "rise_c": "2.9712",
        "initial_c": "26.4102",
        "final_c": "29.3814",
        "mean_c": "27.8958",
    }
