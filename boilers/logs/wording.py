"""The sentences for reading logs: its questions and refusals, its findings, and the steps of a conversion."""

from django.utils.translation import gettext_lazy as _

from boilers.logs.subjects import LABELS
from lab.wording import Text

_REFUSALS: dict[str, Text] = {
    "answer_with": _("%(message)s Answer with: %(option)s"),
    "nothing_known": _("No column was recognised as a flue gas temperature or analysis. Say which column holds what."),
    "lacks": _("%(quantity)s: no column holds this. Choose its column, add a log that has it, or give it once."),
    "which_log": _("%(quantity)s is in more than one log: %(columns)s. Which one counts?"),
    "corrected_to_what": _(
        "%(column)s is a corrected volume, and does not say to which state. Say which unit it is in."
    ),
    "which_flow": _("Is %(column)s the fuel to this boiler, and in which unit? Its name does not tell."),
    "total_or_rate": _(
        "%(column)s only ever rises, from %(first)s to %(last)s, as a meter’s total does. Is it a total, or a flow?"
    ),
    "not_a_total": _(
        "%(column)s has the unit of a meter’s total, but does not keep rising. Is it a flow, or the amount since the "
        "row before?"
    ),
    "working_volume": _(
        "%(column)s is in %(unit)s, which cannot be converted without the state of the gas. Give its pressure and "
        "temperature at the meter; or, if the meter already corrects the volume, choose the normal or standard unit."
    ),
    "never_changes": _("%(column)s holds %(value)s in every row, as a set point does. Is it a reading?"),
    "gas_or_water": _("Is %(column)s the temperature of the flue gas? Its name does not tell gas from water."),
    "gauge_or_absolute": _("Is %(column)s a gauge or an absolute pressure? Choose the unit that says so."),
    "meter_pressure_impossible": _(
        "An absolute pressure of %(kpa)s kPa at the meter is not possible. Check its unit, and whether it is gauge."
    ),
    "needs_density": _(
        "%(column)s is in %(unit)s, and this test reads its flow in %(wanted)s. On the fuel’s page, give the density "
        "or change how the flow is read."
    ),
    "unknown_constant": _("“%(name)s” cannot be given once. Use a reading’s name with its unit, such as air_c."),
    "meter_backwards": _("The meter’s reading at the end must be above that at the start."),
    "meter_needs_minutes": _("The time between the meter’s two readings is needed."),
    "total_needs_times": _("%(column)s counts an amount, so a flow needs at least two readings with their times."),
    "total_stands_still": _("%(column)s does not rise, so this meter counted nothing."),
    "total_not_in_window": _("The readings of %(column)s cover less than half of the window."),
    "merge_needs_times": _("Logs are merged by time, so each needs a column of times."),
    "no_overlap": _(
        "The logs have no time in common: one runs %(one)s, and the other %(other)s. If a clock was wrong, or counts "
        "from the start, give the true time of that log’s first row."
    ),
    "window_needs_times": _("A window or an interval needs the column of times."),
    "empty_window": _("The window holds no complete set of readings."),
    "too_many_sets": _("A firing rate takes at most %(most)s sets. Narrow the window, or keep fewer."),
    "burner_off": _("There is next to no flow in these rows: %(rows)s. Choose a window in which the boiler ran."),
    "needs_factor": _(
        "The name of %(column)s has a factor in it. Give the number by which its values must be multiplied."
    ),
    "not_measuring": _("Row %(row)s: the analyser was not measuring (%(text)s)."),
    "bad_quality": _("Row %(row)s, column %(column)s: the log marks this reading as bad."),
    "no_time": _("Row %(row)s has no time."),
    "no_reading_near": _("Row %(row)s: %(column)s has no reading near that time."),
    "impossible": _("Row %(row)s, column %(column)s: %(text)s is not possible, and was taken for a fault signal."),
    "in_row": _("Row %(row)s: %(message)s"),
    "in_file": _("%(file)s: %(message)s"),
    "one_setup": _("Logs go with one set-up: a JSON object, not a list."),
    "no_such_log": _("“%(text)s” does not name one of the logs. They are numbered from 1, in the order given."),
}

