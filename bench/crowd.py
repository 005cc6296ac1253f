"""Twenty users at work: at rest, and while certificates render and a long table is imported."""

import random
import statistics
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from threading import Event

from bench import analyses, bulk, issuing, pages, report
from bench.server import Server
from bench.visitor import Visitor
from bench.work import Bench, tests_of
from certificates.models import Certificate
from lab.models import Job, Role, Test

USERS, RENDERED, SIGNED_AT_ONCE = 20, 200, 20
# Between one user's clicks, on average: brisk work.
PAUSE_S = 2.0
SAVING_SHARE = 0.15
WARM_UP_S, REST_S, LONGEST_S = 5, 20, 900
# Seconds, whether it saved, and when it began.
Times = list[tuple[float, bool, float]]


def measure(bench: Bench, server: Server, samples: int) -> report.Figures:
    waiting, drafts = bench.mixed(RENDERED, submit=True), tests_of(bench.request(analyses.HEAT, USERS, submit=False))
    batches = [tests_of(waiting[at : at + SIGNED_AT_ONCE]) for at in range(0, RENDERED, SIGNED_AT_ONCE)]
    approvals, opened = [issuing.approval(tests) for tests in batches], list(pages.measured(samples).values())
    users = [(Visitor(server.port, Role.SUPERVISOR), test) for test in drafts]
    supervisor, analyst = Visitor(server.port, Role.SUPERVISOR), Visitor(server.port, Role.ANALYST)
    lasted_s, approved_at = {}, []

    def approve() -> None:
        for form in approvals:
            supervisor.send("/review/", form)
        approved_at.append(time.perf_counter())

    def heavy_work() -> None:
        started = time.perf_counter()
        with ThreadPoolExecutor(1) as pool:
            signing = pool.submit(approve)
            lasted_s[f"Importing {bulk.LONG:,} rows meanwhile"] = bulk.import_s(bench, analyst, bulk.LONG)
        signing.result()
        while Job.objects.filter(state__in=[Job.State.WAITING, Job.State.RUNNING]).exists():
            if time.perf_counter() - started > LONGEST_S:
                break
            time.sleep(0.5)
        if Certificate.objects.filter(item__in=waiting, pdf__isnull=False).count() != RENDERED:
            raise RuntimeError("Not every certificate was rendered.")
        lasted_s[f"That and {RENDERED} certificates"] = time.perf_counter() - started

    # The server's threads are started and connected first, or that would count against the baseline alone.
    _during(users, opened, lambda: time.sleep(WARM_UP_S))
    rest = _during(users, opened, lambda: time.sleep(REST_S))
    busy = _during(users, opened, heavy_work)
    rest += _during(users, opened, lambda: time.sleep(REST_S))
    after = [each for each in busy if each[2] > approved_at[0]]
    report.table(
        [f"{USERS} users", "Requests", "95th percentile, ms", "Slowest save, ms"],
        (
            [name, len(times), report.ms(_p95_s(times)), report.ms(max(each for each, saved, _at in times if saved))]
            for name, times in (("At rest", rest), ("Busy", busy), ("Of that, once all is approved", after))
        ),
    )
    report.table(["Under their load", "s"], ([name, round(each)] for name, each in lasted_s.items()))
    return {"busy_ratio": _p95_s(busy) / _p95_s(rest)}


def _p95_s(times: Times) -> float:
    return statistics.quantiles([seconds for seconds, _saved, _at in times], n=20)[-1]


def _during(users: list[tuple[Visitor, Test]], opened: Sequence[pages.Page], meanwhile: Callable[[], None]) -> Times:
    """Any error is raised."""
    done = Event()

    def work(visitor: Visitor, test: Test) -> Times:
        chance, times = random.Random(f"{test.pk}:{test.version}"), []
        while not done.wait(chance.uniform(0, 2 * PAUSE_S)):
            at = time.perf_counter()
            if chance.random() < SAVING_SHARE:
                draft = {**pages.ENTRY, "version": test.version, "density": f"{850 + test.version / 10:.1f}"}
                times.append((visitor.send(f"/tests/{test.pk}/entry/", draft).seconds, True, at))
                test.version += 1
            else:
                times.append((chance.choice(opened).seconds(visitor), False, at))
        return times

    with ThreadPoolExecutor(USERS) as pool:
        working = [pool.submit(work, *user) for user in users]
        try:
            meanwhile()
        finally:
            done.set()
    return [each for user in working for each in user.result()]
