"""Kept for programs written against 0.1.0. Pages use `boilers.forms.log_sources`."""

from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from boilers.entries import MOST_SETS
from boilers.forms.readings import columns, required_columns
from boilers.forms.window import WindowEndField
from boilers.logs import headers, units, window
from boilers.logs.taking import COMFORTABLE_SETS, INTERVALS_S
from boilers.released import QUANTITIES
from boilers.wording import REFUSALS
from lab import days
from lab.forms.base import LabForm
from lab.methods import Json
from lab.reading.tables import Column, Table


class ColumnsForm(LabForm):
    start = WindowEndField(label=_("From"), required=False)
    end = WindowEndField(label=_("Until"), required=False)
    every_s = forms.TypedChoiceField(
        label=_("Keep one set every"),
        choices=[
            ("", _("Keep them all")),
            *((s, f"\u2066{s // 60} min\u2069" if s >= 60 else f"\u2066{s} s\u2069") for s in INTERVALS_S),
        ],
        coerce=int,
        required=False,
        empty_value=None,
    )
    replace = forms.BooleanField(label=_("Remove the sets that this firing rate has now"), required=False)

    def __init__(self, table: Table, inputs: Json, day: date, data: Any) -> None:
        super().__init__(data)
        self.table, self.day = table, day
        self.names, self.needed = columns(inputs), required_columns(inputs)
        offered = [
            ("", "—"),
            *((str(column.index), f"{column.letter} · \u2068{column.name[:40]}\u2069") for column in table.columns),
        ]
        labels = {"time": pgettext_lazy("of day", "Time"), "date": _("Date")} | {
            name: QUANTITIES[name].label for name in self.names
        }
        for name, label in labels.items():
            self.fields[name] = forms.ChoiceField(
                label=label,
                choices=offered,
                required=name in self.needed,
                error_messages={"required": _("Choose the column that holds this.")},
            )
        for name in self.names:
            known = [(unit.name, f"\u2066{unit.name}\u2069") for unit in units.UNITS[QUANTITIES[name].unit]]
            self.fields[f"{name}_unit"] = forms.ChoiceField(
                label=_("Unit"), choices=[*known, ("", "?")], required=False
            )

    @staticmethod
    def guessed(table: Table, inputs: Json) -> dict[str, str]:
        """The form's data as the headers suggest it."""
        names = columns(inputs)
        found = headers.guess_columns(table, names)
        data = {name: str(column.index) for name, column in found.items()}
        for name in names:
            header = found[name].name if name in found else ""
            unit = units.unit_in(header, QUANTITIES[name].unit)
            other_basis = units.pressure_basis_in(header) not in (None, inputs.get("pressure_basis", "gauge"))
            data[f"{name}_unit"] = unit.name if unit and not other_basis else ""
        return data

    def pairs(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[name], self[f"{name}_unit"]) for name in self.names]

    def clean(self) -> dict[str, Any]:
        data = dict(self.cleaned_data)
        chosen = [name for name in self.names if data.get(name)]
        for i, name in enumerate(chosen):
            if any(data[name] == data[other] for other in chosen[:i]):
                self.add_error(name, _("This column is already chosen for something else."))
            elif not data.get(f"{name}_unit"):
                self.add_error(
                    name, _("The header names a unit that cannot be converted. Choose one only if it is right.")
                )
        if "o2_pct" in self.names and not {"o2_pct", "co2_pct"} & {*chosen}:
            self.add_error("o2_pct", REFUSALS["boiler.needs_o2_or_co2"])
        if not data.get("time") and (data.get("start") or data.get("end") or data.get("every_s")):
            self.add_error("time", _("A window or an interval needs the column of times."))
        return self.cleaned_data

    @cached_property
    def rows(self) -> list[window.Row]:
        needed = [*self.needed, "o2_pct" if self.cleaned_data.get("o2_pct") else "co2_pct"]
        sources = {
            name: window.Source(column, self._unit(name), name in needed)
            for name in self.names
            if (column := self._column(name))
        }
        day = self._column("date") or self.day
        return window.read_rows(self.table, sources, self._column("time"), day, timezone.get_current_timezone())

    def selection(self) -> window.Selection:
        data = self.cleaned_data
        return window.select(self.rows, data["start"], data["end"], timedelta(seconds=data["every_s"] or 0))

    def suggested_window(self) -> dict[str, str]:
        """The whole log, thinned if it is dense."""
        if not (whole := window.span(self.rows)):
            return {}
        length = whole[1] - whole[0]

        def written(moment: datetime) -> str:
            clock = moment.strftime("%H:%M:%S" if moment.second else "%H:%M")
            return f"{days.show_day(moment)} {clock}" if length >= window.DAY else clock

        every = next((s for s in INTERVALS_S if length.total_seconds() / s <= COMFORTABLE_SETS), INTERVALS_S[-1])
        dense = len(self.rows) > MOST_SETS
        return {"start": written(whole[0]), "end": written(whole[1]), "every_s": str(every) if dense else ""}

    def _column(self, name: str) -> Column | None:
        return next((column for column in self.table.columns if str(column.index) == self.cleaned_data[name]), None)

    def _unit(self, name: str) -> units.Unit:
        return next(u for u in units.UNITS[QUANTITIES[name].unit] if u.name == self.cleaned_data[f"{name}_unit"])
