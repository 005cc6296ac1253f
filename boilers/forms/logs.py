"""A logger's table: taking it in, then confirming its columns and choosing a window."""

from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import get_language, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from boilers.entries import MOST_SETS
from boilers.forms.readings import ClockField, columns, required_columns
from boilers.logs import headers, units, window
from boilers.quantities import QUANTITIES
from boilers.wording import REFUSALS
from lab import days
from lab.forms.base import LabForm
from lab.forms.fields import as_validation_error
from lab.methods import Json
from lab.reading.dates import date_order_of, parse_moment
from lab.reading.tables import MAX_BYTES, Column, Table

# Thinning starts out at the first interval that leaves no more sets than this.
COMFORTABLE_SETS = 60
INTERVALS_S = (10, 30, 60, 120, 300, 600, 900, 1800)


class UploadForm(LabForm):
    file = forms.FileField(label=_("Logger file"), required=False, help_text=_("CSV, text or XLSX, up to 20 MB."))
    pasted = forms.CharField(
        label=_("Or paste the table here"), required=False, strip=False, widget=forms.Textarea({"dir": "ltr"})
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["pasted"].widget.attrs["rows"] = 8

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if not self.errors and bool(data["file"]) == bool(data["pasted"].strip()):
            self.add_error("file", _("Choose a file or paste a table: one of the two."))
        return data

    def content(self) -> tuple[str, bytes]:
        if upload := self.cleaned_data["file"]:
            return upload.name, upload.read(MAX_BYTES + 1)
        return "pasted.txt", self.cleaned_data["pasted"].encode("utf-8-sig")


class WindowEndField(ClockField):
    """A time of day, or a date with it."""

    def to_python(self, value: Any) -> time | datetime | None:
        text = str(value or "").strip()
        if len(text) <= len("10:30:00 p.m."):
            return time.fromisoformat(clock) if (clock := super().to_python(text)) else None
        with as_validation_error():
            return parse_moment(text, timezone.get_current_timezone(), order=date_order_of(get_language()))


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
