"""The lists of boilers and of their tests as spreadsheets."""

from decimal import Decimal
from functools import partial
from operator import attrgetter, methodcaller

from django.utils.translation import gettext as _

from boilers.figures import EFFICIENCIES, LOAD, OUTPUT, VERDICT, at_highest_load
from boilers.filters import BoilerFilter
from boilers.labels import CHOICES
from boilers.models import Boiler, BoilerTest
from certificates import discrepancies
from lab import figures
from lab.exports import Cell, listings
from lab.exports.listings import Columns, Listing, as_printed, day_cell
from lab.filters import ItemFilter


def register() -> None:
    boilers = Boiler.objects.select_related("client")
    listings.register("boilers", Listing("boilers:boilers", BoilerFilter, boilers.all, _boilers))
    listings.register("boiler-tests", Listing("boilers:items", ItemFilter, BoilerTest.newest_first, _tests, _complete))


def _complete(items: list[BoilerTest]) -> None:
    figures.attach(items)
    discrepancies.attach(items)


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
    at_load = {
        f"{_('Load')} (%)": LOAD,
        f"{_('Useful output')} (kW)": OUTPUT,
        f"{_('Net efficiency')} (%)": EFFICIENCIES["net"],
        f"{_('Gross efficiency')} (%)": EFFICIENCIES["gross"],
        f"{_('Waste-heat boiler')} · {_('Efficiency')} (%)": EFFICIENCIES["efficiency"],
    }
    return [
        (_("Number"), attrgetter("number")),
        (_("Boiler"), as_printed("boiler", attrgetter("boiler.name"))),
        (_("Client"), as_printed("client", attrgetter("request.client.name"))),
        (_("Purpose"), as_printed("purpose", methodcaller("get_purpose_display"))),
        (_("State of the boiler"), as_printed("condition", methodcaller("get_condition_display"))),
        (_("Date of test"), lambda item: day_cell(_live(item).tested_on)),
        (_("Status"), methodcaller("get_status_display")),
        (_("Verdict"), lambda item: str(CHOICES["verdict"].get(_live(item).shown.get(VERDICT.name, ""), ""))),
        *((f"{_('Highest load')} · {title}", partial(_at_highest_load, each.name)) for title, each in at_load.items()),
    ]


def _live(item: BoilerTest) -> figures.Summary:
    return next(iter(item.summaries), figures.Summary(0, item.pk, "", "", None))


def _at_highest_load(name: str, item: BoilerTest) -> Cell:
    text = at_highest_load(_live(item).reported).get(name)
    return Decimal(text) if text else None
