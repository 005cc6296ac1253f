"""Lists that can be exported with the filters that their page has. Each app registers its own."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from itertools import islice
from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from lab import days, exports, own_fields, slots
from lab.access import LabRequest, role
from lab.exports import Cell
from lab.filters import ListFilter
from lab.models import OwnField, Role
from lab.reading.text import without_marks
from lab.wording import Text

# A title and what gives a row's cell; or a list of titles, and what gives all their cells at once.
Columns = Sequence[tuple[Text, Callable[[Any], Cell]] | tuple[list[str], Callable[[Any], list[Cell]]]]
_CHUNK_ROWS = 500


@dataclass(frozen=True)
class Listing:
    page: str  # the name of the list's address
    filters: type[ListFilter]
    rows: Callable[[], QuerySet[Any]]
    columns: Callable[[], Columns]
    complete: Callable[[list[Any]], None] = lambda rows: None  # fetches what else a chunk of rows needs


LISTINGS: dict[str, Listing] = {}


def register(name: str, listing: Listing) -> None:
    """The export button appears in the slot `<name>.actions`."""
    LISTINGS[name] = listing
    slots.add_panel(f"{name}.actions", "lab/exports/_button.html", lambda request: {"listing": name})


def day_cell(when: date | datetime | None) -> Cell:
    """A real date where pages show the Gregorian calendar. Spreadsheets have no Jalali dates, so those are text."""
    shown = days.show_day(day := when and days.local_day(when))
    return day if "-" in shown else shown


def as_printed(key: str, cell: Callable[[Any], Cell]) -> Callable[[Any], Cell]:
    """For a column beside an item's results: what its valid certificate prints under `key`, if that differs."""
    return lambda item: item.printed[key] if key in item.printed else cell(item)


def own_columns(level: str, values_of: Callable[[Any], dict[str, str]], *, of_items: bool = False) -> Columns:
    """One for each of the lab's own fields, the retired ones too. For items, they are `as_printed`."""

    def column(field: OwnField) -> tuple[Text, Callable[[Any], Cell]]:
        def cell(record: Any) -> Cell:
            if not (stored := values_of(record).get(field.key)):
                return None
            if field.kind == OwnField.Kind.DATE:
                return day_cell(date.fromisoformat(stored))
            return Decimal(stored) if field.kind == OwnField.Kind.NUMBER else field.shown(stored)

        # Another field may have taken a retired one's name.
        title = str(field) if field.is_active else f"{field} ({_('Inactive')})"
        return title, as_printed(own_fields.PREFIX + field.key, cell) if of_items else cell

    return [column(field) for field in own_fields.of_level(level)]


@role(Role.VIEWER)
def export(request: LabRequest, name: str, file_format: str) -> HttpResponseBase:
    if name not in LISTINGS or file_format not in exports.FORMATS:
        raise Http404
    listing = LISTINGS[name]
    filters = listing.filters(request.GET, listing.rows())
    if not filters.is_valid():
        messages.error(request, _("Nothing was exported. Correct the filters first."))
        return redirect(f"{reverse(listing.page)}?{request.GET.urlencode()}")
    columns = listing.columns()
    blocks = [at for at, (title, _cell) in enumerate(columns) if isinstance(title, list)][::-1]

    def spread(cells: list[Any]) -> list[Any]:
        for at in blocks:
            cells[at : at + 1] = cells[at]
        return cells

    rows = (spread([cell(row) for _name, cell in columns]) for row in _completed(listing, filters.rows()))
    header = [without_marks(str(title)) for title in spread([title for title, _cell in columns])]
    return exports.download(f"{name}-{timezone.localdate()}", file_format, header, rows)


def _completed(listing: Listing, rows: QuerySet[Any]) -> Iterator[Any]:
    remaining = rows.iterator(_CHUNK_ROWS)
    while chunk := list(islice(remaining, _CHUNK_ROWS)):
        listing.complete(chunk)
        yield from chunk
