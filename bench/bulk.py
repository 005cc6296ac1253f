"""Many samples at once: registering, importing and exporting them."""

import csv
import os
import statistics
import time
import uuid
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from django.db import connection

from bench import analyses, report
from bench.server import Server
from bench.visitor import Form, Visitor
from bench.work import Bench
from fuels.models import Product, Sample, SampleImport
from fuels.services import imports
from lab.models import Role, Test

BATCH, SHORT, LONG = 50, 1000, 10_000
_SAMPLE_COLUMNS = ("number", "description", "product__name", "request__client__name", "request__number", "received_at")
_RESULT_COLUMNS = ("tests__method_key", "tests__state", "tests__figure_rows__quantity", "tests__figure_rows__text")


def registration(bench: Bench, count: int) -> Form:
    """Of samples with four tests each."""
    own = {"product": Product.objects.get(name=analyses.ROUTINE.product).pk, "tests": [*analyses.ROUTINE.results]}
    rows = {f"samples-{n}-{k}": v for n in range(count) for k, v in (own | {"description": f"Tank {n}"}).items()}
    order = {"submission_key": uuid.uuid4(), "client": bench.clients[0].pk, "language": "en"}
    return {**order, "samples-TOTAL_FORMS": count, "samples-INITIAL_FORMS": 0, **rows}


def registering(bench: Bench, server: Server) -> report.Figures:
    visitor = Visitor(server.port, Role.ANALYST)

    def seconds(count: int) -> float:
        form = registration(bench, count)
        answer = visitor.send("/samples/new/", form)
        if Sample.objects.filter(request__submission_key=str(form["submission_key"])).count() != count:
            raise RuntimeError("Not every sample was registered.")
        return answer.seconds

    times = report.in_turns({count: partial(seconds, count) for count in (1, BATCH)}, rounds=9, warm_up=2)
    report.table(["Samples registered", "ms"], ([count, report.ms(each)] for count, each in times.items()))
    return {"batch_ratio": times[BATCH] / times[1]}


def importing(bench: Bench, server: Server) -> report.Figures:
    visitor, times = Visitor(server.port, Role.ANALYST), {SHORT: list[float](), LONG: list[float]()}
    for rows in (SHORT, LONG, SHORT, SHORT):
        times[rows].append(import_s(bench, visitor, rows))
    a_row = {rows: statistics.median(each) / rows for rows, each in times.items()}
    lines = ([f"{rows:,}", f"{each * rows:.1f}", f"{1 / each:.0f}"] for rows, each in a_row.items())
    report.table(["Rows imported", "s", "Rows a second"], lines)
    return {"import_growth": a_row[LONG] / a_row[SHORT]}


def sheet(rows: int) -> str:
    """Each is new to the lab, whose imports know a row that they have seen."""
    name = uuid.uuid4().hex[:8]
    lines = (f"{name} {n},Diesel,{820 + n % 401 / 10:.1f},{n % 97 / 100:.2f},0.05,0.01" for n in range(rows))
    return "\n".join(["Sample,Product,Density (kg/m³),Sulfur (%),Water (%),Ash (%)", *lines])


def import_s(bench: Bench, visitor: Visitor, rows: int) -> float:
    """From sending the table, through its preview, until every row is stored, calculated and submitted."""
    form = visitor.open("/imports/", "Preview").form() | {"pasted": [sheet(rows)]}
    started = time.perf_counter()
    address = visitor.send("/imports/", form).location
    visitor.send(address, {**visitor.open(address, "seen").form(), "client": bench.clients[0].pk, "submit": "on"})
    progress = SampleImport.objects.defer("content").filter(pk=int(address.split("/")[-2]))
    while (record := progress.get()).state == SampleImport.State.QUEUED and not imports.has_failed(record):
        time.sleep(0.05)
    elapsed = time.perf_counter() - started
    if (stored := record.requests.filter(items__tests__state=Test.State.SUBMITTED).count()) != rows:
        raise RuntimeError(f"{stored} of {rows} rows were imported. {record.problem}")
    return elapsed


def exporting(server: Server) -> report.Figures:
    visitor, count = Visitor(server.port, Role.SUPERVISOR), Sample.objects.count()
    plain, own = [_plain_s(_SAMPLE_COLUMNS + _RESULT_COLUMNS)], {}
    for file_format, shows in (("csv", "Sample number"), ("xlsx", "xl/")):
        answer = visitor.open(f"/exports/samples.{file_format}", shows)
        if answer.size < 20 * count:
            raise RuntimeError(f"The export as {file_format} was cut short.")
        own[f"Our {file_format.upper()}"] = answer.seconds
        plain.append(_plain_s(_SAMPLE_COLUMNS + _RESULT_COLUMNS))
    baseline = statistics.median(plain)
    times = own | {"A plain query": baseline, "The same without the results": _plain_s(_SAMPLE_COLUMNS)}
    report.table([f"Exporting {count:,} samples", "s"], times.items())
    return {"export_ratio": max(own.values()) / baseline}


def _plain_s(columns: Sequence[str]) -> float:
    """One query, whose rows go from the database's cursor to `csv` as they are."""
    statement, values = Sample.objects.order_by("-pk").values_list(*columns).query.sql_with_params()
    started = time.perf_counter()
    with connection.chunked_cursor() as cursor, Path(os.devnull).open("w", encoding="utf-8", newline="") as file:
        cursor.execute(statement, values)
        writer = csv.writer(file)
        while rows := cursor.fetchmany(2000):
            writer.writerows(rows)
    return time.perf_counter() - started
