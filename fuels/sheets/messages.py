"""Why a table of samples cannot be read as it is."""

from django.utils.translation import gettext_lazy as _

from fuels.sheets.targets import TARGETS, as_duplicate
from lab.wording import Text

MESSAGES: dict[str, Text] = {
    "sheet.no_header": _(
        "No column names were recognised. Put a row of names above the data, such as: Sample, Density (kg/m³), "
        "Sulfur (%%), Water (%%), Ash (%%)."
    ),
    "sheet.density": _("Density"),
    "sheet.sulfur": _("Sulfur"),
    "sheet.water": _("Water"),
    "sheet.ash": _("Ash"),
    "sheet.no_column": _("The table has no column “%(name)s”."),
    "sheet.column_twice": _("Columns %(one)s and %(other)s hold the same thing. Keep one of them."),
    "sheet.which_unit": _("Column %(column)s states no unit, and its values could be %% or mg/kg. Say which it is."),
    "sheet.other_unit": _("Column %(column)s is in a unit that cannot be used. Give it in one of: %(units)s."),
    "sheet.other_temperature": _("Column %(column)s is not the density at 15 °C, which the method needs."),
    "sheet.which_temperature": _(
        "Column %(column)s is a density as it was read, and the file does not say at which temperature. Give that "
        "temperature, or add a column of temperatures."
    ),
    "sheet.stated_temperature": _(
        "The file states a temperature of %(temperature)s. Say at which temperature the densities in column "
        "%(column)s are."
    ),
    "sheet.marked": _("“%(text)s” was read as %(value)s."),
    "sheet.whose_temperature": _(
        "Is column %(column)s the temperature at which the density was read? Leave it out if the density is already "
        "at 15 °C."
    ),
    "sheet.third_determination": _(
        "Row %(row)s is a third determination of this sample. The method takes two: drop one, or give their mean."
    ),
    "sheet.second_determination": _("Row %(row)s was read as this sample's second determination."),
    "sheet.serves_both": _("%(name)s was determined once, and serves both determinations."),
    "sheet.limit_given": _("“%(text)s” was read as %(value)s, by the detection limit that was given."),
    "sheet.read_in": _("Column %(column)s was read in %(unit)s, which the file does not state."),
    "sheet.taken_for": _("Column %(column)s was taken for “%(name)s”."),
    "sheet.not_used": _("These columns were not used: %(columns)s."),
    "sheet.not_that_result": _(
        "Column %(column)s was left out. It is named like “%(name)s”, but its unit, its temperature or another word "
        "leaves doubt."
    ),
    "sheet.foreign_unit": _("“%(text)s” is not in this test's unit, which is %(unit)s."),
    "sheet.shown_as_zero": _("In column %(column)s, a small value is shown as zero by its format, and was read so."),
    **{f"sheet.target.{key}": as_duplicate(t.name) if t.duplicate else t.name for key, t in TARGETS.items()},
}
