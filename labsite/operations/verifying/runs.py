"""The stored rises of benzoic acid, tape and isooctane runs against their readings. A fuel run's is in its test."""

from calorimetry import firings, rises
from calorimetry.models import Run
from lab.reading.inputs import Inputs
from labsite.operations.verifying.report import Report, differences
from standards.findings import Refusal


def check(report: Report) -> None:
    stored = Run.objects.accepted().exclude(kind=Run.Kind.FUEL).filter(results__has_key="b_min")
    for run in stored.select_related("calibration__calorimeter__instrument", "roll").iterator(chunk_size=20):
        name = f"{run.owner_name}, {run.kind} run {run.number}"
        with report.reading(name):
            if not (differing := _recalculated(run)):
                continue
            if run.results.get("search_edition") == rises.SEARCH_EDITION:
                report.faults.append(f"{name}: its readings give another rise: {differing}")
            else:
                report.revised.append(f"{name}: corrected calculation of the rise, {differing}")


def _recalculated(run: Run) -> str:
    try:
        found = rises.read_rise(Inputs(firings.inputs_of(run)))
    except Refusal as refusal:
        return f"its readings are refused ({refusal.code})"
    if rises.is_first_edition(run.results) and rises.is_confirmed(run.results["rise_c"], found):
        return ""
    return differences({"rise_c": run.results["rise_c"]}, {"rise_c": found.rise_c})
