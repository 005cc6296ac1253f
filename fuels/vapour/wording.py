"""The vapour pressure method's findings, refusals and inputs, in words."""

from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from fuels.properties import Source
from lab.wording import Text


def _hinted(message: Text) -> Text:
    """Followed by one of `_HINTS`, or by nothing."""
    return format_lazy("{}%(hint)s", message)


_HINTS = {
    "in_c": _("Was it meant in °C?"),
    "in_f": _("Was it meant in °F?"),
    "curve_in_c": _("Was the distillation read in °C?"),
    "curve_in_f": _("Was the distillation read in °F?"),
    "relative_density": _("Was the relative density typed as the API gravity?"),
    "gravity_decimal": _("Is the gravity's decimal mark in the wrong place?"),
    "check_both": _("Check the gravity, the distillation and its unit."),
    "unusual": _("One of the values typed is unusual for this fuel, so check them first."),
}

MESSAGES: dict[str, Text] = {
    **{f"vapour.hint.{name}": format_lazy(" {}", hint) for name, hint in _HINTS.items()},
    "vapour.unusual_curve": _hinted(_("A distillation from %(first)s to %(last)s is unusual for this product.")),
    "vapour.curve_jump": _(
        "%(quantity)s: %(value)s is unusually far from the %(neighbour)s beside it. Check its digits and decimal mark."
    ),
    "vapour.gravity_and_curve": _hinted(
        _(
            "A gravity of %(gravity)s is unusual for a fuel that boils around %(average)s: the Watson factor is "
            "%(factor)s."
        )
    ),
    "vapour.estimate_above_midpoint": _hinted(
        _(
            "The estimated bubble point, %(estimate)s, is not below the 50 %% point, %(midpoint)s, so the estimate "
            "cannot be used for this fuel. Enter the readings of the standard's figures 2 and 3, or a measured flash "
            "temperature."
        )
    ),
    "vapour.decomposed": _("The sample decomposed before 90 %% had distilled, so the method does not apply."),
    "vapour.not_rising": _(
        "Distillation temperatures must rise, but %(temperature)s at %(percent)s %% is not above the %(before)s "
        "before it."
    ),
    "vapour.narrow_cut": _(
        "The fuel boils over only %(span)s between its 10 and 90 %% points. The method needs at least %(least)s "
        "(clause 1)."
    ),
    "vapour.implausible": _("%(value)s is outside %(low)s to %(high)s. Check the value and its unit."),
    "vapour.no_estimate": _(
        "The correlations give no critical point for this curve with a specific gravity of %(gravity)s. Check both, "
        "or give the known critical point or the focal point."
    ),
    "vapour.points_out_of_order": _(
        "No line can be drawn from a lower point at %(lower)s up to %(upper)s. Check both temperatures and their units."
    ),
    "vapour.far_beyond_estimate": _(
        "This critical temperature lies so far above the estimated %(estimate)s that the line cannot be extended to "
        "it. Check it, or give the critical pressure too."
    ),
    "vapour.upper_pressure_too_low": _("This pressure must be above the lower point's 14.7 psia (101.4 kPa)."),
    "vapour.three_differences": _("Figure 3 gives three differences, and all three are needed."),
    "vapour.negative_difference": _("A difference read from figure 3 cannot be negative."),
    "vapour.out_of_range": _hinted(
        _("%(temperature)s is outside this fuel's bubble-point line, which holds from %(low)s to %(high)s.")
    ),
    "vapour.no_common_range": _("The two determinations' lines have no temperature in common. Check their inputs."),
    "vapour.too_many_temperatures": _("Ask for at most %(most)s temperatures."),
    "vapour.one_pressure_each": _(
        "Give one entry for each temperature, %(count)s in all, with null where no pressure was read."
    ),
    "vapour.read_below_line": _("%(value)s cannot lie on the line, which starts at 14.7 psia."),
    "vapour.read_above_line": _("%(value)s cannot lie on the line, which ends at %(upper)s."),
    "vapour.read_above_critical": _("%(value)s is above the known critical pressure of %(critical)s."),
    "vapour.estimated_both": _(
        "Both points of the bubble-point line are estimated: published correlations stand in for the standard's "
        "figures."
    ),
    "vapour.estimated_lower": _(
        "The lower point of the bubble-point line is estimated: a published correlation stands in for the standard's "
        "figures 2 and 3."
    ),
    "vapour.estimated_upper": _(
        "The upper point of the bubble-point line is estimated: published correlations stand in for the standard's "
        "figure 1."
    ),
    "vapour.doubtful_cut": _(
        "The fuel boils over %(span)s between its 10 and 90 %% points. That meets clause 1 as printed, but not the "
        "%(limit)s that the clause appears to intend."
    ),
    "vapour.ibp_outside_correlation": _(
        "The initial boiling point, %(value)s, is outside the correlation's range of %(low)s to %(high)s."
    ),
    "vapour.average_outside_correlation": _(
        "An average boiling point, %(value)s, is outside the correlations' range of %(low)s to %(high)s."
    ),
    "vapour.repeatability": _(
        "At %(temperature)s the two determinations differ by %(difference)s, more than the repeatability of %(limit)s."
    ),
    "vapour.cox_scale": _(
        "Pressures were computed from the two points, assuming that the standard's figure 1 has a Cox scale."
    ),
    "vapour.estimated_range": _(
        "The critical temperature that ends the range was estimated by a published correlation, not read from figure 4."
    ),
    "vapour.gravity_derived": _("The gravity, %(gravity)s, was derived from the density at 15 °C, not measured."),
    "vapour.slip": _("Possible slip: the %(quantity)s is %(value)s, far from the estimate of %(estimate)s."),
    "vapour.focal_slip": _(
        "Possible slip: the focal point (%(value)s) is not where the estimated critical point (%(estimate)s) suggests."
    ),
    "vapour.pressure_slip": _(
        "Possible slip: the pressure read at %(temperature)s is %(value)s, where the computed line gives %(computed)s."
    ),
    "vapour.flash_readings_unused": _(
        "The readings of figures 2 and 3 were not used, because the flash temperature was measured."
    ),
    "vapour.focal_point_unused": _("The focal point was not used, because the critical point is known."),
    "field.ibp": _("Initial boiling point"),
    "field.decomposed": _("The sample decomposed before the distillation's last point"),
    "field.chart_readings": _("Readings from the standard's figures"),
    "field.vabp_f": "VABP (°F)",
    "field.slope_10_70": _("10/70 slope"),
    "field.slope_10_90": _("10/90 slope"),
    "field.ratio": _("Ratio"),
    "field.t50_f": "t50 (°F)",
    "field.difference_0_10_f": "t10 − IBP (°F)",
    "field.difference_10_30_f": "t30 − t10 (°F)",
    "field.difference_30_50_f": "t50 − t30 (°F)",
    "vapour.term.efv0": _("equilibrium flash temperature"),
    "vapour.term.critical_temperature": _("critical temperature"),
    "vapour.term.critical_pressure": _("critical pressure"),
}

