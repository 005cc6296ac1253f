"""The sentence for each of the method's findings and refusals."""

from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from boilers.logs import wording as log_wording
from lab import wording
from lab.wording import Text

REFUSALS: dict[str, Text] = {
    "boiler.out_of_range": _(
        "%(value)s is not possible here: the range is %(low)s to %(high)s %(unit)s. Check the unit."
    ),
    "boiler.not_positive": _("%(value)s is not possible here: the value must be above zero."),
    "boiler.condensing": _("A condensing boiler is outside the scope of this standard (clause 1)."),
    "boiler.analysis_sum": _("The analysis sums to %(total)s %%. It must lie within 0.5 points of 100 %%."),
    "boiler.only_for_gas": _("This applies only to a gaseous fuel."),
    "boiler.only_for_oil": _("This applies only to oil."),
    "boiler.solid_needs_analysis": _(
        "A solid fuel needs its ultimate analysis: the calorific value alone is not enough."
    ),
    "boiler.nothing_to_burn": _("By these figures the fuel does not burn. Check the analysis and the calorific value."),
    "boiler.shortcut_not_for_gas": _("C + H as one figure is for oil and solid fuel. Give a gas by its components."),
    "boiler.needs_normal_density": _("A gas metered or valued by the m³ needs its normal density, or an analysis."),
    "boiler.needs_density": _("Oil metered by volume needs its density at the meter."),
    "boiler.needs_calorific_value": _("The net or the gross calorific value is needed."),
    "boiler.gross_below_net": _("The gross calorific value, %(gross)s MJ/kg, is below the net one, %(net)s MJ/kg."),
    "boiler.needs_specific_heat": _(
        "A recorded fuel temperature needs the fuel’s specific heat: about 1.9 kJ/(kg K) for oil, "
        "2.2 for natural gas and 1.0 for coal."
    ),
    "boiler.orsat_needs_sulfur": _("A chemical analyser reads SO₂ together with CO₂, so the fuel’s sulfur is needed."),
    "boiler.needs_moisture": _("The air’s moisture is needed, directly or as relative humidity."),
    "boiler.humidity_needs_pressure": _("A relative humidity needs the barometric pressure."),
    "boiler.humidity_temperature": _(
        "A relative humidity cannot belong to air at %(temperature)s °C. Give the ambient temperature."
    ),
    "boiler.residues_only_solid": _("Bottom ash and fly ash apply only to a solid fuel."),
    "boiler.solid_needs_residues": _(
        "A solid fuel needs its residues: the flow and unburned content of the bottom ash and fly ash (7.6.2)."
    ),
    "boiler.nothing_burned": _("By these residues none of the fuel burned. Check their unburned content."),
    "boiler.needs_o2_or_co2": _("Each set of readings needs O₂ or CO₂."),
    "boiler.needs_fuel_or_output": _("Each set of readings needs the fuel flow, or the measured output in its place."),
    "boiler.not_in_every_set": _(
        "Other sets have this reading and this one does not. Every set must have it, or none."
    ),
    "boiler.o2_of_air": _(
        "O₂ of %(value)s %% is ambient air (20.938 %% or more). Check that the probe is in the flue and the burner on."
    ),
    "boiler.co2_of_air": _(
        "CO₂ of %(value)s %% is ambient air (0.033 %% or less). Check that the probe is in the flue and the burner on."
    ),
    "boiler.co2_above_max": _("CO₂ of %(value)s %% is above the most that this fuel can give, %(most)s %%."),
    "boiler.flue_colder_than_air": _("The flue gas, at %(flue)s °C, is colder than the combustion air, at %(air)s °C."),
    "boiler.below_dew_point": _(
        "At %(temperature)s °C the gas is below its water dew point, %(dew_point)s °C. "
        "A condensing boiler is outside the scope of this standard."
    ),
    "boiler.outlet_not_colder": _("The gas must leave colder than it enters: %(inlet)s °C in, %(outlet)s °C out."),
    "boiler.losses_exceed_input": _(
        "The losses exceed the heat input. Check the flow, the rated output and the readings, and their units."
    ),
    "boiler.steam_is_water": _(
        "At %(pressure)s bar absolute, water boils at %(saturation)s °C, so at %(temperature)s °C it is still water. "
        "For saturated steam, leave the steam temperature blank."
    ),
    "boiler.water_is_steam": _(
        "At %(pressure)s bar absolute, water boils at %(saturation)s °C, so at %(temperature)s °C it would be steam."
    ),
    "boiler.superheated_and_wet": _("Superheated steam is dry. Give either its temperature or its dryness."),
    "boiler.flow_not_hotter": _("The flow, at %(flow)s °C, must be hotter than the return, at %(back)s °C."),
    "boiler.decimal_slip": _(
        "%(value)s is not possible here: the range is %(low)s to %(high)s %(unit)s. Was %(meant)s meant?"
    ),
    "boiler.which_gas": _(
        "CO₂ of %(value)s %% is above the most that natural gas can give, %(most)s %%. Which gas is it? "
        "Say whether it is propane or butane (fuel.gas), or give its analysis."
    ),
    "boiler.gas_needs_analysis": _("Only natural gas, propane and butane can do without an analysis. Give this gas’s."),
    "boiler.not_the_traverse_mean": _("%(value)s is not the mean of this set’s traverse, which is %(mean)s."),
    "boiler.needs_steam_state": _(
        "An output guaranteed in t/h of steam needs the boiler pressure and the feedwater temperature."
    ),
    "boiler.guarantee_far_from_rating": _("%(output)s would be %(load)s %% of the rated output. Check the unit."),
    "boiler.not_water": _(
        "At %(flow)s °C and this pressure, water would be steam. Check the unit, "
        "or change the boiler’s kind if it heats thermal oil."
    ),
    "boiler.window_backwards": _("The window ends before it starts."),
    "boiler.window_needs_date": _("This log spans more than a day. Give the date with the time."),
    "boiler.needs_fuel": _("The fuel is not described yet."),
    "boiler.needs_gas": _("The waste gas is not described yet."),
    "boiler.needs_rate": _("Add a firing rate, and take its readings."),
    "boiler.needs_readings": _("There are no readings yet."),
    "boiler.too_many": _("At most %(most)s are allowed here."),
    "boiler.text_too_long": _("This text may have at most %(most)s characters."),
    "boiler.unknown_field": _("A boiler test has no field “%(name)s” here."),
    "boiler.no_such_instrument": _("The register has no such instrument."),
    "boiler.no_such_sample_test": _("Choose an approved heat of combustion that has a net value."),
    "boiler.sample_test_withdrawn": _(
        "The test of sample %(sample)s was withdrawn, so its calorific values no longer stand. Choose others."
    ),
    "boiler.same_rate_twice": _("There is already a firing rate named “%(name)s”."),
}

