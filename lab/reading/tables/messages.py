"""The table reader's refusals, questions and notes."""

from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from lab import wording

MESSAGES: dict[str, wording.Text] = {
    "table.empty": _("The file holds no rows of data."),
    "table.too_large": _("The file is larger than %(megabytes)s MB. Split it, or leave out what is not needed."),
    "table.too_large_unpacked": _(
        "The workbook is larger than %(megabytes)s MB when unpacked. Save only the sheet that is needed, or save it "
        "as CSV."
    ),
    "table.too_many_rows": _("The table has more than %(rows)s rows. Split it, or leave out what is not needed."),
    "table.too_many_cells": _(
        "The table spans more than %(columns)s columns or %(cells)s cells. Delete stray cells far from the data."
    ),
    "table.not_a_table": _("This file is not a table. Use XLSX, XLS, ODS, CSV or plain text."),
    "table.other_workbook": _(
        "This workbook has a password, or is in a format such as XLSB. Save it as XLSX or CSV, with no password."
    ),
    "table.damaged": _("The file is damaged or incomplete. Save it again, as XLSX or CSV."),
    "table.open_quote": _("Row %(row)s opens a quotation mark that is never closed."),
    "table.no_such_row": _("The file has no row %(row)s to take the column names from."),
    "table.misfit": _(
        "Row %(row)s does not line up with the columns. Look for a missing cell, or a comma outside quotation marks."
    ),
    "table.skipped": _("These rows hold no data and were passed over: %(rows)s."),
    "table.skipped_columns": _("These columns hold no sample and were passed over: %(columns)s."),
    "table.hidden_rows": _("These rows are hidden in the workbook and were left out: %(rows)s."),
    "table.hidden_columns": _("These columns are hidden in the workbook and were left out: %(columns)s."),
    "table.strays": _("These cells lie far from the table and were left out: %(cells)s."),
    "table.shape.columns": _("Each column of the file was read as one row of the table."),
    "table.shape.long": _("The file has one result in each row. Those that belong together were read as one row."),
    "table.swapped_date": _(
        "The spreadsheet may have swapped the day and month of %(text)s in row %(row)s, column %(column)s, as it took "
        "only some of these cells for dates. Check them, and write them all in one way."
    ),
    "table.which_sheet": _("Which sheet holds the table? The workbook has: %(sheets)s."),
    "table.which_encoding": _(
        "The file does not say how its letters are encoded. Which reading of row %(row)s is right? Saving it as XLSX "
        "or CSV UTF-8 also settles this."
    ),
    "table.which_delimiter": _(
        "Is “%(text)s” in row %(row)s one number or two columns? A header row also settles this."
    ),
    "table.which_decimal_mark": _(
        "Is %(text)s in row %(row)s, column %(column)s, a decimal or a whole number? Nothing else in the file tells. "
        "Writing it with another number of decimals also settles this."
    ),
    "table.which_date_order": _(
        "Which day is %(text)s in row %(row)s, column %(column)s? Nothing else in the column tells. Dates written as "
        "2026-03-21 or 1405/01/01 need no question."
    ),
    "table.which_clock": _(
        "Is %(text)s in row %(row)s, column %(column)s, hours and minutes, or minutes and seconds? Times written as "
        "0:12:30 need no question."
    ),
    "table.answer..": _("The point is the decimal mark"),
    "table.answer.,": _("The comma is the decimal mark"),
    "table.answer.comma": _("Two columns"),
    "table.answer.none": _("One number"),
    "table.answer.day-first": _("Day, month, year"),
    "table.answer.month-first": _("Month, day, year"),
    "table.answer.year-first": _("Year, month, day"),
    "table.answer.jalali": _("Jalali year, month, day"),
    "table.answer.hours": _("Hours and minutes"),
    "table.answer.minutes": _("Minutes and seconds"),
}

# A fault in a cell is the fault of typed input, with its place in front.
_IN_CELLS = {
    "input.shortened": _("A spreadsheet has cut this code to %(text)s. Type it in full, in a cell formatted as text."),
    "input.uncalculated": _("This formula was never calculated. Open the workbook in a spreadsheet and save it."),
    "input.not_detected": _("“%(text)s” does not say below which limit. Give the detection limit, such as <0.01."),
    "input.disagrees": _("This does not agree with column %(other)s. Correct it, or leave one of the two out."),
    "input.foreign_unit": _("The unit of “%(text)s” cannot be used. Give it in one of: %(units)s."),
}
_PLACE = _("Row %(row)s, column %(column)s:")
MESSAGES |= {
    f"table.{code}": format_lazy("{} {}", _PLACE, text)
    for code, text in (wording.MESSAGES | _IN_CELLS).items()
    if code.startswith("input.")
}
