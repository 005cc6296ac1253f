"""The sentences about a firing's readings and its rise. `wording` registers them with the method's others."""

from django.utils.translation import gettext_lazy as _

from lab.reading.matching.messages import MESSAGES as MATCH_MESSAGES
from lab.reading.tables.messages import MESSAGES as TABLE_MESSAGES
from lab.wording import Text

_TABLE_NOTES = ("table.skipped", "table.hidden_", "table.shape.", "table.strays")

# What reading a file can have to say. It goes into the result with the readings, as `reading_notes`.
READING_NOTES: dict[str, Text] = {
    "trace.blank_rows": _("Rows passed over because they lack a time or a temperature: %(count)s."),
    "trace.no_reading": _("Rows passed over because they hold no reading but “%(texts)s”: %(rows)s."),
    "trace.dropout_rows": _("The dropouts or error codes are in these rows of the file: %(rows)s."),
    "trace.interval": _("The file gives no time for each reading. They were taken to be %(seconds)s s apart."),
    "trace.converted": _("The temperatures were converted from %(unit)s."),
    "trace.minutes_and_seconds": _("Column %(column)s was read as minutes and seconds, so that 1.30 is 90 s."),
    "trace.named_otherwise": _("Column %(column)s was read as the bucket's temperature, although it is not named so."),
    "trace.chosen_run": _("This is run %(number)s of the %(count)s in the file: rows %(rows)s of column %(column)s."),
    "trace.only_run": _("The file holds other readings too, with no firing in them. Rows %(rows)s were read."),
    **{code: text for code, text in TABLE_MESSAGES.items() if code.startswith(_TABLE_NOTES)},
    "match.assumed_unit": MATCH_MESSAGES["match.assumed_unit"],
}

FINDINGS: dict[str, Text] = {
    **READING_NOTES,
    "bomb.short_initial_period": _("The initial period lasts %(minutes)s min; the method asks for at least 6 min."),
    "bomb.short_final_period": _("The final period lasts %(minutes)s min; the method asks for at least 9 min."),
    "bomb.slow_rise": _("The main rise took %(minutes)s min, which is too slow for a firing. Check the unit of time."),
    "bomb.initial_not_straight": _("Readings of the initial period lie up to %(distance)s °C from their drift line."),
    "bomb.final_not_straight": _("Readings of the final period lie up to %(distance)s °C from their drift line."),
    "bomb.left_out_dropout": _("Readings left out as dropouts or error codes: at %(times)s min."),
    "bomb.left_out_lifted": _("Readings left out because the probe was out of the water: at %(times)s min."),
    "bomb.left_out_settling": _(
        "Readings left out because the probe had not yet settled in this run's bucket: at %(times)s min."
    ),
    "bomb.left_out_disturbed": _(
        "Readings left out because the lid had been opened or the probe moved: at %(times)s min."
    ),
    "bomb.left_out_far": _(
        "Readings left out because they lie too far from the rise for a straight drift: at %(times)s min."
    ),
    "bomb.coarse_thermometer": _(
        "Temperatures were read in steps of %(step)s °C; the method asks for 0.001 °C (A.5.2.1)."
    ),
    "bomb.late_final_period": _(
        "The final period starts long after the drift had become steady, at %(steady)s min. That biases the rise."
    ),
    "bomb.slow_to_settle": _(
        "The drift became steady only %(minutes)s min after the firing; the method expects about 12 min. "
        "Check the stirrer, and that the lid stayed closed."
    ),
    "bomb.uneven_rise": _(
        "The end of the rise lies up to %(distance)s °C off a smooth curve. "
        "Check the stirrer, and that the lid stayed closed."
    ),
    "bomb.heat_lost": _(
        "From about %(time)s min the readings fall behind those of a closed bucket. "
        "Check that the lid stayed closed and the probe in place."
    ),
    "bomb.cools_too_fast": _(
        "A final drift of %(drift)s °C a minute is faster cooling than a closed bucket's. "
        "Check that the lid stayed closed."
    ),
    "bomb.sudden_rise": _(
        "Most of the rise came within %(seconds)s s, which is too quick for a firing. "
        "Check the unit of time, and that the probe was not moved."
    ),
    "bomb.gap_in_rise": _(
        "There are no readings for %(minutes)s min of the main rise, so its correction is uncertain."
    ),
    "bomb.repeated_times": _("Readings left out because they repeat a time: %(count)s."),
    "bomb.misplaced_times": _("Readings out of order: %(moved)s moved to their time, %(dropped)s left out."),
}

REFUSALS: dict[str, Text] = {
    "bomb.misfire": _("A rise of %(rise)s °C is under 0.1 °C: this is a misfire."),
    "bomb.no_rise": _("The readings show no rise: this is a misfire, or the wrong column."),
    "bomb.absurd_rise": _("No firing warms a bucket by %(rise)s °C. Check the temperatures and their unit."),
    "bomb.too_few_readings": _("A trace needs at least six readings; this one has %(count)s."),
    "bomb.too_many_readings": _("A trace may have at most %(most)s readings."),
    "bomb.not_a_reading": _("Each reading is a pair: the time in minutes and the temperature in °C."),
    "bomb.times_not_rising": _("The reading at %(time)s min does not come after the one at %(before)s min."),
    "bomb.disordered_times": _(
        "%(count)s readings repeat a time or are out of order, too many to mend. "
        "Check the time column, and that the readings are of one firing."
    ),
    "bomb.no_initial_period": _("The readings start too late: at least three are needed from before the firing."),
    "bomb.no_final_period": _("The readings end while the temperature is still rising, so there is no final period."),
    "bomb.disturbed_while_rising": _(
        "The readings break away at %(time)s min, while the temperature is still rising, so there is no final period. "
        "Was the lid opened, or the probe moved?"
    ),
    "bomb.rise_not_over": _(
        "The rise was not over: the final drift is %(final)s °C a minute, and the initial one %(initial)s. "
        "A warmer bucket cannot drift up faster than before."
    ),
    "bomb.several_firings": _(
        "The readings hold %(count)s firings, at %(times)s min. Give the firing time of the one that is meant."
    ),
    "bomb.no_such_firing": _("There is no such run: the readings hold %(count)s."),
    "bomb.outside_trace": _("This time must lie between %(first)s and %(last)s min."),
    "bomb.final_before_firing": _("The final period must start after the firing, at %(fired)s min."),
    "bomb.periods_miss_rise": _("The rise does not lie between the firing time and the final period."),
}
