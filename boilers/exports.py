"""The lists of boilers and of their tests as spreadsheets."""

from collections.abc import Callable
from decimal import Decimal
from operator import attrgetter, methodcaller

from django.utils.translation import gettext as _

from boilers.filters import BoilerFilter
from boilers.labels import CHOICES
from boilers.models import Boiler, BoilerTest
from lab.exports import Cell, listings
from lab.exports.listings import Columns, Listing, day_cell
from lab.filters import ItemFilter
from lab.models import Test


def register() -> None:
    boilers = Boiler.objects.select_related("client")
    listings.register("boilers", Listing("boilers:boilers", BoilerFilter, boilers.all, _boilers))
    listings.register("boiler-tests", Listing("boilers:items", ItemFilter, BoilerTest.listed, _tests))


def _boilers() -> Columns:
    return [
        (_("Boiler"), attrgetter("name")),
        (_("Client"), attrgetter("client.name")),
        (_("Site"), attrgetter("site")),
        (_("Kind"), methodcaller("get_kind_display")),
        (f"{_('Rated output')} (kW)", attrgetter("rated_output_kw")),
        (_("Maker and model"), attrgetter("maker")),
        (_("Serial number"), attrgetter("serial_number")),
    ]


def _tests() -> Columns:
    """One row for each test, with the figures of its highest load."""
    figures = {
        f"{_('Load')} (%)": ("load_pct",),
        f"{_('Useful output')} (kW)": ("output_kw",),
        f"{_('Net efficiency')} (%)": ("net", "efficiency_pct"),
        f"{_('Gross efficiency')} (%)": ("gross", "efficiency_pct"),
        f"{_('Waste-heat boiler')} · {_('Efficiency')} (%)": ("efficiency_pct",),
    }
    return [
        (_("Number"), attrgetter("number")),
        (_("Boiler"), attrgetter("boiler.name")),
        (_("Client"), attrgetter("request.client.name")),
        (_("Purpose"), methodcaller("get_purpose_display")),
        (_("State of the boiler"), methodcaller("get_condition_display")),
        (_("Date of test"), lambda item: day_cell(_live(item).tested_on)),
        (_("Status"), methodcaller("get_status_display")),
        (_("Verdict"), lambda item: str(CHOICES["verdict"].get(_live(item).results.get("verdict"), ""))),
        *((f"{_('Highest load')} · {title}", _at_highest_load(*path)) for title, path in figures.items()),
    ]


def _live(item: BoilerTest) -> Test:
    return next(iter(item.tests.all()), Test())


def _at_highest_load(*path: str) -> Callable[[BoilerTest], Cell]:
    def cell(item: BoilerTest) -> Cell:
        rates = _live(item).results.get("rates", [])
        found = max(rates, key=lambda rate: rate.get("load_pct", 0))["reported"] if rates else {}
        for name in path:
            found = found.get(name, {})
        return Decimal(found) if isinstance(found, str) else None

    return cell