SYMBOLS = {"c": "°C", "f": "°F", "kpa": "kPa", "psia": "psia"}
# By the stem of a field's name, which ends in its unit.
TEMPERATURES = {
    "distillation": _("Distillation"),
    "at": _("Temperature"),
    "efv0": _("Flash temperature, EFV0"),
    "critical": _("Critical temperature"),
    "offset_50": _("Offset at the midpoint"),
    "differences": _("Differences"),
    "focal": _("Focal temperature"),
    "upper": _("Upper point"),
    "range": _("Valid range"),
}
PRESSURES = {
    "critical": _("Critical pressure"),
    "focal": _("Focal pressure"),
    "pressures": _("Pressure read from your drawn line"),
    "upper": _("Upper point"),
    "pressure": _("True vapour pressure"),
}
for _labels, _units in ((TEMPERATURES, ("c", "f")), (PRESSURES, ("kpa", "psia"))):
    MESSAGES |= {
        f"field.{stem}_{unit}": format_lazy("{} · \u2066{}\u2069", label, SYMBOLS[unit])
        for stem, label in _labels.items()
        for unit in _units
    }
MESSAGES |= {
    "field.distillation_method": format_lazy("{} · {}", _("Distillation"), _("Method")),
    "field.distillation_source": format_lazy("{} · {}", _("Distillation"), _("Source")),
    "field.distillation_source_name": format_lazy("{} · {}", _("Distillation"), _("Source")),
    **{f"choice.distillation_source.{source.value}": source.label for source in Source},
}
