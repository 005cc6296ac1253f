"""The sentence for each of the bomb method's findings and refusals."""

from dataclasses import replace

from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from calorimetry import rise_wording
from lab import quantities  # noqa: F401 - it words the findings on unusual values
from lab.wording import MESSAGES, Text, register
from standards.findings import Finding

# What can be said of a single firing. Each also has a form that names the run, for results of several.
OF_A_FIRING: dict[str, Text] = {
    **rise_wording.FINDINGS,
    "bomb.unlikely_temperature": _(
        "A final temperature of %(final)s °C is unlikely in a bucket. If the readings are differences, give their base."
    ),
    "bomb.do_not_fire": _("Do not fire: oxygen at %(oxygen)s MPa absolute is above 4.0 MPa. Such a run is rejected."),
    "bomb.do_not_fire_unit": _(
        "Do not fire: oxygen at %(oxygen)s MPa absolute is above 4.0 MPa. Such a run is rejected. "
        "Was the pressure read in %(unit)s?"
    ),
    "bomb.soot": _("Unburned carbon was seen, so the run is rejected."),
    "bomb.oxygen": _("Oxygen at %(oxygen)s MPa absolute is outside 2.5 to 3.55 MPa."),
    "bomb.room": _("The room, at %(room)s °C, is outside 23 to 26 °C."),
    "bomb.bucket_water": _("The bucket held %(water)s g of water; the method describes 2000 to 2100 g."),
    "bomb.oxygen_differs": _("Oxygen at %(value)s MPa is over 0.1 MPa from the calibration's %(calibration)s MPa."),
    "bomb.rise_differs": _("The rise of %(value)s °C is over 0.3 °C from the calibration's %(calibration)s °C."),
    "bomb.mean_temperature_differs": _(
        "The mean temperature of %(value)s °C is over 0.5 °C from the calibration's %(calibration)s °C."
    ),
    "bomb.bucket_water_differs": _(
        "The bucket water, %(value)s g, is over 0.5 g from the calibration's %(calibration)s g."
    ),
    "bomb.oxygen_differs_in_series": _("Oxygen at %(value)s MPa is over 0.1 MPa from the other runs' %(others)s MPa."),
    "bomb.rise_differs_in_series": _("The rise of %(value)s °C is over 0.3 °C from the other runs' %(others)s °C."),
    "bomb.mean_temperature_differs_in_series": _(
        "The mean temperature of %(value)s °C is over 0.5 °C from the other runs' %(others)s °C."
    ),
    "bomb.bucket_water_differs_in_series": _(
        "The bucket water, %(value)s g, is over 0.5 g from the other runs' %(others)s g."
    ),
    "bomb.overlaps_in_series": _("By its firing time it overlaps run %(other)s, which one calorimeter cannot do."),
    "bomb.not_recorded": _("%(condition)s was not recorded, so it could not be checked."),
    "bomb.calibration_lacks": _("%(condition)s was not recorded for the calibration, so the two were not compared."),
    "bomb.acid_not_titrated": _("The acid correction of %(e1)s J was not titrated, as clause 9.10.1 asks."),
    "bomb.isooctane_check_failed": _(
        "The calorimeter's latest isooctane check had failed, so its results on volatile fuels are in doubt."
    ),
    "bomb.energy": _(
        "The firing released an energy of %(energy)s J; the method aims at about 30000 J. Check the mass and the rise."
    ),
    "bomb.heat_unusual": _(
        "A gross heat of %(heat)s MJ/kg is outside the %(low)s to %(high)s of such a fuel. "
        "Check the digits of the sample mass, %(mass)s g, and of the rise, %(rise)s °C."
    ),
    "bomb.heat_low": _(
        "A gross heat of %(heat)s MJ/kg is below the %(low)s to %(high)s of hydrocarbons and biodiesel. "
        "Check the sample mass, %(mass)s g, and the rise, %(rise)s °C, or name the product's class."
    ),
    "bomb.rise_in_fahrenheit": _("A rise of %(rise)s °C gives %(heat)s MJ/kg. Was the rise read in °F?"),
    "bomb.heat_against_hydrogen": _(
        "A hydrocarbon with %(hydrogen)s %% of hydrogen gives about %(expected)s MJ/kg, not %(heat)s. "
        "Check the digits of the hydrogen, the sample mass and the rise."
    ),
    "bomb.equivalent_against_water": _(
        "An energy equivalent of %(w)s J/°C does not go with %(water)s g of bucket water. Check both."
    ),
    "bomb.equivalent_unusual": _(
        "An energy equivalent of %(w)s J/°C is unlikely for this bucket. Check the benzoic acid mass, %(mass)s g, "
        "the bucket water, and that the rise of %(rise)s is in °C and not °F."
    ),
    "bomb.check_overdue": _(
        "The benzoic acid check was overdue: this is at least the third day of fuel runs since it."
    ),
    "bomb.calibration_lapsed": _(
        "A check that was entered later shows that the calibration was suspended at the time."
    ),
    "bomb.calibration_run_excluded": _("One of the six runs behind the energy equivalent has since been excluded."),
    "bomb.lot_expired": _("The reference material was past its expiry date."),
    "bomb.tape_runs_scatter": _("The runs behind the tape's heat differ by over 5 %%. Check the roll's runs."),
    "bomb.spike_not_entered": _("The calorimeter's file lists a spike, and no tape was entered to account for it."),
    "bomb.unlikely_tape_heat": _("No tape gives %(heat)s J/g. Check its mass and the temperature rise."),
    "bomb.instrument_overdue": _("These instruments were overdue for calibration: %(instruments)s."),
    "bomb.instrument_uncovered": _("Every calibration on record for these is later than the run: %(instruments)s."),
    "bomb.instrument_out_of_service": _("These instruments were out of service: %(instruments)s."),
    "bomb.excluded": _("It was excluded from the result. Reason: %(reason)s"),
    "bomb.calibration_withdrawn": _("Its calibration was withdrawn, so it does not count."),
    "bomb.tape_value_withdrawn": _("Its roll of tape no longer has a value, so it does not count."),
    "bomb.unlikely_heat": _("No liquid fuel gives %(heat)s MJ/kg. Check the masses and the temperature rise."),
    "bomb.outside_a_table": _("The heat is outside 43 to 48 MJ/kg, so the factor for 25 °C was extrapolated."),
}

