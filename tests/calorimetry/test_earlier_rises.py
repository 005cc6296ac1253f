"""Runs that version 0.1.0 stored. It used every reading, which gave 2.8865 °C for a log whose true rise is 2.900."""

from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import pytest

from calorimetry import rises
from calorimetry.models import Run, TapeRoll
from calorimetry.reading.traces import read_trace
from calorimetry.services import dependents, equipment, runs
from labsite.operations.verifying import Report, results
from labsite.operations.verifying import runs as verifying
from standards.bomb.rise import isoperibol
from tests.calorimetry import steps

LEFT_RUNNING = read_trace((Path(__file__).parent / "reading/files/01-logger-left-running.csv").read_bytes()).readings
ENTRY = {"oxygen_mpa": "3.04", "titrant_ml": "0", "wire": "platinum"}


@contextmanager
def as_then():
    def whole(trace, _given):
        found = isoperibol(trace, *((7, 29.5) if len(trace) == 121 else (8, 17)), start_min=0, end_min=trace[-1][0])
        return rises.KeptRise(found.rise_c, found.initial_c, found.final_c, found.periods)

    def without_edition(run, *args, **kwargs):
        run.results.pop("search_edition", None)
        return save(run, *args, **kwargs)

    save, values_of = Run.save, rises.values_of
    with (
        patch.object(rises, "_worked", whole),
        patch.object(rises, "values_of", lambda found: values_of(found) | {"search_edition": 1}),
        patch.object(Run, "save", without_edition),
    ):
        yield


@pytest.fixture
def calibration(analyst, supervisor):
    with as_then():
        return steps.approved_calibration(analyst, supervisor, "isoperibol")


def left_running(analyst, calibration, entry, **values):
    readings = [list(pair) for pair in LEFT_RUNNING]
    run = Run(calibration=calibration, fired_at=steps.ago(8), readings=readings, entry=ENTRY | entry, **values)
    with as_then():
        return runs.record(analyst, run)


def verified():
    verifying.check(report := Report())
    return report.faults, report.revised


def test_a_tape_run_keeps_its_rise_and_is_listed_as_corrected(analyst, supervisor, calibration, as_user):
    assert verified() == ([], [])  # the six clean runs did not need correcting
    roll = equipment.save_roll(analyst, TapeRoll(), {"name": "T"})
    run = left_running(analyst, calibration, {"tape_g": "1.15"}, kind="tape", roll=roll)
    Run.objects.filter(pk=run.pk).update(basis=run.basis | {"energy_equivalent_j_c": 9000})
    dependents.calibration_changed(supervisor, calibration, steps.ago(9))
    run.refresh_from_db()
    assert run.basis["energy_equivalent_j_c"] > 9900
    assert run.results["reported"]["rise_c"] == "2.8865"
    assert "<strong>2.8865" in as_user(analyst).get(run.get_absolute_url()).text.replace(' dir="ltr"', "")
    faults, (line,) = verified()
    assert not faults
    assert "tape run 1: corrected calculation of the rise, rise_c was 2.886" in line
    assert "and is 2.89" in line


def test_a_rise_of_this_version_that_its_readings_do_not_give_is_a_fault(analyst, calibration):
    run = steps.benzoic(analyst, calibration, 10000, steps.ago(8))
    assert verified() == ([], [])
    Run.objects.filter(pk=run.pk).update(results=run.results | {"rise_c": run.results["rise_c"] + 0.0005})
    assert "its readings give another rise" in verified()[0][0]


@pytest.mark.parametrize("is_clean", [True, False])
def test_a_fuel_run_keeps_its_figures_and_only_a_wrong_one_is_calculated_otherwise(
    analyst, calibration, test, as_user, is_clean
):
    if is_clean:
        with as_then():
            run = steps.fuel(analyst, test, calibration)
    else:
        run = left_running(analyst, calibration, {"sample_g": "0.63"}, kind="fuel", test=test)
    test = steps.current(test)
    del test.results["runs"][0]["search_edition"]
    type(test).objects.filter(pk=test.pk).update(results=test.results)
    stored = test.results["runs"][0]["reported"]
    page = as_user(analyst).get(run.get_absolute_url()).text
    assert stored["rise_c"] in page
    assert stored["gross_mj_kg"] in page
    if is_clean:
        assert results._recalculated(test) == ""
    else:
        assert stored["rise_c"] == "2.8865"
        assert test.method.calculate(test.inputs).values["runs"][0]["rise_c"] == pytest.approx(2.9, rel=0.001)
