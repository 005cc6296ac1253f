from django.utils.translation import gettext_lazy as _

from lab.wording import Text

# Of a definition's fields, in the editor and the history.
LABELS: dict[str, Text] = {
    "names": _("Name"),
    "key": _("Key"),
    "designations": _("Standards"),
    "accredited": _("Accredited"),
    "subcontracted": _("Subcontracted"),
    "subcontractor": _("Name of that laboratory"),
    "results": _("Result"),
    "kind": _("Kind of result"),
    "unit": _("Unit"),
    "step": _("Reporting step"),
    "other_steps": _("Reporting step"),
    "figures": _("Or significant figures"),
    "possible_from": _("Possible from"),
    "possible_to": _("Possible up to"),
    "usual_from": _("Usual from"),
    "usual_to": _("Usual up to"),
    "detection_limit": _("Detection limit"),
    "formula": _("Formula"),
    "repeatability": _("Repeatability"),
    "reproducibility": _("Reproducibility"),
    "options": _("Ratings or choices"),
    "not_below": _("Never lower than"),
    "optional": _("May be left blank"),
}

MESSAGES: dict[str, Text] = {
    "definition.key": _(
        "A key starts with a letter, and has up to %(most)s small Latin letters, digits and %(joiner)s."
    ),
    "definition.key_taken": _("The key “%(key)s” is taken. Give another."),
    "definition.key_differs": _(
        "The key “%(key)s” already stands for “%(other)s”, which has another unit or kind. Give another key."
    ),
    "definition.name_needed": _("Give a name in at least one language."),
    "definition.too_many": _("There can be at most %(most)s."),
    "definition.unknown_field": _("There is no such field here."),
    "definition.not_positive": _("This must be more than zero."),
    "definition.figures": _("Give a whole number from 1 to %(most)s."),
    "definition.step_or_figures": _("Give a step or significant figures, not both."),
    "definition.step_needed": _("A calculated result needs a step or significant figures."),
    "definition.range": _("The upper end must be higher than the lower one."),
    "definition.not_possible": _("This lies outside the possible range."),
    "definition.options": _("List at least two, one to a line."),
    "definition.twice": _("“%(name)s” is given twice."),
    "definition.property": _("“%(key)s” is a property of the sample, which is a typed number. Give another key."),
    "definition.not_below": _("Give the key of an earlier result of this test that has the same unit."),
    "definition.only_x": _("“%(name)s” is not known here. Write the result as x."),
    "definition.misspelt": _("No result has the key “%(name)s”. Did you mean %(meant)s?"),
    "definition.unknown_name": _("No result that is a number has the key “%(name)s”."),
    "definition.constant": _("This formula takes no result, so it would give every sample the same value."),
    "definition.circle": _("These would be calculated from each other in a circle: %(circle)s."),
    "definition.still_needed": _("“%(name)s” cannot be removed: a specification or another test's formula takes it."),
    "definition.in_use": _(
        "Tests, limits or formulas already rest on this, and the change would alter their meaning. "
        "Add a new result instead."
    ),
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
    "catalogue.bound_uncorrected": _("A bound cannot be corrected for pressure. Leave the pressure blank."),
    "catalogue.nothing_to_correct": _("Give the pressure together with the temperatures that it corrects."),
    "catalogue.falls": _("“%(name)s” cannot be lower than “%(other)s”."),
    "cause.new_edition": _("The catalogue has a new edition of this test."),
    "field.edition": _("Edition"),
    "field.values": _("Value"),
    "field.first": _("First determination"),
    "field.barometric": _("Barometric pressure"),
    "field.followed": _("Calculated from"),
}