OF_A_RESULT: dict[str, Text] = {
    "bomb.estimated_hydrogen": _(
        "The net heat rests on a hydrogen content estimated by ASTM D3343. The method asks for a measured one."
    ),
    "bomb.no_hydrogen": _("The hydrogen content is not known, so there is no net heat of combustion."),
    "bomb.not_repeatable": _(
        "The runs differ by %(range)s MJ/kg, more than the repeatability of %(limit)s MJ/kg. Another run is advised."
    ),
    "bomb.same_trace": _("Two runs have the very same readings, so they are not two firings."),
    "bomb.sulfur_below_limit": _("Sulfur is below its detection limit (%(sulfur)s) and counts as zero."),
    "bomb.volatile_without_tape": _(
        "The fuel starts to boil at %(boiling)s °C, not above 180 °C, and was burned without sealing tape."
    ),
    "bomb.light_without_tape": _(
        "A fuel of this kind may start to boil at 180 °C or below, and it was burned without sealing tape."
    ),
    "bomb.outside_scope": _(
        "The method's precision was established for gasoline, kerosene, turbine fuels, diesel and light fuel oils only."
    ),
    "bomb.reference_missed": _(
        "The result differs from the certified %(certified)s MJ/kg by %(difference)s, "
        "more than the repeatability of %(limit)s MJ/kg."
    ),
    "bomb.wire_in_equivalent": _(
        "The energy equivalent includes %(e4)s J from the wire or fuse, as fuel runs do. "
        "The standard's printed equation leaves it out."
    ),
    "bomb.wire_in_series": _(
        "W includes the heat of the wire or fuse, e4, as fuel runs do. The standard's printed equation leaves it out."
    ),
    "bomb.volume": _("The bomb holds %(volume)s L; the method describes 0.30 to 0.40 L."),
    "bomb.unlikely_certified_heat": _("Benzoic acid is certified near 26454 J/g, not %(heat)s J/g. Check the unit."),
}

REFUSALS: dict[str, Text] = {
    **rise_wording.REFUSALS,
    "bomb.not_positive": _("This must be more than zero, not %(value)s."),
    "bomb.negative": _("This cannot be negative, as %(value)s is."),
    "bomb.not_a_percentage": _("A mass percentage lies between 0 and 100; %(value)s does not."),
    "bomb.lighter_than_before": _("This weighing must be above the one before it, %(before)s g."),
    "bomb.corrections_exceed_heat": _(
        "The corrections exceed the heat that was measured. Check the energy equivalent, tape, wire and titrant."
    ),
    "bomb.base_needed": _(
        "The readings end at %(final)s °C. If they are differences, give the base temperature to add to them. "
        "If they are true temperatures, enter 0."
    ),
    "bomb.not_entered": _("“%(name)s” cannot be entered for this kind of run on this calorimeter."),
    "bomb.no_accepted_run": _("There is no accepted run yet."),
    "bomb.too_many_runs": _("A result may have at most %(most)s runs."),
}

_CONDITIONS: dict[str, Text] = {
    "condition.oxygen_mpa": _("The oxygen pressure"),
    "condition.bucket_water_g": _("The mass of the bucket water"),
    "condition.room_c": _("The room temperature"),
}
_OF_RUN = ".of_run"


def of_run(finding: Finding, number: int) -> Finding:
    """The same finding, worded with the number of the run that it is about."""
    return replace(finding, code=finding.code + _OF_RUN, values={**finding.values, "run": number})


register(OF_A_FIRING | OF_A_RESULT | REFUSALS | _CONDITIONS)
register({code + _OF_RUN: format_lazy("{} {}", _("Run %(run)s:"), text) for code, text in OF_A_FIRING.items()})
register(
    {
        code + _OF_RUN: format_lazy("{} {}", _("Run %(run)s:"), text)
        for code, text in MESSAGES.items()
        if code.startswith("quantity.unusual")
    }
)
