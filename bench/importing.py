"""Importing a table of samples, calculated, submitted and with their history."""

import time

from bench.work import Bench
from fuels.imports.choices import Choices
from fuels.models import SampleImport
from fuels.services import imports


def seconds_a_row(bench: Bench, rows: int) -> float:
    """From the upload until the server's worker has stored it all."""
    lines = (
        f"Tank {row},Diesel,{bench.chance.uniform(820, 860):.1f},{bench.chance.uniform(0, 1):.2f},0.05,0.01"
        for row in range(rows)
    )
    content = "\n".join(["Sample,Product,Density (kg/m³),Sulfur (%),Water (%),Ash (%)", *lines]).encode()
    started = time.perf_counter()
    draft = imports.upload(bench.analyst, "bench.csv", content)
    imports.confirm(bench.analyst, draft, Choices(client=bench.clients[0].pk, submit=True))
    progress = SampleImport.objects.defer("content").filter(pk=draft.pk)
    while (record := progress.get()).state == SampleImport.State.QUEUED and not imports.has_failed(record):
        time.sleep(0.05)
    elapsed = time.perf_counter() - started
    if (stored := record.requests.filter(items__tests__state="submitted").count()) != rows:
        raise RuntimeError(f"{stored} of {rows} rows were imported. {record.problem}")
    return elapsed / rows
