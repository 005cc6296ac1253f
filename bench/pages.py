"""The pages that are measured, beside Django's admin and beside the same pages at a tenth of the records."""

import os
from dataclasses import dataclass
from datetime import timedelta
from functools import partial

from django.utils import timezone

from bench import analyses, building, report, work
from bench.archive import SEEDS, description
from bench.server import Server, serving
from bench.visitor import Form, Visitor
from fuels.models import Product, Sample
from lab.models import Client, Role, Test
from quality.models import Chart

ROUNDS = 15
ADMIN = "Django's admin list of 50"
# For a list whose first page fills with whatever has just been imported.
_A_ROW = '<a class="number"'
_TYPED = {"density": "845.3", "sulfur": "0.05", "water": "0.05", "ash": "0.01"}
ENTRY = {**_TYPED, **{f"{name}_method": "ASTM" for name in _TYPED}}


@dataclass(frozen=True)
class Page:
    path: str
    shows: str
    form: Form | None = None

    def seconds(self, visitor: Visitor) -> float:
        return visitor.open(self.path, self.shows, self.form).seconds


def measured(samples: int) -> dict[str, Page]:
    # Among the oldest samples that both labs hold.
    old = Sample.objects.select_related("request").get(pk=samples - samples // 10 + SEEDS // 2)
    batch, day = description(old.pk).split()[-1], timezone.localdate(old.received_at)
    days = f"since={day}&until={day + timedelta(days=1)}"
    small, diesel = Client.objects.get(name=work.SMALL_CLIENT), Product.objects.get(name=analyses.DIESEL.product)
    rare = Sample.objects.filter(request__client=small).latest("pk").number
    whole = Test.objects.filter(method_key="cetane-number").earliest("pk").item
    open_test = Test.objects.filter(state=Test.State.OPEN, method_key="heat-estimate").earliest("pk")
    return {
        "Today": Page("/", "To review"),
        "Samples": Page("/samples/", _A_ROW),
        "Samples, a filter that matches much": Page(f"/samples/?status=issued&product={diesel.pk}&test=sulfur", "kg/m"),
        "Samples of a rare test": Page("/samples/?test=aniline-point", rare),
        "Samples of a small client": Page(f"/samples/?client={small.pk}", rare),
        "Samples of two days, long ago": Page(f"/samples/?{days}", "batch"),
        "Samples off specification": Page("/samples/?verdict=off", "kg/m"),
        "Samples, two filters that share nothing": Page("/samples/?verdict=off&test=cetane-number", "Samples"),
        "Samples, a rare word": Page(f"/samples/?q={batch}", old.number),
        "Samples, common words": Page("/samples/?q=diesel+refinery", _A_ROW),
        "Certificates": Page("/certificates/", "Valid"),
        "Requests off specification": Page("/requests/?verdict=off", "PO 4471"),
        "Requests, a rare word": Page(f"/requests/?q={batch}", old.request.number),
        "Requests, a common word": Page("/requests/?q=refinery", _A_ROW),
        "History, a rare word": Page(f"/history/?q={batch}", old.number),
        "History, a common word": Page("/history/?q=refinery", "<summary>Values"),
        "History, a rare test": Page("/history/?q=aniline", rare),
        "Review queue": Page("/review/", "Approve and sign"),
        "Worksheet of properties": Page("/samples/worksheet/", "Save and submit"),
        "Worksheet of one test": Page("/samples/worksheet/?test=flash-point", "Save and submit"),
        "Control chart": Page(Chart.objects.earliest("pk").get_absolute_url(), "In control"),
        "A whole analysis": Page(whole.get_absolute_url(), "Open the PDF"),
        "Live recalculation": Page(f"/tests/{open_test.pk}/preview/", "42.78", {"version": open_test.version, **ENTRY}),
    }


def measure(server: Server, samples: int) -> report.Figures:
    pages = measured(samples) | {ADMIN: Page("/admin/fuels/sample/", "field-received_at")}
    with serving(building.twin_environment(os.environ["DATABASE_URL"])) as twin:
        visitors = [Visitor(each.port, Role.SUPERVISOR) for each in (twin, server)]
        timed = {(name, at): partial(page.seconds, visitors[at]) for name, page in pages.items() for at in (0, 1)}
        times = report.in_turns(timed, ROUNDS, warm_up=3)
    growths = {name: times[name, 1] / times[name, 0] for name in pages}
    ratios = {name: times[name, 1] / times[ADMIN, 1] for name in pages}
    report.table(
        ["Page", f"ms at {samples // 10:,}", f"ms at {samples:,}", "Growth", "Over the admin's list"],
        ([name, report.ms(times[name, 0]), report.ms(times[name, 1]), growths[name], ratios[name]] for name in pages),
    )
    del growths[ADMIN], ratios[ADMIN]
    return {"page_ratio": max(ratios.values()), "growth": max(growths.values())}
