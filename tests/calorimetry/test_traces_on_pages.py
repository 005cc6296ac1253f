"""What the run's pages do with a logger's file."""

from pathlib import Path

import pytest
from django.urls import reverse

from calorimetry import drawings
from calorimetry.calculators import TEMPERATURE_RISE
from calorimetry.models import Run
from calorimetry.reading.traces import read_trace
from lab import days
from tests.calorimetry import steps
from tests.calorimetry.reading.test_loggers import log
from tests.calorimetry.test_run_form import BENZOIC, Form

FILES = Path(__file__).parent / "reading" / "files"


@pytest.fixture
def new_form(analyst, supervisor, as_user):
    calibration = steps.new_calibration(supervisor, "isoperibol")
    return lambda: Form(as_user(analyst), reverse("calorimetry:benzoic_run_add", args=[calibration.pk]))


def save(form, hour, **values):
    assert form.send(**BENZOIC, fired_at=days.show_moment(steps.ago(1, hour)), **values).status_code == 302
    return Run.objects.latest("pk")


def test_both_runs_of_a_file_are_drawn_and_each_can_be_entered(new_form):
    for number, rise_c in (("1", 2.9), ("2", 2.6)):
        form = new_form()
        page = form.upload((FILES / "16-vernier-two-runs.txt").read_bytes())
        assert "The file holds 2 runs" in page
        assert page.count('class="chart-plot"') == 2
        assert "same file" not in form.live(read_run=number)
        run = save(form, 8 + int(number), read_run=number)
        assert run.results["rise_c"] == pytest.approx(rise_c, rel=0.001)
        assert f"This is run {number} of the 2" in form.browser.get(run.get_absolute_url()).text
    form = new_form()
    form.upload((FILES / "16-vernier-two-runs.txt").read_bytes())
    assert "same file" in form.live(read_run="2")


def test_what_was_passed_over_in_pasted_readings_shows_at_once_and_is_stored(new_form):
    form, pasted = new_form(), (FILES / "08-one-zero-reading.csv").read_text()
    for typed in ({}, BENZOIC):
        assert form.live(pasted=pasted, **typed).count("these rows of the file: 52.") == 1
    stored = {finding.code: finding.values for finding in save(form, 9, pasted=pasted).all_findings}
    assert (stored["trace.dropout_rows"], stored["bomb.left_out_dropout"]) == ({"rows": "52"}, {"times": "25"})


def test_a_unit_is_asked_once_for_files_with_the_same_headers(new_form):
    def content(shift):
        return log(lambda s, c: f"{s},{c * 1.8 + 32 + shift:.5f}", "Time (s),Probe\n").encode()

    form = new_form()
    assert "In which unit are the temperatures" in form.upload(content(0))
    save(form, 9, read_temperature_unit="F")
    form = new_form()
    assert "converted from °F" in form.upload(content(0.1))
    assert save(form, 10).results["rise_c"] == pytest.approx(3, rel=0.001)


def test_the_chart_greys_what_was_left_out_and_is_not_flattened_by_it():
    readings = read_trace((FILES / "05-lid-opened.csv").read_bytes()).readings
    inputs = {"trace": [(t, -999 if t == 20 else c) for t, c in readings]}
    layers = drawings.with_close_ups(inputs, TEMPERATURE_RISE(inputs).values, handles=True)[0]["layers"]
    tail, dropout = (layer["data"] for layer in layers if layer["colour"] == "grey" and "data" in layer)
    assert (tail[-1], dropout[0][0]) == ([30, 26.17], 20)
    assert min(c for layer in layers for _t, c in layer.get("data", ())) > 23
    assert {layer["name"] for layer in layers if "name" in layer} == {
        "start_min",
        "fired_min",
        "final_from_min",
        "end_min",
    }


@pytest.mark.parametrize(("initial", "final", "step"), [("24.9", "27.9", "0.1"), ("24.90", "27.91", "0.01")])
def test_adiabatic_temperatures_are_coarse_by_the_decimals_typed(initial, final, step):
    (finding,) = TEMPERATURE_RISE({"initial_c": initial, "final_c": final}).deviations
    assert (finding.code, finding.values) == ("bomb.coarse_thermometer", {"step": step})
    assert not TEMPERATURE_RISE({"initial_c": initial, "final_c": "27.900"}).findings
