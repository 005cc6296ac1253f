"""The rows of limits in a specification's form: one for each limit that it has, however many quantities there are."""

from dataclasses import dataclass
from decimal import Decimal
from itertools import count
from typing import Any

from django import forms
from django.forms.utils import ErrorDict
from django.utils.translation import gettext_lazy as _

from fuels import measures
from fuels.conformity import limits
from fuels.conformity.limits import LOWER, UPPER
from fuels.conformity.wording import BOUNDS
from fuels.measures import InUnit
from lab.alphabet import sort_key
from lab.forms.base import LabForm
from lab.forms.fields import LongSelect, NumberField
from lab.methods import METHODS, Json
from lab.wording import MESSAGES, Text

MAX_LIMITS = 150
_SIDES = (LOWER, UPPER)
_RARE = ("report", "plus", "if", "if_minimum", "if_maximum", "test")


@dataclass(frozen=True)
class Row:
    form: LabForm
    key: str
    quantity: InUnit
    is_unconfirmed: bool

    def __getitem__(self, part: str) -> forms.BoundField:
        return self.form[f"{self.key}.{part}"]

    @property
    def errors(self) -> list[str]:
        return [e for name, own in self.form.errors.items() if name.startswith(f"{self.key}.") for e in map(str, own)]

    @property
    def unfolded(self) -> bool:
        parts = (self[part] for part in _RARE if f"{self.key}.{part}" in self.form.fields)
        return any(part.errors or (part.value() and not part.name.endswith((".test", ".report"))) for part in parts)

    @property
    def terms(self) -> list[forms.BoundField]:
        return [self.form[name] for name in self.form.fields if name.startswith(f"{self.key}.plus")]


