"""Control results, investigations and proficiency rounds as spreadsheets."""

from decimal import Decimal
from functools import partial
from operator import attrgetter

from django.utils.translation import gettext as _

from lab import days
from lab.exports import Cell, listings
from lab.exports.listings import Columns, Listing, day_cell
from lab.reading.text import without_marks
from quality import listing, tables
from quality.calculators import SYMBOLS
from quality.filters import InvestigationFilter, PointFilter, RoundFilter
from quality.models import Point, Round
from quality.services.investigations import in_doubt


def register() -> None:
    listings.register("control-results", Listing("quality:points", PointFilter, listing.points, _points, _judge))
    listings.register(
        "investigations", Listing("quality:investigations", InvestigationFilter, listing.investigations, _found)
    )
    listings.register("proficiency-rounds", Listing("quality:rounds", RoundFilter, listing.rounds, _rounds))


def _judge(points: list[Point]) -> None:
    listing.judged(points)


def _points() -> Columns:
    return [
        (_("Time of test"), lambda point: days.show_moment(point.tested_at)),
        (_("Test"), lambda point: without_marks(point.chart.measured.title)),
        (_("Instrument"), lambda point: str(point.chart.instrument or "")),
        (_("Control material"), lambda point: point.chart.material.local("name")),
        (_("Lot"), attrgetter("chart.material.lot")),
        (_("Result"), attrgetter("value")),
        (_("Status"), lambda point: point.row.badge[1]),
        (_("Reason"), lambda point: point.excluded_because or without_marks(point.row.why)),
        (_("Entered by"), lambda point: str(point.entered_by.as_of(point.entered_at))),
        (_("Investigation"), lambda point: str(point.investigation or "")),
    ]


def _about() -> Columns:
    return [
        (_("Test"), lambda each: without_marks(each.measured.title)),
        (_("Instrument"), lambda each: str(each.instrument or "")),
    ]


def _found() -> Columns:
    return [
        (_("Number"), attrgetter("number")),
        *_about(),
        (_("Opened"), lambda each: day_cell(each.opened_at)),
        (_("Results in doubt since"), lambda each: days.show_moment(each.since)),
        (_("Clients' results in doubt"), lambda each: ", ".join(sorted({test.item.number for test in in_doubt(each)}))),
        (_("Cause"), attrgetter("cause")),
        (_("Action taken"), attrgetter("action")),
        (_("Closed on"), lambda each: day_cell(each.closed_at)),
        (_("Closed by"), lambda each: str(each.closed_by.as_of(each.closed_at)) if each.closed_by else ""),
    ]


def _rounds() -> Columns:
    typed = ("result", "result_expanded", "assigned", "sigma", "assigned_expanded", "robust_sd", "laboratories")
    labels = {field.name: field.verbose_name for field in Round._meta.fields}
    return [
        (_("Provider"), attrgetter("provider")),
        (_("Round"), attrgetter("name")),
        (_("Date of test"), lambda each: day_cell(each.tested_on)),
        *_about(),
        *((labels[name], attrgetter(name)) for name in typed),
        *((symbol, partial(_score, name)) for name, symbol in SYMBOLS.items()),
        (_("Status"), lambda each: str(tables.SIGNALS[each.scored().values["signal"]][1])),
        (_("Excluded"), attrgetter("excluded_because")),
    ]


def _score(name: str, record: Round) -> Cell:
    shown = record.scored().values["reported"].get(name)
    return Decimal(shown) if shown else None