# These are stored with a rate, and print.
FINDINGS: dict[str, Text] = {
    "rinsed": _("The analyser was drawing air, or clearing itself of it, in these rows, which are left out: %(rows)s."),
    "may_have_stopped": _(
        "The flue cooled while the analyser showed air, so the burner may have stopped in these rows: %(rows)s."
    ),
    "long_break": _("The sets are not of one run: none was taken from %(start)s until %(end)s."),
    "several_boilers": _("By their names, the readings are of more than one boiler: %(names)s."),
    "other_fuel": _("%(column)s shows a flow of another fuel. The result holds only if none of it was burned."),
    "co_over_range": _(
        "CO was above the analyser’s range (%(text)s), and so is not negligible (8.5.3), in these rows: %(rows)s."
    ),
    "unsteady_load": _(
        "Not steady (6.2.1): %(column)s is more than %(band)s from its median of %(median)s in these rows: %(rows)s."
    ),
    "incomplete": _("These rows of the log hold no complete set, and are left out: %(rows)s."),
    "no_number": _("%(quantity)s: these rows hold no reading (%(texts)s), and count without it: %(rows)s."),
    "brief": _("The %(count)s sets were taken within %(seconds)s s. So short a duration cannot show a steady state."),
    "other_day": _("The readings were logged on %(logged)s, and the test is dated %(tested)s."),
    "day": _("The readings were logged on %(logged)s."),
    "not_read_in_sets": _(
        "%(quantity)s was given once and not read in each set, so it was not shown to be steady (6.2)."
    ),
    "flow_given_once": _("The flow was given once for all sets, so the readings do not show that it was steady."),
    "constant_not_used": _("%(quantity)s was given once, but the log holds it in %(column)s. The log was used."),
    "other_boundary": _("By its name, %(column)s was not read at the boundary that this test states (8.2)."),
    "no_flow": _(
        "No log holds the fuel’s flow, so this is a check of combustion. For an efficiency, add a log that has it, "
        "or give it once: %(option)s"
    ),
    "steadiest": _("The log is steadiest from %(start)s until %(end)s. To work from that window: %(option)s"),
    "source": _("%(quantity)s: %(source)s"),
}

STEPS: dict[str, Text] = {
    "converted": _("Converted to %(unit)s: %(formula)s."),
    "multiplied": _("Multiplied by %(factor)s, as the tester gave."),
    "by_density": _("Converted to %(unit)s by the density: × %(factor)s."),
    "reference_normal": _("Normal volume, at 0 °C and 101.325 kPa."),
    "reference_standard": _("Standard volume, taken to be at 15 °C and 101.325 kPa."),
    "reference_imperial": _("Standard volume, taken to be at 60 °F and 14.696 psia."),
    "reference_stated": _("Volume stated at %(temperature)s °C, and taken to be at 101.325 kPa."),
    "reference_state": _("Volume stated at %(temperature)s °C and %(kpa)s kPa absolute."),
    "reference_working": _(
        "Working volume, brought to 0 °C and 101.325 kPa as an ideal gas, from its state at the meter."
    ),
    "for_the_meter": _("Used to correct the gas volume. Mean: %(mean)s."),
    "barometric_assumed": _("No barometric pressure was recorded, so 101.325 kPa was used."),
    "taken_as_gauge": _("Taken as a gauge pressure."),
    "taken_as_absolute": _("Taken as an absolute pressure."),
    "made_gauge": _("Made a gauge pressure by subtracting %(kpa)s kPa."),
    "made_absolute": _("Made an absolute pressure by adding %(kpa)s kPa."),
    "ambient": _("The ambient temperature stands for that of the combustion air."),
    "above_air": _("A net temperature: that of the air was added."),
    "wet_o2": _("Read in wet gas; the balance converts it to dry."),
    "from_total": _("A running total, which rose by %(counted)s in %(minutes)s min."),
    "total_restarted": _("The total started again at %(times)s, and was bridged there."),
    "from_intervals": _("Amounts, each divided by the time since the row before."),
    "from_meter_readings": _("The meter read %(start)s at the start and %(end)s at the end, %(minutes)s min later."),
    "merged": _("Merged by time."),
    "interpolated": _("Merged by time, along straight lines between its readings."),
    "repeated": _("Rows that repeat earlier ones, and are counted once: %(count)s."),
    "day_from_title": _("The date stands above the table."),
    "elapsed": _("Times count from the start of the log."),
    "shifted": _("Its times were moved so that the first row is at %(time)s."),
    "unit_assumed": _("The file states no unit."),
    "chosen": _("Chosen by the tester."),
}

MESSAGES: dict[str, Text] = {
    **{f"boiler.log.{code}": text for code, text in (_REFUSALS | FINDINGS | STEPS).items()},
    **{f"boiler.log.subject.{subject}": label for subject, label in LABELS.items()},
}
