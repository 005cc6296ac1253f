"""Where each quantity of a rate's sets comes from: a column of a log, or a value given once. And the window."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from datetime import datetime, time
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from boilers.forms.window import WindowEndField
from boilers.logs.columns import LogFile, Recall
from boilers.logs.converting import is_working_volume
from boilers.logs.given import Given, constant_fields, meter_units, read_given
from boilers.logs.needs import Needs
from boilers.logs.reading import Reading, read_preferences, spelt_preferences
from boilers.logs.subjects import LABELS, SET_NAMES, FlowUnit, units_of
from boilers.logs.taking import INTERVALS_S, Window
from boilers.quantities import READINGS
from lab.forms.base import LabForm
from lab.forms.fields import NumberField
from lab.models import StoredFile
from lab.quantities import Unit
from lab.reading.inputs import Inputs
from lab.reading.matching import Answers
from lab.reading.tables import Options
from lab.reading.tables.cells import column_letter
from standards.findings import Refusal

AS_NEEDED = "auto"
_AT_THE_METER = ("meter_pressure", "fuel_temperature")
_NEVER_ONCE = ("time", "date", "o2_wet", "co2")
_METER = {
    "meter_start": _("Meter at the start"),
    "meter_end": _("Meter at the end"),
    "meter_minutes": _("Minutes between them"),
}
# Choosing redraws the whole form. Typing redraws only the result, as someone may be in the next field by then.
_REDRAWS = {"hx-post": "", "hx-trigger": "change consume", "hx-select": "#log", "hx-target": "#log"}


@dataclass(frozen=True)
class SourceRow:
    column: forms.BoundField
    was: forms.BoundField
    unit: forms.BoundField | None
    once: forms.BoundField | None
    heading: str
    more: list[forms.BoundField]


class SourcesForm(LabForm):
    """Its choices of column are editors of the matcher's answers: only what the user changes becomes an answer."""

    start = WindowEndField(label=_("From"), required=False)
    end = WindowEndField(label=_("Until"), required=False)
    every_s = forms.ChoiceField(
        label=_("Keep one set every"),
        choices=[
            (AS_NEEDED, _("As needed")),
            ("", _("Keep them all")),
            *((s, f"\u2066{s // 60} min\u2069" if s >= 60 else f"\u2066{s} s\u2069") for s in INTERVALS_S),
        ],
        required=False,
    )
    replace = forms.BooleanField(label=_("Remove the sets that this firing rate has now"), required=False)
    flow_factor = NumberField(label=_("Multiply its values by"), required=False)
    standard_c = NumberField(
        label=_("The standard volume’s temperature"),
        unit="°C",
        required=False,
        help_text=_("If it is not the usual one."),
    )

    def __init__(self, stored: Sequence[StoredFile], needs: Needs, data: Mapping[str, str]) -> None:
        self.posted = {"every_s": AS_NEEDED, **data}
        if "|" in data.get("window", ""):
            self.posted["start"], _bar, self.posted["end"] = data["window"].partition("|")
        super().__init__(self.posted)
        self.stored, self.needs = stored, needs
        self.rows: list[SourceRow] = []
        metered = _AT_THE_METER if needs.fuel == "gas" and "flow" in needs.subjects else ()
        self.names = {subject: self._name(subject) for subject in ("time", "date", *needs.subjects, *metered)}
        labels = {"time": pgettext_lazy("of day", "Time"), "date": _("Date"), **LABELS}
        for subject, name in self.names.items():
            self.fields[name] = forms.CharField(label=labels[subject], required=False, widget=forms.Select(_REDRAWS))
            self.fields[f"{name}_was"] = forms.CharField(required=False, widget=forms.HiddenInput)
            self.fields[f"{name}_unit"] = forms.CharField(
                label=_("Unit"), required=False, widget=forms.Select(_REDRAWS)
            )
            plausible = READINGS[name].plausible() if name in READINGS else None
            self.fields[f"{name}_once"] = NumberField(
                label=_("Or once, for all sets"), required=False, plausible=plausible
            )
        self.fields |= {name: NumberField(label=label, required=False) for name, label in _METER.items()}
        self.fields["meter_minutes"].help_text = _("Blank for the length of the window.")
        counted_in = [(unit.key, _ltr(unit.symbol)) for unit in meter_units(needs.fuel)]
        self.fields["meter_unit"] = forms.ChoiceField(label=_("Unit"), choices=[("", "—"), *counted_in], required=False)
        self.fields["meter_unit"].widget.attrs |= _REDRAWS
        for index in range(len(stored)):
            self.fields[prefixed(index, "starts_at")] = WindowEndField(
                label=_("True time of its first row"), required=False, help_text=_("Only if its clock cannot tell.")
            )

    def reading(self, recall: Recall | None = None) -> Reading:
        """A field with an error counts as blank, so that the columns still show."""
        self.is_valid()
        self.cleaned_data = dict.fromkeys(self.fields) | self.cleaned_data
        answers = [Answers.parse(self.posted.get(prefixed(i, "column"), "")) for i in range(len(self.stored))]
        prefer = read_preferences(self.posted.get("prefer", ""), len(self.stored))
        changed = self._changes()
        for _subject, before, _now, _unit in changed:
            if before:
                answers[before[0]] = answers[before[0]].and_also({before[1]: ""})
        for subject, _before, now, unit in changed:
            if now:
                answers[now[0]] = answers[now[0]].and_also({now[1]: f"{subject}:{unit.key}" if unit else subject})
                prefer |= {subject: now[0]} if len(self.stored) > 1 and subject in LABELS else {}
        files = []
        for index, (file, own) in enumerate(zip(self.stored, answers, strict=True)):
            options = Options.from_mapping({f.name: self.posted.get(prefixed(index, f.name)) for f in fields(Options)})
            starts_at = _in_log_zone(self.cleaned_data[prefixed(index, "starts_at")])
            files.append(LogFile(file.name, bytes(file.content), replace(options, column=str(own)), starts_at))
        return Reading(files, self.needs, Given(), spelt_preferences(prefer), recall)

    def answers(self, reading: Reading | None) -> dict[str, str]:
        """All that has been answered so far, for the next request to send back."""
        if reading is None:
            return {}
        options = [file.options for file in reading.files]
        for log in reading.logs:
            options[log.index] = replace(log.file.options, column=str(log.answers))
        answers = {prefixed(i, name): value for i, own in enumerate(options) for name, value in own.as_json().items()}
        return answers | ({"prefer": spelt_preferences(reading.prefer)} if reading.prefer else {})

    def given(self) -> Given:
        fields_by_meaning = {meaning: field for field, meaning in constant_fields(self.needs.fuel).items()}
        values: dict[str, Any] = {name: self.cleaned_data[name] for name in ("standard_c", "flow_factor")}
        names = {}
        for subject, name in self.names.items():
            once: Decimal | None = self.cleaned_data[f"{name}_once"]
            if once is not None and subject not in _NEVER_ONCE and not self.posted.get(name):
                field = fields_by_meaning[subject, self._unit(subject, self._once_units(subject))]
                values[field], names[field] = once, f"{name}_once"
        if "flow" in self.names and not self.posted.get(self.names["flow"]):
            values |= {name: self.cleaned_data[name] for name in (*_METER, "meter_unit")}
        try:
            return read_given(Inputs(values), self.needs.fuel)
        except Refusal as refusal:
            raise refusal.at(names.get(refusal.field, refusal.field)) from None

    def window(self) -> Window:
        data = self.cleaned_data
        every_s = None if data["every_s"] in (AS_NEEDED, None) else int(data["every_s"] or 0)
        return Window(_in_log_zone(data["start"]), _in_log_zone(data["end"]), every_s)

    def field_for(self, name: str | None) -> str | None:
        aliases = {**self.names, "starts_at": prefixed(len(self.stored) - 1, "starts_at")}
        if name in ("meter_kpa_g", "meter_c"):
            return self.names.get("flow")
        return super().field_for(aliases.get(name or "", name))

    def starts(self) -> list[forms.BoundField]:
        return [self[prefixed(index, "starts_at")] for index in range(len(self.stored))]

    def kept(self) -> list[forms.BoundField]:
        """What was typed, to carry past a question."""
        typed = [name for name in self.fields if name.endswith(("_once", "starts_at")) or name.startswith("meter_")]
        typed += [name.replace("_once", "_unit") for name in typed if name.endswith("_once") and self.posted.get(name)]
        typed += ["start", "end", "replace", "standard_c", "flow_factor"]
        columns = {*self.names.values(), *(f"{name}_was" for name in self.names.values())}
        return [self["every_s"], *(self[n] for n in dict.fromkeys(typed) if self.posted.get(n) and n not in columns)]

    def show(self, reading: Reading) -> None:
        """Set every choice to what the logs were taken to say."""
        offered: list[Any] = [("", "—")]
        for log in reading.logs:
            own = [(_place(log.index, c.letter), f"{c.letter} · \u2068{c.title}\u2069") for c in log.table.columns]
            offered += own if len(reading.logs) == 1 else [(log.file.name, own)]
        flow = reading.channels.get("flow") or reading.given.channels.get("flow")
        for subject, name in self.names.items():
            if subject in self.needs.subjects or subject in ("time", "date") or is_working_volume(flow):
                self.fields[name].widget.choices = offered
                self.rows.append(self._row(subject, name, reading))

    def _row(self, subject: str, name: str, reading: Reading) -> SourceRow:
        place, heading, unit = "", "", None
        if channel := reading.channels.get(subject):
            first = channel.places[0]
            place, heading, unit = _place(first.log, first.letter), first.heading, channel.unit
        elif subject in ("time", "date"):
            found = (
                (i, own[0].column if subject == "time" else own[0].day) for i, own in enumerate(reading.clocks) if own
            )
            place = next((_place(i, column.letter) for i, column in found if column), "")
        has_once = not place and subject not in _NEVER_ONCE
        units = self._once_units(subject) if has_once else units_of(subject, self.needs.fuel) if unit else ()
        unit = self._unit(subject, units) if has_once else unit
        self.fields[f"{name}_unit"].widget.choices = [(u.symbol, _ltr(u.symbol)) for u in units]
        symbol = unit.symbol if unit else ""
        self.posted |= {name: place, f"{name}_unit": symbol, f"{name}_was": f"{place}|{symbol}"}
        more = ["meter_start", "meter_end", "meter_unit", "meter_minutes"] if subject == "flow" and has_once else []
        flow = reading.channels.get("flow") or reading.given.channels.get("flow")
        if (
            subject == "flow"
            and flow
            and isinstance(flow.unit, FlowUnit)
            and flow.unit.volume in ("standard", "imperial")
        ):
            more.append("standard_c")
        if subject == "flow" and flow and flow.is_scaled:
            more.append("flow_factor")
        return SourceRow(
            self[name],
            self[f"{name}_was"],
            self[f"{name}_unit"] if units else None,
            self[f"{name}_once"] if has_once else None,
            heading,
            [self[each] for each in more],
        )

    def _name(self, subject: str) -> str:
        return self.needs.flow if subject == "flow" else SET_NAMES.get(subject, subject)

    def _once_units(self, subject: str) -> list[Unit]:
        units = units_of(subject, self.needs.fuel)
        if subject == "meter_pressure":
            return sorted((unit for unit in units if "_" in unit.key[-2:]), key=lambda unit: unit.key != "kpa_g")
        rates = [unit for unit in units if not isinstance(unit, FlowUnit) or unit.counts == "rate"]
        return sorted(rates, key=lambda unit: isinstance(unit, FlowUnit) and unit.quantity != self.needs.flow)

    def _unit(self, subject: str, among: Sequence[Unit]) -> Unit:
        symbol = self.posted.get(f"{self.names[subject]}_unit")
        return next((unit for unit in among if unit.symbol == symbol), among[0])

    def _changes(self) -> list[tuple[str, tuple[int, str] | None, tuple[int, str] | None, Unit | None]]:
        """Each subject whose column or unit was changed. With another column, the unit follows that column."""
        changes = []
        for subject, name in self.names.items():
            if name not in self.posted:
                continue
            before, _bar, symbol_before = self.posted.get(f"{name}_was", "").partition("|")
            now, symbol = self.posted[name], self.posted.get(f"{name}_unit", "")
            is_stated = (now == before and symbol != symbol_before) or f"{name}_was" not in self.posted
            units = units_of(subject, self.needs.fuel) if subject in LABELS and is_stated and now else ()
            unit = next((unit for unit in units if unit.symbol == symbol), None)
            if now != before or unit:
                changes.append((subject, self._column(before), self._column(now), unit))
        return changes

    def _column(self, place: str) -> tuple[int, str] | None:
        number, _colon, letter = place.rpartition(":")
        if letter.isdecimal() and len(letter) < 5:  # its index, as 0.1.0 sent it
            letter = column_letter(int(letter))
        index = int(number) - 1 if number.isdecimal() and len(number) < 3 else 0
        return (index, letter) if letter.isascii() and letter.isalpha() and 0 <= index < len(self.stored) else None


def prefixed(log: int, name: str) -> str:
    """A field that each log has."""
    return f"{log + 1}-{name}" if log else name


def _in_log_zone(when: datetime | time | None) -> datetime | time | None:
    """People type the times that the log shows."""
    return when.replace(tzinfo=None) if when else when


def _place(log: int, letter: str) -> str:
    return f"{log + 1}:{letter}"


def _ltr(text: str) -> str:
    return f"\u2066{text}\u2069"
