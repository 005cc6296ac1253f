from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

# In Persian the estimate's standard and the bomb's each have a word of their own for it.
GROSS_LABEL = pgettext_lazy("INSO 19541", "Gross heat of combustion")
OTHER_UNITS = {"btu_lb": "Btu/lb", "cal_g": "cal/g", "mj_l": "MJ/L"}

MESSAGES = {
    "heat.density_in_g_cm3": _("%(density)s kg/m³ is not possible. Did you mean g/cm³, which is %(meant)s kg/m³?"),
    "heat.density_refused": _(
        "No estimate can be made at a density of %(density)s kg/m³: it must lie between 600 and 1100 kg/m³."
    ),
    "heat.density_outside_range": _(
        "The density of %(density)s kg/m³ is outside the method's range of 750 to 1000 kg/m³."
    ),
    "heat.negative_content": _("This cannot be negative."),
    "heat.nothing_to_burn": _("Sulfur, water and ash add up to %(total)s %%, which leaves no fuel. Check the units."),
    "heat.product_refused": _(
        "The estimate does not apply to the class “%(product_class)s”. Measure its heat in the bomb calorimeter."
    ),
    "heat.product_outside_scope": _(
        "The product's class, “%(product_class)s”, is not among the normally refined fuels that the method covers."
    ),
    "heat.beyond_repeatability": _(
        "The two determinations differ by %(difference)s MJ/kg, more than the repeatability of 0.05 MJ/kg. "
        "Their mean is shown."
    ),
    "heat.below_detection": _("%(property)s is below its detection limit (%(value)s) and counts as zero."),
    "heat.detection_limit_high": _(
        "%(property)s: the detection limit (%(value)s) is above 0.05 %%, so counting it as zero may raise the result."
    ),
    "heat.method_not_listed": _("%(property)s was determined by %(method)s, which the standard does not list."),
    "field.duplicate": _("Second determination"),
    **{
        f"field.{basis}_{key}": format_lazy("{} · \u2066{}\u2069", label, unit)
        for basis, label in (("gross", GROSS_LABEL), ("net", _("Net heat of combustion")))
        for key, unit in {"mj_kg": "MJ/kg", **OTHER_UNITS}.items()
    },
}