DEVIATIONS: dict[str, Text] = {
    "boiler.instrument_missing": _("No instrument with a known error limit is listed for: %(quantity)s (7.1)."),
    "boiler.instrument_out_of_service": _("%(instrument)s was out of service on the date of test (7.1)."),
    "field.out_of_service": _("Out of service"),
    "boiler.instrument_overdue": _("The calibration of %(instrument)s had run out before the test (7.1)."),
    "boiler.calibrated_later": _(
        "The calibration on record for %(instrument)s is later than the test, so it does not cover it (7.1)."
    ),
    "boiler.unsteady_log": _(
        "Not steady (6.2.2): before the log was thinned, %(count)s of its rows lay outside the allowed bands."
    ),
    "boiler.too_few_sets": _(
        "At least six complete sets of readings are required (6.5). Taken: %(count)s, namely %(sets)s."
    ),
    "boiler.unsteady_temperature": _(
        "Not steady (6.2.2): %(quantity)s is more than 10 °C from its mean of %(mean)s °C in these sets: %(sets)s."
    ),
    "boiler.unsteady_o2": _(
        "Not steady (6.2.2): O₂ is more than 0.5 points from its mean of %(mean)s %% in these sets: %(sets)s."
    ),
    "boiler.unsteady_plant": _(
        "Not steady (6.2.1): %(quantity)s is more than %(band)s from its median of %(median)s in these sets: %(sets)s."
    ),
    "boiler.off_agreed_condition": _(
        "Not at the agreed conditions (6.2.1): %(quantity)s was %(found)s, more than %(band)s from the agreed "
        "%(agreed)s."
    ),
    "boiler.agreed_not_read": _("%(quantity)s: %(agreed)s was agreed, and it was not read (6.2.1)."),
    "boiler.off_agreed_load": _(
        "The run was at %(load)s %% of the rated output, more than %(tolerance)s points from the agreed "
        "%(agreed)s %% (5.3)."
    ),
    "boiler.guarantee_needs_flow": _("Without a fuel flow or a measured output, the guarantee cannot be judged."),
    "boiler.co_not_negligible": _(
        "CO of %(co)s ppm is not negligible (8.5.3). Its heat comes to %(points)s points, "
        "which the method does not count as a loss."
    ),
    "boiler.colder_than_boiler": _(
        "The gas leaves at %(gas)s °C, colder than the boiler’s contents at %(boiler)s °C. Check the probe and look "
        "for air leaking in, or state that it is read after an economiser (8.2)."
    ),
    "boiler.differs_from_analysis": _(
        "The fuel’s data give %(stated)s where its analysis implies about %(implied)s. The given value is used: "
        "check it and its unit."
    ),
    "boiler.gross_typed_as_net": _(
        "The net calorific value is given as %(stated)s, where the analysis implies about %(implied)s. "
        "Is it the gross value?"
    ),
    "boiler.net_typed_as_gross": _(
        "The gross calorific value is given as %(stated)s, where the analysis implies about %(implied)s. "
        "Is it the net value?"
    ),
    "boiler.not_natural_gas": _(
        "The gas was worked as natural gas, but its density or its CO₂ is too high for that. "
        "Say whether it is propane or butane, or give its analysis."
    ),
    "boiler.unlikely_load": _(
        "%(quantity)s: %(value)s gives %(load)s %% of the rated output. Was %(meant)s meant? "
        "Check its unit and the rated output too."
    ),
    "boiler.outputs_disagree": _(
        "The measured output of %(measured)s kW is far from the %(calculated)s kW that the fuel flow gives. "
        "Check both, and their units."
    ),
    "boiler.oil_or_fahrenheit": _(
        "A flow temperature of %(flow)s °C is too hot for water at this pressure. Was it read in °F? "
        "Otherwise the circuit holds thermal oil, as was assumed."
    ),
    "boiler.saturated_in_fahrenheit": _(
        "The steam temperature of %(temperature)s °C would, in °F, be that of saturated steam at this pressure "
        "(%(saturation)s °C). Was it read in °F?"
    ),
    "boiler.water_not_treated": _("The water treatment was not as the maker requires (6.3.1)."),
    "boiler.water_level_unsteady": _("The water level was not steady (6.4)."),
    "boiler.logger_not_checked": _("The logger’s readings were not spot-checked (7.1)."),
    "boiler.not_traversed": _("The duct is wide, and was read at one point without a traverse (7.6.3)."),
    "boiler.wild_traverse_point": _(
        "%(quantity)s: a point of the traverse lies far from the others in these sets: %(sets)s. Check it (7.6.3)."
    ),
    "boiler.no_calibration": _("No calibration is on record for the analyser %(instrument)s (7.1)."),
    "boiler.blowdown": _("The boiler was blown down during the run (6.4)."),
    "boiler.manual_adjustment": _("The firing was adjusted by hand during the run (6.4)."),
    "boiler.not_checked_before": _("An analyser’s zero and span were not checked before the test."),
    "boiler.not_checked_after": _("An analyser’s zero and span were not checked after the test."),
    "boiler.analyser_too_coarse": _(
        "The %(gas)s analyser’s error limit is ±%(limit)s points. The standard allows ±%(allowed)s."
    ),
    "boiler.co_analyser_too_coarse": _(
        "The CO analyser’s error limit is %(limit)s %% of its range. The standard allows %(allowed)s %%."
    ),
    "boiler.heat_from_estimate": _(
        "The calorific values are estimated from the fuel’s density. The standard requires measured ones (7.5.1)."
    ),
}

