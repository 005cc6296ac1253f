"""Issuing a certificate, beside WeasyPrint alone."""

import statistics
import time
from collections.abc import Callable
from pathlib import Path

from django.conf import settings
from django.contrib.staticfiles import finders
from weasyprint import CSS, HTML
from weasyprint.text.fonts import FontConfiguration

from bench.work import Bench
from certificates import rendering
from certificates.models import Certificate
from lab import jobs
from lab.models import Test

ROUNDS = 31


def medians_s(bench: Bench) -> dict[str, float]:
    """`issue` is approval, freezing, rendering, signing and storing. `plain` is the same HTML and stylesheets through
    WeasyPrint as its manual has it, and `warm` the same with the fonts and stylesheets loaded beforehand."""
    loaded = _styles()

    def one_round(test: Test) -> dict[str, float]:
        def issue() -> None:
            bench.approve([test])
            jobs.run_due()

        issue_s = _seconds(issue)
        html = rendering.render_html(Certificate.objects.get(item=test.item_id, pdf__isnull=False).snapshot)
        return {
            "issue": issue_s,
            "plain": _seconds(lambda: HTML(string=html).write_pdf(**_styles())),
            "warm": _seconds(lambda: HTML(string=html).write_pdf(**loaded)),
        }

    rounds = [one_round(test) for test in bench.submitted(ROUNDS + 1)]
    return {name: statistics.median(times[name] for times in rounds[1:]) for name in rounds[0]}


def _styles() -> dict[str, object]:
    fonts = FontConfiguration()
    texts = [Path(str(finders.find(name))).read_text(encoding="utf-8") for name in settings.PRINT_STYLESHEETS]
    for asset, name in settings.PRINT_FONTS.items():
        texts = [text.replace(rendering.BASE_URL + asset, Path(str(finders.find(name))).as_uri()) for text in texts]
    return {"font_config": fonts, "stylesheets": [CSS(string=text, font_config=fonts) for text in texts]}


def _seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started
