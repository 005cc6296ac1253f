"""Issuing a certificate, beside WeasyPrint alone."""

import time
from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any
from unittest import mock

from django.conf import settings
from django.contrib.staticfiles import finders
from weasyprint import CSS, HTML
from weasyprint.text.fonts import FontConfiguration

from bench import analyses, report
from bench.server import Server
from bench.visitor import Form, Visitor
from bench.work import PASSWORD, Bench, tests_of
from certificates import rendering
from certificates.models import Certificate
from fuels.models import Sample
from lab import jobs
from lab.models import Role, Test
from lab.services import review

ROUNDS, WARM_UP = 9, 2
_KINDS = {"One test": analyses.HEAT, "A whole analysis": analyses.DIESEL}
_ASK_EVERY_S = 0.02
_LONGEST_S = 120


def in_process(bench: Bench) -> report.Figures:
    """While no server runs, whose worker would take the job."""

    def issue(sample: Sample) -> float:
        *others, last = tests_of([sample])
        # The password and the other tests' approval are no part of this key. `signing_ratio` has them.
        with mock.patch.object(review, "confirm_password"):
            if others:
                bench.approve(others)
            started = time.perf_counter()
            bench.approve([last])
        jobs.run_due()
        return time.perf_counter() - started

    return {"certificate_ratio": _worst_ratio(bench, "Freezing, rendering, signing and storing", issue)}


def over_http(bench: Bench, server: Server) -> report.Figures:
    visitor = Visitor(server.port, Role.SUPERVISOR)

    def sign(sample: Sample) -> float:
        form = approval(tests_of([sample]))
        started = time.perf_counter()
        visitor.open(visitor.send(f"/review/?item={sample.pk}", form).location, sample.number)
        address = f"/certificates/{sample.certificates.values_list('pk', flat=True).get()}/pdf/"
        while not visitor.ask(address).start.startswith(b"%PDF"):
            if time.perf_counter() - started > _LONGEST_S:
                raise RuntimeError(f"{address} gave no PDF.")
            time.sleep(_ASK_EVERY_S)
        return time.perf_counter() - started

    return {"signing_ratio": _worst_ratio(bench, "From pressing Approve to holding the PDF", sign)}


def approval(tests: Sequence[Test]) -> Form:
    tokens = {f"{test.pk}:{test.version}": len(test.deviations) for test in tests}
    acknowledged = [f"{token}:{at}" for token, count in tokens.items() for at in range(count)]
    return {"approve": list(tokens), "acknowledge": acknowledged, "password": PASSWORD}


def _worst_ratio(bench: Bench, title: str, issue: Callable[[Sample], float]) -> float:
    timed: dict[tuple[str, str], Callable[[], float]] = {}
    for kind, analysis in _KINDS.items():
        samples = bench.request(analysis, ROUNDS + WARM_UP, submit=True)
        timed[kind, "issue"] = partial(_next, issue, samples)
        timed[kind, "warm"] = partial(_next, _warm_s, samples.copy())
    times = report.in_turns(timed, ROUNDS, WARM_UP)
    pairs = {kind: (times[kind, "issue"], times[kind, "warm"]) for kind in _KINDS}
    rows = ([kind, report.ms(own), report.ms(warm), own / warm] for kind, (own, warm) in pairs.items())
    report.table([title, "ms", "Warm render, ms", "Ratio"], rows)
    return max(own / warm for own, warm in pairs.values())


def _next(seconds: Callable[[Sample], float], samples: list[Sample]) -> float:
    return seconds(samples.pop())


def _warm_s(sample: Sample) -> float:
    """The same HTML through WeasyPrint, with the fonts and stylesheets loaded beforehand."""
    html = rendering.render_html(Certificate.objects.get(item=sample.pk, pdf__isnull=False).snapshot)
    styles, started = _styles(), time.perf_counter()
    HTML(string=html).write_pdf(**styles)
    return time.perf_counter() - started


@cache
def _styles() -> dict[str, Any]:
    fonts = FontConfiguration()
    texts = [Path(str(finders.find(name))).read_text(encoding="utf-8") for name in settings.PRINT_STYLESHEETS]
    for asset, name in settings.PRINT_FONTS.items():
        texts = [text.replace(rendering.BASE_URL + asset, Path(str(finders.find(name))).as_uri()) for text in texts]
    return {"font_config": fonts, "stylesheets": [CSS(string=text, font_config=fonts) for text in texts]}
