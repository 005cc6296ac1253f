"""The matcher's questions and notes."""

from django.utils.translation import gettext_lazy as _

from lab.wording import Text

MESSAGES: dict[str, Text] = {
    "match.which_column": _("More than one column could hold “%(name)s”: %(columns)s. Say which it is."),
    "match.which_subject": _("Column %(column)s could hold any of these: %(names)s. Say which it is."),
    "match.which_unit": _("The unit of column %(column)s cannot be told from the file. Say which it is: %(units)s."),
    "match.other_unit": _("Column %(column)s is in a unit that cannot be used. Give it in one of: %(units)s."),
    "match.not_borne_out": _(
        "Column %(column)s is named as “%(name)s”, but holds values such as %(value)s. Say what it holds, and in "
        "which unit."
    ),
    "match.no_such_column": _("The table has no column %(letter)s."),
    "match.assumed_unit": _("Column %(column)s states no unit, and was read in %(unit)s."),
    "match.leave_out": _("Leave out"),
}