NOTES: dict[str, Text] = {
    "boiler.sets_excluded": _(
        "These sets were struck out and are not counted: %(sets)s. The readings give the reasons."
    ),
    "boiler.no_steam_flow": _("No steam flow is given: it needs the boiler pressure and the feedwater temperature."),
    "boiler.no_water_flow": _("No water flow is given: it needs the flow and return temperatures."),
    "boiler.analysis_normalised": _("The analysis sums to %(total)s %% and was normalised to 100 %%."),
    "boiler.carbon_hydrogen_split": _(
        "Only C + H is known. By annex A it is taken as %(carbon)s %% carbon and %(hydrogen)s %% hydrogen."
    ),
    "boiler.higher_hydrocarbons": _("Higher hydrocarbons are counted as C₃H₆ (annex A)."),
    "boiler.heats_disagree": _(
        "The gross and net calorific values differ by %(stated)s MJ/kg, while the fuel’s water accounts for "
        "%(expected)s MJ/kg. Both are used as given."
    ),
    "boiler.butanes_folded": _("Isobutane and n-butane are counted together as C₄H₁₀."),
    "boiler.noble_gases_inert": _("Helium and argon are counted as inert."),
    "boiler.wet_gas": _("The gas’s water vapour burns nothing, and leaves with the flue gas."),
    "boiler.natural_gas_assumed": _(
        "The gas is not named, so natural gas was assumed (A.3). "
        "The result does not hold for propane, butane or biogas."
    ),
    "boiler.gas_taken_as_pure": _("With no analysis, the gas is taken as pure %(gas)s."),
    "boiler.o2_wet": _("O₂ was read in the wet gas. With this fuel, %(wet)s %% wet is %(dry)s %% dry."),
    "boiler.combustion_only": _(
        "No flow was read, so this is a check of combustion: it gives the flue loss, and no efficiency or output."
    ),
    "boiler.taken_as_saturated": _(
        "The steam read %(temperature)s °C, and water boils at %(saturation)s °C at this pressure. "
        "It is taken as saturated."
    ),
    "boiler.taken_as_thermal_oil": _(
        "At %(flow)s °C and this pressure the circuit cannot hold water, so it is taken as thermal oil. "
        "The efficiency does not depend on that, and no flow of water is given."
    ),
    "boiler.colder_than_inflow": _(
        "The gas leaves at %(gas)s °C, colder than the water that enters at %(inflow)s °C. "
        "An economiser on that water cannot cool it so far."
    ),
    "boiler.radiation_outside_budget": _(
        "The uncertainty of ±%(expanded)s points leaves out the radiation loss of %(points)s points, "
        "which is assumed and not measured."
    ),
    "boiler.ash_balance": _(
        "The residues hold %(found)s kg/h of ash, while the fuel brings %(fed)s kg/h. Check their flows."
    ),
    "boiler.heat_from_bomb": _(
        "The calorific values come from the laboratory’s bomb test, the gross one at constant pressure, "
        "and not from ISO 1928 (7.5.1)."
    ),
    "boiler.residue_sensible_heat": _(
        "The residues’ sensible heat is counted, at 0.84 kJ/(kg K). The standard names this loss but leaves it out of "
        "its equations, and tabulates that specific heat only up to 200 °C."
    ),
    "boiler.residue_not_recorded": _("Not recorded, and so not counted: %(residue)s."),
    "boiler.output_measured": _("The useful output was measured in place of the fuel flow, which is derived from it."),
    "boiler.output_also_measured": _(
        "The result rests on the fuel flow, which gives a useful output of %(calculated)s kW. "
        "The measured output was %(measured)s kW."
    ),
    "boiler.o2_co2_mismatch": _(
        "O₂ and CO₂ do not match: with this fuel, O₂ of %(o2)s %% implies CO₂ of %(implied)s %%, "
        "and %(co2)s %% was read. Check the analyser and the fuel data."
    ),
    "boiler.mixture_beyond_range": _(
        "The flue gas has mass fractions of %(water)s water and %(co2)s CO₂. "
        "The specific heats of A.4 are stated only below 0.3 and 0.25, and were extrapolated."
    ),
    "boiler.air_below_zero": _(
        "The combustion air was at %(temperature)s °C. The specific heats of A.4 start at 0 °C, and were extrapolated."
    ),
    "boiler.above_rating": _("The useful output is %(load)s %% of the rated output. Check the flow and its unit."),
    "boiler.barometric_assumed": _("No barometric pressure was recorded: 101.325 kPa was added to the gauge pressure."),
    "boiler.gas_flow_agreed": _("The gas flow was agreed between the parties and not measured (B.6.1)."),
    "boiler.gas_composition_agreed": _("The gas composition was agreed between the parties and not measured (B.6.3)."),
}

