"""What pages and certificates show of a test's runs, as plain JSON in the active language."""

from datetime import date, datetime

from django.utils.translation import gettext as _

from calorimetry import drawings
from calorimetry.inputs import read_masses_g
from calorimetry.models import Calibration
from calorimetry.quantities import FIELDS
from lab import days
from lab.methods import Json
from lab.reading.inputs import Inputs
from standards.rounding import plain

_RUNS_IN_A_TABLE = 3
_MEASURED = ("sample_g", "tape_g", "oxygen_mpa", "bucket_water_g", "room_c", "titrant_ml")
_CALCULATED = ("initial_c", "final_c", "rise_c", "energy_equivalent_j_c", "e1_j", "e2_j", "e3_j", "e4_j")


def accepted(inputs: Json, results: Json) -> list[tuple[int, Json, Json]]:
    """The number, inputs and values of each run that counts."""
    pairs = enumerate(zip(inputs["runs"], results["runs"], strict=True), start=1)
    return [(number, run, values) for number, (run, values) in pairs if "gross_mj_kg" in values]


def of_runs(inputs: Json, results: Json) -> Json:
    runs = accepted(inputs, results)
    used = [_calibration(run, values) for _number, run, values in runs]
    reported = results["reported"]
    return {
        "runs": [
            {
                "title": title(number),
                "gross_mj_kg": values["reported"]["gross_mj_kg"],
                "chart": chart(number, run, values) if inputs.get("annex") else None,
            }
            for number, run, values in runs
        ],
        "tables": [_table(runs[i : i + _RUNS_IN_A_TABLE]) for i in range(0, len(runs), _RUNS_IN_A_TABLE)],
        "calibrations": [each for i, each in enumerate(used) if each not in used[:i]],
        "gross_constant_pressure_mj_kg": reported.get("gross_constant_pressure_mj_kg"),
        "is_repeatable": results.get("is_repeatable"),
    }


def title(number: int) -> str:
    return _("Run %(number)s") % {"number": number}


def chart(number: int, run: Json, values: Json) -> Json | None:
    if "trace" not in run:
        return None
    name = title(number) + (f" · {_('Periods set by the analyst')}" if run.get("periods_set_by_hand") else "")
    return drawings.trace(drawings.readings_of(run), values, name, height=165)


def _calibration(run: Json, values: Json) -> Json:
    return {
        "calorimeter": run["calorimeter"],
        "w": values["reported"]["energy_equivalent_j_c"],
        "valid_from": days.print_day(date.fromisoformat(run["valid_from"])),
        "instrument_j_c": run.get("instrument_j_c", ""),
        **({"origin": _origin(run), "record": run["w_record"]} if "w_origin" in run else {}),
    }


def _origin(run: Json) -> str:
    if run["w_origin"] == Calibration.Origin.PAST_SERIES:
        return _("W rests on a series entered from the laboratory's earlier records, under a supervisor's signature.")
    message = _("W rests on the laboratory's existing value of %(day)s, taken over under a supervisor's signature.")
    return message % {"day": f"\u2066{days.print_day(date.fromisoformat(run['w_determined_on']))}\u2069"}


def _table(runs: list[tuple[int, Json, Json]]) -> Json:
    def line(label: object, unit: str, cells: list[str]) -> Json:
        return {"label": str(label), "unit": unit, "cells": cells}

    fired = [days.print_moment(datetime.fromisoformat(run["fired_at"])) for _number, run, _values in runs]
    lines = [line(_("Fired"), "", fired)]
    for name in (*_MEASURED, *_CALCULATED, "instrument_mj_kg"):
        cells = [_cell(name, run, values) for _number, run, values in runs]
        lines.append(line(FIELDS[name].label, FIELDS[name].symbol, cells))
    grosses = [values["reported"]["gross_mj_kg"] for _number, _run, values in runs]
    lines.append(line(_("Gross heat of combustion"), "MJ/kg", grosses))
    return {
        "runs": [{"title": title(number), "run_id": str(run["run_id"])} for number, run, _values in runs],
        "lines": [each for each in lines if any(each["cells"])],
    }


def _cell(name: str, run: Json, values: Json) -> str:
    """As reported, or else as typed, or else as worked out from what was typed."""
    if name in ("sample_g", "tape_g") and "filled_cup_g" in run and values[name]:
        return f"{read_masses_g(Inputs(run))[name == 'tape_g']:f}"
    return values["reported"].get(name) or run.get(name) or (plain(values[name]) if values.get(name) else "")
