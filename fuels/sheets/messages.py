"""Why a table of samples cannot be read as it is."""

from django.utils.translation import gettext_lazy as _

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
}
