"""The pages that are measured, alone and under load."""

import random
import statistics
import time
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from threading import Event

from bench.archive import Archive
from bench.server import Server, Visitor
from lab.models import Test

ROUNDS = 31
USERS = 20
# Between one user's clicks, on average: brisk work.
PAUSE_S = 2.0
LONGEST_LOAD_S = 600
ADMIN = "Django admin list"
_TYPED = {"density": "845.3", "sulfur": "0.05", "water": "0.05", "ash": "0.01"}
_ENTRY = {"version": 1, **_TYPED, **{f"{name}_method": "ASTM" for name in _TYPED}}


@dataclass(frozen=True)
class Page:
    path: str
    shows: str
    form: Mapping[str, object] | None = None


def measured(archive: Archive, open_test: Test) -> dict[str, Page]:
    # The oldest sample that both sizes of the archive hold.
    old = archive.size - archive.size // 10
    batch = archive.description(old).split()[-1]
    product = archive.seeds[0].product_id
    return {
        "Home": Page("/", "To review"),
        "Sample list": Page("/samples/", "MJ/kg"),
        "Filtered list": Page(f"/samples/?status=issued&product={product}&test=heat-estimate", "MJ/kg"),
        "Text search, rare word": Page(f"/samples/?q={batch}", batch),
        "Text search, common words": Page("/samples/?q=diesel+refinery", "MJ/kg"),
        "Review queue": Page("/review/", "Approve and sign"),
        "A sample": Page(archive.seeds[0].get_absolute_url(), "Open the PDF"),
        "Live recalculation": Page(f"/tests/{open_test.pk}/preview/", "42.78", _ENTRY),
    }


def medians_s(visitor: Visitor, pages: Mapping[str, Page]) -> dict[str, float]:
    """In turns with the admin's list, so that a slow moment of the machine falls on all alike."""
    pages = {**pages, ADMIN: Page("/admin/fuels/sample/", "field-received_at")}
    rounds = [{name: visitor.seconds(p.path, p.form, p.shows) for name, p in pages.items()} for _ in range(ROUNDS + 3)]
    return {name: statistics.median(times[name] for times in rounds[3:]) for name in pages}


def under_load(
    server: Server, archive: Archive, pages: Mapping[str, Page], meanwhile: Callable[[], None]
) -> tuple[float, int]:
    """The 95th percentile in seconds, and the number of requests, while the users work. Any error is raised."""
    bench, done = archive.bench, Event()
    visitors = [Visitor(server.port, bench.supervisor) for _ in range(USERS)]

    def work(visitor: Visitor, test: Test) -> list[float]:
        chance, times, version = random.Random(test.pk), [], test.version
        deadline = time.monotonic() + LONGEST_LOAD_S
        while not done.wait(chance.uniform(0, 2 * PAUSE_S)) and time.monotonic() < deadline:
            page = chance.choice([*pages.values(), None])
            if page:
                times.append(visitor.seconds(page.path, page.form, page.shows))
            else:
                draft = {**_ENTRY, "version": version, "density": f"{800 + version / 10:.1f}"}
                times.append(visitor.seconds(f"/tests/{test.pk}/entry/", draft))
                version += 1
        return times

    with ThreadPoolExecutor(USERS) as pool:
        users = [pool.submit(work, *pair) for pair in zip(visitors, bench.open(USERS), strict=True)]
        try:
            meanwhile()
        finally:
            done.set()
    times = [seconds for user in users for seconds in user.result()]
    return statistics.quantiles(times, n=20)[-1], len(times)
