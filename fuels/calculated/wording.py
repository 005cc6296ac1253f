from django.utils.translation import gettext_lazy as _

MESSAGES = {
    "calculated.outside_range": _(
        "%(quantity)s: %(value)s is outside the range of %(low)s to %(high)s for which %(equation)s holds."
    ),
    "calculated.other_product": _("This equation is not meant for products of the class “%(product_class)s”."),
    "calculated.curve_falls": _("A distillation curve cannot fall: %(higher)s follows %(lower)s."),
    "calculated.from_bound": _("%(value)s is a bound, and this equation needs a measured value."),
    "calculated.no_result": _("The equation gives no result for this value."),
    "calculated.viscosity_at_50": _("No temperature was given for the viscosity, so it was taken as at 50 °C."),
    "calculated.which_heat": _(
        "Both aromatics and an aniline point are given. Choose the equation: “aromatics” or “aniline”."
    ),
    "calculated.not_typed_here": _(
        "“%(name)s” is not entered here. This result takes the sample's properties and the results of its other tests."
    ),
    "field.four_variable": _("Cetane index"),
    "field.two_variable": _("Cetane index, two variables"),
    "field.net": _("Net heat of combustion"),
    "field.barometric_pressure": _("Barometric pressure"),
}
