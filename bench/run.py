"""The measurements in their order, and the report."""

import json
import os
import platform
import statistics
import sys
import time

from django.core.management import call_command
from django.db import connection

from bench import archive, importing, issuing, pages, work
from bench.server import Server, Visitor, serving
from certificates.models import Certificate
from lab.models import Job

OPEN, IN_REVIEW, RENDERED = 200, 100, 200
WARM_UP_S, QUIET_S = 20, 60
TARGETS = {
    "page_ratio": 1.0,
    "growth": 1.5,
    "certificate_ratio": 1.25,
    "import_growth": 1.3,
    "busy_ratio": 3,
    "peak_mb": 250,
}


def main(samples: int) -> None:
    call_command("migrate", verbosity=0)
    bench = work.set_up()
    print(f"{connection.display_name}, {samples} samples, {os.cpu_count()} cores, Python {platform.python_version()}")
    _doing("Making the lab")
    old = archive.start(bench, samples)
    newest_tenth = samples - samples // 10
    old.fill(newest_tenth, samples)
    bench.submitted(IN_REVIEW)
    measured = pages.measured(old, bench.open(OPEN)[0])
    _doing("Issuing certificates")
    figures = _certificates(bench)
    with serving() as server:
        visitor = Visitor(server.port, bench.supervisor)
        _doing("Pages")
        small = pages.medians_s(visitor, measured)
        old.fill(0, newest_tenth)
        figures |= _pages(small, pages.medians_s(visitor, measured), samples)
        _doing("Twenty users")
        figures |= _load(server, old, measured)
        _doing("Imports and exports")
        figures |= _imports(bench)
        for name in ("samples.csv", "samples.xlsx", "certificates.xlsx"):
            print(f"Export of all as {name}: {visitor.seconds(f'/exports/{name}'):.1f} s")
        figures["peak_mb"] = server.peak_mb()
    print(f"\n{'':<20}{'measured':>10}{'target':>10}")
    for key, target in TARGETS.items():
        print(f"{key:<20}{figures[key]:>10.2f}{target:>10}{'' if figures[key] <= target else '  MISSED'}")
    print(json.dumps({key: round(figures[key], 2) for key in TARGETS}))


def _certificates(bench: work.Bench) -> dict[str, float]:
    times = issuing.medians_s(bench)
    print("Certificate: " + ", ".join(f"{name} {seconds * 1000:.0f} ms" for name, seconds in times.items()))
    return {"certificate_ratio": times["issue"] / times["plain"]}


def _pages(small: dict[str, float], large: dict[str, float], samples: int) -> dict[str, float]:
    print(f"{'Median, ms':<28}{samples // 10:>8}{samples:>8}")
    for name in large:
        print(f"{name:<28}{small[name] * 1000:>8.1f}{large[name] * 1000:>8.1f}")
    admin = large.pop(pages.ADMIN)
    return {"page_ratio": max(large.values()) / admin, "growth": max(large[name] / small[name] for name in large)}


def _load(server: Server, old: archive.Archive, measured: dict[str, pages.Page]) -> dict[str, float]:
    waiting = old.bench.submitted(RENDERED)

    def render() -> None:
        # In batches the size of the review queue's page.
        for start in range(0, RENDERED, 20):
            old.bench.approve(waiting[start : start + 20])
        while Job.objects.filter(state__in=[Job.State.WAITING, Job.State.RUNNING]).exists():
            time.sleep(0.5)
        if Certificate.objects.filter(item__in=[test.item_id for test in waiting], pdf__isnull=True).exists():
            raise RuntimeError("Not every certificate was rendered.")

    # The server's threads are started and connected first, or that would count against the baseline alone.
    pages.under_load(server, old, measured, lambda: time.sleep(WARM_UP_S))
    quiet = pages.under_load(server, old, measured, lambda: time.sleep(QUIET_S))
    started = time.perf_counter()
    busy = pages.under_load(server, old, measured, render)
    for name, (p95_s, count) in (("no rendering", quiet), ("rendering", busy)):
        print(f"{pages.USERS} users, {name}: 95th percentile {p95_s * 1000:.0f} ms of {count} requests, no error")
    print(f"{RENDERED} certificates meanwhile: {time.perf_counter() - started:.0f} s")
    return {"busy_ratio": busy[0] / quiet[0]}


def _imports(bench: work.Bench) -> dict[str, float]:
    short = statistics.median(importing.seconds_a_row(bench, 1000) for _round in range(3))
    long = importing.seconds_a_row(bench, 10_000)
    print(f"Import: {1 / short:.0f} rows/s at 1,000 rows, {1 / long:.0f} rows/s at 10,000")
    return {"import_growth": long / short}


def _doing(step: str) -> None:
    print(f"… {step}", file=sys.stderr, flush=True)
