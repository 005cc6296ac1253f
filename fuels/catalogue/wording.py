from django.utils.translation import gettext_lazy as _

from lab.wording import Text

MESSAGES: dict[str, Text] = {
    "formula.too_long": _("A formula can have at most %(characters)s characters and %(parts)s parts."),
    "formula.comma": _("In a formula, write decimals with a point, and put a space after a comma between two values."),
    "formula.not_allowed": _("“%(part)s” cannot stand in a formula."),
    "formula.unreadable": _("This is not a whole formula. Check its brackets, and write each product with *."),
    "formula.unknown_function": _("There is no function “%(name)s”. These exist: %(functions)s."),
    "formula.arguments": _("“%(name)s” has the wrong number of values: min and max take several, and the others one."),
    "formula.too_large": _("The formula gives a number that is too large."),
    "formula.undefined": _(
        "The formula has no value here: it divides by zero, or takes a root or a logarithm that does not exist."
    ),
    "formula.no_direction": _("There is no result: with %(bounds)s, the formula could come out higher or lower."),
    "catalogue.no_result": _("%(name)s has no result: with %(bounds)s, the formula could come out higher or lower."),
    "catalogue.waiting": _("It is calculated from “%(name)s”, which this sample does not have yet."),
    "catalogue.two_sources": _("Two tests on this sample give “%(name)s” (%(values)s), and a formula cannot choose."),
    "catalogue.unknown_field": _("This test has no field “%(name)s”. It takes: %(fields)s."),
    "catalogue.not_text": _("A text is needed here."),
    "catalogue.no_duplicate": _("Only a number can have a second determination."),
    "catalogue.first_needed": _("Give the first determination together with the second."),
    "catalogue.duplicate_unit": _("Give both determinations in the same unit."),
    "catalogue.opposite_bounds": _("One determination is below a limit and the other above one, so they have no mean."),
    "catalogue.not_repeatable": _(
        "%(name)s: the two determinations differ by %(difference)s, more than the repeatability of %(r)s."
    ),
    "catalogue.unchecked": _(
        "%(name)s: the two determinations differ by %(difference)s. No repeatability is on record to check this."
    ),
    "catalogue.no_repeatability": _(
        "%(name)s: the formula gives no repeatability at %(value)s, so the two determinations were not checked."
    ),
    "catalogue.no_reproducibility": _("%(name)s: the formula gives no reproducibility at %(value)s."),
    "catalogue.from_customer": _("The customer supplied this value. This laboratory did not measure it."),
    "catalogue.falls": _("“%(name)s” cannot be lower than “%(other)s”."),
    "cause.new_edition": _("The catalogue has a new edition of this test."),
    "field.edition": _("Edition"),
    "field.values": _("Value"),
    "field.first": _("First determination"),
    "field.followed": _("Calculated from"),
}