TERMS: dict[str, Text] = {
    "boiler.gas.propane": _("propane"),
    "boiler.gas.butane": _("butane"),
    "boiler.ash.bottom": _("bottom ash"),
    "boiler.ash.fly": _("fly ash"),
    "boiler.quantity.flue_c": _("the flue gas temperature"),
    "boiler.quantity.inlet_c": _("the gas inlet temperature"),
    "boiler.quantity.outlet_c": _("the gas outlet temperature"),
}

HISTORY: dict[str, Text] = {
    "history.rate_removed": _("Firing rate removed"),
    "cause.boiler_changed": _("The boiler’s kind or rated output was changed."),
    "cause.boiler_instrument_changed": _("The register’s entry for one of the instruments was changed."),
    "cause.boiler_fuel_citation_changed": _("The standard cited for the fuel sample’s test was changed."),
    "cause.boiler_fuel_withdrawn": _("The test that gave the fuel’s calorific values was withdrawn."),
}

MESSAGES = REFUSALS | DEVIATIONS | NOTES | TERMS | HISTORY


def register() -> None:
    """Each sentence also under `rate.<code>`, led by the name of the firing rate that it is about."""
    wording.register(MESSAGES | log_wording.MESSAGES)
    for code, text in list(wording.MESSAGES.items()):
        if code.startswith(("boiler.", "input.", "quantity.")):
            wording.register({f"rate.{code}": format_lazy("[\u2068%(rate)s\u2069] {}", text)})
