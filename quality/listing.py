"""What the lists' pages, their exports and the API fetch."""

from collections.abc import Sequence

from django.db.models import QuerySet

from certificates.models import Certificate
from lab.methods import Json
from quality import series, tables
from quality.models import Investigation, Point, Round
from quality.services.investigations import in_doubt


def points() -> QuerySet[Point]:
    related = ("chart__material", "chart__instrument", "entered_by", "excluded_by", "investigation")
    return Point.objects.select_related(*related).order_by("-tested_at", "-pk")


def investigations() -> QuerySet[Investigation]:
    return Investigation.objects.select_related("instrument", "chart__material", "round", "closed_by").order_by("-pk")


def rounds() -> QuerySet[Round]:
    return Round.objects.select_related("instrument").order_by("-tested_on", "-pk")


def judged(found: Sequence[Point], among: Sequence[series.Row] = ()) -> list[series.Row]:
    """Each of these points as its own chart judges it, or as it is `among` rows. It also gets that as `row`."""
    among = among or [row for chart in {point.chart for point in found} for row in series.rows_of(chart)]
    rows = {row.point.pk: row for row in among}
    for point in found:
        rows[point.pk].point, vars(point)["row"] = point, rows[point.pk]
    return [rows[point.pk] for point in found]


def evidence(investigation: Investigation) -> list[Json]:
    """The tables that follow an investigation's facts: what opened it, and the results in doubt."""
    tests = in_doubt(investigation)
    valid = Certificate.objects.filter(item__in=[test.item_id for test in tests], status=Certificate.Status.VALID)
    if investigation.round:
        trigger = tables.of_rounds([investigation.round])
    else:
        trigger = tables.of_points("", judged(list(points().filter(investigation=investigation).reverse())))
    certificates = {each.item_id: each for each in valid.defer("snapshot") if each.item_id}
    return [trigger, tables.of_tests(investigation, tests, certificates)]
