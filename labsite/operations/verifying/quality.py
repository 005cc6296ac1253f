"""Baselines and adopted uncertainties against the control results that they came from, and the signed reports."""

import json
from collections.abc import Iterator
from statistics import fmean, stdev

from labsite.operations.verifying.report import Report, differences
from quality import models
from quality.calculators import CONTROL_CHART, UNCERTAINTY


def check(report: Report) -> None:
    for chart in models.Chart.objects.order_by("pk"):
        with report.reading(name := f"Control chart {chart.pk}"):
            report.faults += [f"{name}: {fault}" for fault in _of_chart(chart)]
    for signed in models.Report.objects.exclude(file=None).order_by("pk").iterator(chunk_size=5):
        with report.reading(signed.number):
            report.faults += [f"{signed.number}: {fault}" for fault in _of_report(signed)]


def _of_chart(chart: models.Chart) -> Iterator[str]:
    values = dict(chart.points.values_list("pk", "value"))
    for baseline in chart.baselines.all():
        found = [f"{values[pk]:f}" if pk in values else None for pk in baseline.point_ids]
        if differing := differences(baseline.inputs["baseline"], found):
            yield f"the results of baseline {baseline.pk} have changed: {differing}"
        if differing := differences(baseline.results, CONTROL_CHART(baseline.inputs).values, exact=False):
            yield f"the limits of baseline {baseline.pk} do not follow from its results: {differing}"
    for estimate in chart.estimates.all():
        numbers = [float(values[pk]) for pk in estimate.point_ids]
        kept = {"mean": estimate.level, "sd": estimate.inputs["within_lab_sd"], **estimate.results}
        again = {"mean": fmean(numbers), "sd": stdev(numbers), **UNCERTAINTY(estimate.inputs).values}
        if differing := differences(kept, again, exact=False):
            yield f"uncertainty {estimate.pk} does not follow from its results: {differing}"


def _of_report(signed: models.Report) -> Iterator[str]:
    from certificates import signing  # slow to load

    assert signed.file
    content = bytes(signed.file.content)
    if not signed.signer or not signing.is_signed_by(content, [bytes(signed.signer.der)], signed.file.stored_at):
        yield "its PDF's signature does not hold"
    elif differing := differences(json.loads(signing.attachment(content)), signed.snapshot):
        yield f"its snapshot is not the one in its signed PDF: {differing}"