class LimitRows(LabForm):
    """Its fields are named `key.part`. The buttons `add_limit` and `remove_limit` change the rows and save nothing."""

    def add_limits(self, stored: dict[str, Json]) -> None:
        self.known = measures.quantities()
        self._titles = sorted(
            ((key, each.title) for key, each in self.known.items()), key=lambda pair: sort_key(str(pair[1]))
        )
        posted = (name.rpartition(".")[0] for name in self.data if "." in name)
        keys = dict.fromkeys(posted if self.is_bound else (limit.key for limit in limits.read(stored, self.known)))
        keys.pop(self.data.get("remove_limit", ""), None)
        self.added = ""
        if (field := self.data.get("new_limit", "")) in self.known:
            self.added = next(key for n in count(1) if (key := field if n == 1 else f"{field}~{n}") not in keys)
            keys[self.added] = None
        self.is_rearranged = bool(self.added) or "add_limit" in self.data or "remove_limit" in self.data
        # The catalogue no longer has these, so saving drops them; the page says so.
        self.lost = [key for key in stored if limits.field_of(key) not in self.known]
        shown = [key for key in keys if limits.field_of(key) in self.known][:MAX_LIMITS]
        self.rows = [self._add_row(key, stored.get(key, {})) for key in shown]
        if self.is_rearranged:
            self._errors = ErrorDict()  # an unfinished form is no fault yet
            if self.added and len(givers := self.known[field].givers) == 1:
                self.data = self.data.copy()  # type: ignore[attr-defined]
                self.data[f"{self.added}.test"] = givers[0]

    def quantity_choices(self) -> list[tuple[str, str]]:
        return self._titles

    def main_fields(self) -> list[forms.BoundField]:
        return [field for field in super().main_fields() if "." not in field.name]

    def field_for(self, name: str | None) -> str | None:
        key, _dot, part = (name or "").rpartition(".")
        if not key:
            return super().field_for(name)
        part = part.replace("above", "minimum").replace("below", "maximum")
        return super().field_for(f"{key}.{part}") or super().field_for(f"{key}.report")

    def limit_values(self) -> dict[str, Json]:
        return {row.key: self._values(row) for row in self.rows}

    def _values(self, row: Row) -> Json:
        start = f"{row.key}."
        typed = {name.removeprefix(start): value for name, value in self.cleaned_data.items() if name.startswith(start)}
        values = {part: typed.get(part) for part in ("one_of", "report", "if", "test")}
        for prefix in ("", "if_"):
            for included, _excluded in _SIDES:
                values[prefix + (typed.get(f"{prefix}{included}_is") or included)] = typed.get(prefix + included)
        terms = [value for part, value in typed.items() if part.startswith("plus") and value]
        return values | {"plus": terms, "unconfirmed": row.is_unconfirmed}

    def _add_row(self, key: str, stored: Json) -> Row:
        quantity = self.known[limits.field_of(key)]
        row = Row(self, key, quantity, "unconfirmed" in stored)
        options = list(quantity.options.items())
        if quantity.kind == "number":
            self._add_bounds(row, stored, "", quantity)
            alike = [(k, title) for k, title in self._numbers(quantity) if self.known[k].unit == quantity.unit]
            for at, term in enumerate([*stored.get("plus", "").split(), ""] if alike else []):
                self._add_select(row, f"plus{at or ''}", MESSAGES["field.plus"], [("", "—"), *alike], term)
        elif quantity.kind == "rating" and (stored.keys() & {"minimum", "maximum"} or "one_of" not in stored):
            for end in ("minimum", "maximum"):
                self._add_select(row, end, MESSAGES[f"field.{end}"], [("", "—"), *options], stored.get(end))
        elif options:
            field = forms.MultipleChoiceField(choices=options, widget=forms.CheckboxSelectMultiple, required=False)
            self.fields[f"{key}.one_of"] = field
            self.initial[f"{key}.one_of"] = limits.options_in(stored.get("one_of", ""))
        self._add(row, "report", MESSAGES["field.report"], forms.BooleanField(required=False), "report" in stored)
        self._add_select(row, "if", MESSAGES["field.if"], [("", "—"), *self._numbers(quantity)], stored.get("if"))
        other = self.data.get(f"{key}.if", "") if self.is_bound else stored.get("if", "")
        self._add_bounds(row, stored, "if_", self.known.get(other))
        if quantity.givers:
            givers = [("", _("Any that has it")), *((each, METHODS[each].title) for each in quantity.givers)]
            self._add_select(row, "test", _("Test to order"), givers, stored.get("test"))
        return row

    def _numbers(self, besides: InUnit) -> list[tuple[str, str]]:
        return [
            (key, title)
            for key, title in self._titles
            if self.known[key].kind == "number" and self.known[key].of.key != besides.of.key
        ]

    def _add_bounds(self, row: Row, stored: Json, prefix: str, quantity: InUnit | None) -> None:
        for side in _SIDES:
            end = next((end for end in side if prefix + end in stored), side[0])
            label = f"{MESSAGES['field.if']} · " * bool(prefix) + str(MESSAGES[f"field.{side[0]}"])
            field = NumberField(required=False, plausible=quantity.plausible if quantity else None)
            value = Decimal(stored[prefix + end]) if prefix + end in stored else None
            self._add(row, prefix + side[0], label, field, value)
            choices = [(each, BOUNDS[each]) for each in side]
            self._add_select(
                row, f"{prefix}{side[0]}_is", f"{label} · {' / '.join(str(BOUNDS[e]) for e in side)}", choices, end
            )

    def _add_select(self, row: Row, part: str, label: Text, choices: list[Any], initial: Any) -> None:
        self._add(row, part, label, forms.ChoiceField(choices=choices, required=False, widget=LongSelect), initial)

    def _add(self, row: Row, part: str, label: Text, field: forms.Field, initial: Any) -> None:
        styles = {forms.BooleanField: "form-check-input", forms.ChoiceField: "form-select"}
        field.label = f"{row.quantity.title} · {label}"
        field.widget.attrs |= {"class": styles.get(type(field), "form-control"), "aria-label": field.label}
        if row.key == self.added and part == "minimum":
            field.widget.attrs["autofocus"] = True
        self.fields[f"{row.key}.{part}"], self.initial[f"{row.key}.{part}"] = field, initial
