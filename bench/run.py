"""The measurements in their order."""

import os
import platform
from collections.abc import Callable, Sequence

from django.db import connection

from bench import building, bulk, crowd, issuing, pages, report
from bench.server import serving
from certificates.models import SignedPdf
from fuels.models import Sample
from lab.models import Event, FigureRow, Test
from quality.models import Point


def main(samples: int, parts: Sequence[str]) -> None:
    print(f"{connection.display_name}, {samples} samples, {os.cpu_count()} cores, Python {platform.python_version()}")
    report.doing("the lab")
    bench, figures = building.built(samples), report.Figures()
    held = {"Samples": Sample, "Tests": Test, "Figures": FigureRow, "Events": Event, "Certificates": SignedPdf}
    held |= {"Control results": Point}
    report.table(held, [[f"{model.objects.count():,}" for model in held.values()]])  # type: ignore[attr-defined]
    if "certificates" in parts:
        report.doing("certificates, in this process")
        figures |= issuing.in_process(bench)
    if parts:
        with serving() as server:
            measures: dict[str, Callable[[], report.Figures]] = {
                "pages": lambda: pages.measure(server, samples),
                "certificates": lambda: issuing.over_http(bench, server),
                "registering": lambda: bulk.registering(bench, server),
                "exports": lambda: bulk.exporting(server),
                "busy": lambda: crowd.measure(bench, server, samples),
                "imports": lambda: bulk.importing(bench, server),
            }
            for part in parts:
                report.doing(part)
                server.part = part
                figures |= measures[part]()
                server.sample()
        totals = {part.capitalize(): round(each) for part, each in server.totals_mb.items()}
        report.table(["Memory of all processes", *totals], [["MB at the peak", *totals.values()]])
        figures |= {"total_mb": max(server.totals_mb.values()), "peak_mb": server.peak_mb}
    report.doing("done")
    report.conclude(figures)
