"""Past control results from a table: a column of dates, perhaps one of times, and one of results."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from django.utils import timezone
from django.utils.translation import gettext as _

from lab.errors import Refused
from lab.reading import units
from lab.reading.tables import Column, Options, Question, read_table
from lab.wording import word
from quality.models import Chart
from quality.services import controls
from standards.findings import Finding, Refusal


@dataclass(frozen=True)
class Sheet:
    results: list[tuple[datetime, Decimal]]  # in the order of their testing
    column: str
    blanks: int  # rows with no result
    notes: list[Finding]


def read(chart: Chart, content: bytes, options: Options) -> Sheet:
    """Raises a `Question` for what the file does not settle, and refuses at its first fault."""
    table, measured = read_table(content, options), chart.measured
    dated = _one([each for each in table.columns if each.kind in ("date", "moment")], "time_column", options)
    column = _one([each for each in table.columns if each.without_units().kind == "number"], "column", options)
    if dated is None or column is None:
        raise Refused(_("The table needs a column of dates and a column of results."))
    own = units.unit_of(measured.unit.symbol)
    for stated in filter(None, {*units.split(column.title)[0], *column.cell_units}):
        if own and own not in units.readings_of(stated) and stated not in units.readings_of(own):
            message = _("Column %(column)s is not in the chart's unit, %(unit)s.")
            raise Refused(message % {"column": column.label, "unit": measured.unit.symbol})
    values = column.without_units().numbers(measured.quantity.plausible(measured.unit)).optional()
    clocks, zone = [each for each in table.columns if each.kind == "clock"], timezone.get_current_timezone()
    moments = dated.moments(zone).optional()
    if dated.kind == "date" and len(clocks) == 1:
        moments = [timed or day for timed, day in zip(clocks[0].moments(zone, dated).optional(), moments, strict=True)]
    results = []
    for index, (at, value) in enumerate(zip(moments, values, strict=True)):
        if value is None:
            continue
        if at is None:
            raise dated.fault(index, Refusal("", "input.missing"))
        try:
            controls.check_result(chart, value, at)
        except (Refusal, Refused) as fault:
            cause = word(fault) if isinstance(fault, Refusal) else fault.message
            raise Refused(_("Row %(row)s: %(cause)s") % {"row": table.row_numbers[index], "cause": cause}) from None
        results.append((at, value))
    # In a sheet with the newest first, so are the results of one day.
    if results and results[0][0] > results[-1][0]:
        results.reverse()
    return Sheet(sorted(results, key=lambda each: each[0]), column.label, values.count(None), table.notes)


def _one(columns: list[Column], option: str, options: Options) -> Column | None:
    if len(columns) < 2:
        return next(iter(columns), None)
    if chosen := next((each for each in columns if each.letter == getattr(options, option)), None):
        return chosen
    examples = {each.letter: f"{each.label}: {', '.join(each.texts[:3])}" for each in columns}
    raise Question(option, f"quality.which_{option}", examples)
