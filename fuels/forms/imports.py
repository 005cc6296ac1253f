"""The forms of an import: the upload, how its table is read, and the request that it opens."""

import hashlib
import re
from collections.abc import Collection, Mapping
from dataclasses import fields, replace
from datetime import date
from typing import Any

from django import forms
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from fuels.forms import posted_rows
from fuels.habits import Habits, Scope
from fuels.imports import names, results
from fuels.imports.choices import DAY_OF_TEST, NEW_CLIENT, Choices
from fuels.imports.own import label as own_label
from fuels.imports.planning import Plan
from fuels.models import Product
from fuels.properties import KINDS, Source
from fuels.services.properties import usual_method
from fuels.sheets import TARGETS, methods_named
from fuels.sheets import own as own_columns
from fuels.sheets.results import vocabulary
from lab import own_fields
from lab.forms.base import LabForm
from lab.forms.fields import DayField, LongSelect, ManyChoices, MeasuredField, SuggestingInput
from lab.forms.own_fields import initial_from
from lab.forms.requests import NewRequestForm
from lab.methods import METHODS, offered_for
from lab.models import Client, TestRequest
from lab.reading.matching import Answers
from lab.reading.tables import MAX_BYTES, Column, Options, Table
from lab.reading.tables.options import CHOICES
from lab.wording import MESSAGES

MAX_NAMES_ASKED = 60
DOUBTFUL = "?"  # in the list of a column that is being asked about
OPTIONS = [field.name for field in fields(Options)]
_OVERRULED = {"decimal_mark": _("Numbers such as 1,020"), "date_order": _("Dates such as 03/04/2026")}


class UploadForm(LabForm):
    file = forms.FileField(
        label=_("A spreadsheet"),
        required=False,
        help_text=_("XLSX, XLS, ODS, CSV or text."),
        widget=forms.FileInput({"accept": ".xlsx,.xlsm,.xls,.ods,.fods,.xml,.htm,.html,.csv,.tsv,.txt"}),
    )
    pasted = forms.CharField(
        label=_("Or paste the cells, with their column names"), required=False, strip=False, widget=forms.Textarea
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["pasted"].widget.attrs |= {"rows": 8, "wrap": "off"}

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if not self.errors and bool(data["file"]) == bool(data["pasted"].strip()):
            raise forms.ValidationError(_("Either choose a file or paste a table."))
        return data

    def name_and_content(self) -> tuple[str, bytes]:
        upload = self.cleaned_data["file"]
        return (upload.name, upload.read(MAX_BYTES + 1)) if upload else ("", self.cleaned_data["pasted"].encode())


def name_field(kind: str, key: str) -> str:
    return f"{kind}_{hashlib.sha256(key.encode()).hexdigest()[:12]}"


class ReadingForm(LabForm):
    """How the table is read. Its fields depend on the table, which depends on its answers, so it grows in steps.

    It is drawn from `initial`: a field that has only just appeared must show its default, and not a blank.
    """

    product = forms.TypedChoiceField(label=_("Product, where the table names none"), coerce=int, empty_value=None)
    tests = forms.MultipleChoiceField(
        label=_("Tests"),
        help_text=_("With none ticked, each product gets its usual tests."),
        widget=ManyChoices,
    )
    submit = forms.BooleanField(label=_("Submit the results for review"))
    source = forms.ChoiceField(label=_("Source of the values"), choices=Source)
    source_name = forms.CharField(
        label=_("Name of that laboratory"),
        max_length=150,
        widget=forms.TextInput({"data-show-when": "source=other-lab"}),
    )
    again = forms.BooleanField(label=_("Import it again"))

    def __init__(self, posted: Any, stored: Choices) -> None:
        super().__init__()
        self.posted, self.stored = posted, stored
        self.last = Choices()  # of an earlier table with the same headers
        self.products = [("", "—"), *((p.pk, str(p)) for p in Product.objects.filter(is_active=True))]
        self.fields["product"].choices = self.products  # type: ignore[attr-defined]
        self.fields["tests"].choices = [(m.key, m.title) for m in offered_for("sample")]  # type: ignore[attr-defined]
        self.layout = ""
        self.usual_methods: dict[str, str] = {}
        self.problems: dict[str, str] = {}  # with answers that cannot be read, by field
        self.initial.update({name: self._answer(name, getattr(stored, name)) for name in self.fields})

    def choices(self) -> Choices:
        """As far as they are known before the table is read."""
        chosen = {name: self.initial[name] for name in self.declared_fields}
        chosen["source"] = chosen["source"] or Source.LAB.value
        chosen["source_name"] = chosen["source_name"] if chosen["source"] == Source.OTHER_LAB else ""
        chosen |= {f"{kind}s": self._named(kind) for kind in ("product", "client")}
        chosen["doubts_years"] = not (self.posted or {}).get("years_are_right")
        if self.posted is None:
            return replace(self.stored, **chosen)
        options = {name: text for name in OPTIONS if (text := self.posted.get(name, "").strip())}
        options |= {"keep_rows": posted_rows.kept(self.posted), "detection_limit": self._limits()}
        client, name = self.posted.get("client", ""), self.posted.get("client_name", "").strip()
        return Choices(
            options={option: text for option, text in options.items() if text},
            client=int(client) if client.isdecimal() and len(client) < 19 else None,
            new_client={"name": name} if name else {},
            received_on=self._receipt(),
            is_recalled=bool(self.posted.get("recalled")),
            **chosen,
            **posted_rows.edits(self.posted),
        )

    def holds_for(self, table: Table) -> bool:
        """What was said of columns, rows and cells holds only for the table as it was laid out then."""
        self.layout = f"{table.sheet}:{table.header_row}:{table.shape}:{table.delimiter}:{table.encoding}"
        return self.posted is not None and self.posted.get("layout") == self.layout

    def answers(self, table: Table) -> Answers:
        """What the posted page says of columns: earlier answers, new ones, and lists that were changed."""
        answers = Answers.parse(";".join(posted_rows.all_of(self.posted, "column")))
        shown = Answers.parse(self.posted.get("shown", "")).given
        picked = {column.letter: self.posted.get(f"column_{column.letter}") for column in table.columns}
        changed = {
            letter: key
            for letter, key in picked.items()
            if (key == "" or key in TARGETS or key in vocabulary.current().targets or key in own_columns.targets())
            and key != shown.get(letter, DOUBTFUL)
        }
        return Answers({letter: answer for letter, answer in answers.given.items() if letter in picked} | changed)

    def add_columns(self, table: Table, guessed: dict[str, str], doubtful: Collection[str] = ()) -> dict[str, Any]:
        """Returns the `mapping` and `methods`."""
        targets = [("", _("Leave out")), *((key, t.label) for key, t in TARGETS.items() if key != "product_class")]
        targets[1:1] = [(key, own_label(field)) for key, field in own_columns.targets().items()]
        targets += [(key, target.label) for key, target in vocabulary.current().targets.items()]
        mapping = {column.letter: guessed.get(column.letter, "") for column in table.columns}
        for column in table.columns:
            is_open = column.letter in doubtful and not mapping[column.letter]
            self.fields[f"column_{column.letter}"] = forms.ChoiceField(
                choices=[*[(DOUBTFUL, _("Choose…"))] * is_open, *targets],
                required=False,
                widget=LongSelect({"class": "form-select form-select-sm", "aria-label": column.label}),
            )
            self.initial[f"column_{column.letter}"] = DOUBTFUL if is_open else mapping[column.letter]
        own, of_results = results.split(own_columns.split(mapping)[0])
        named = methods_named(table, own) if any(own.values()) else {}
        quantities = dict.fromkeys(TARGETS[key].quantity for key in own.values() if key)
        named = {name: named.get(name, "") for name in quantities if name in KINDS}
        named |= results.methods_named(table, of_results)
        self._scope, self._habits = self._scope_of(table, mapping), Habits()
        methods = {name: self._add_method(name, in_header) for name, in_header in named.items()}
        return {"mapping": mapping, "methods": methods}

    def add_receipt(self, answer: str) -> None:
        self.fields["received_on"] = DayField(label=_("Date of receipt"), required=False)
        self.fields["received_when_tested"] = forms.BooleanField(
            label=_("Each was received on its date of test"), required=False
        )
        day = date.fromisoformat(answer) if answer not in ("", DAY_OF_TEST) else None
        self.initial["received_on"] = day or (self.posted or {}).get("received_on")
        self.initial["received_when_tested"] = answer == DAY_OF_TEST

    def add_limit(self, column: Column, unit: str, answer: str) -> None:
        name, label = f"limit_{column.letter}", _("Detection limit for column %(column)s") % {"column": column.label}
        self.fields[name] = MeasuredField(label=label, unit=unit, required=False)
        self.initial[name] = (self.posted or {}).get(name, answer)

    def add_temperature(self) -> None:
        self.fields["density_temperature"] = forms.CharField(
            label=_("Temperature at which the density was read"),
            required=False,
            widget=forms.TextInput({"dir": "ltr", "placeholder": "°C"}),
        )

    def add_names(self, plan: Plan) -> None:
        clients = Client.objects.filter(is_active=True).values_list("pk", "name") if plan.unknown_clients else []
        offered: dict[str, list[Any]] = {
            "product": self.products,
            "client": [("", "—"), (NEW_CLIENT, _("Add as a new client")), *clients],
        }
        labels = {"product": _("The product “%(name)s” is"), "client": _("The client “%(name)s” is")}
        choices = self.choices()
        for kind, unknown, known in (
            ("product", plan.unknown_products, choices.products),
            ("client", plan.unknown_clients, choices.clients),
        ):
            # Answered names stay on the page, so that the answers come back with it.
            asked = [key for key in unknown if key not in known][:MAX_NAMES_ASKED]
            for key in (key for key in unknown if key in known or key in asked):
                name = name_field(kind, key)
                options = [(f"{pk}:{key}" if pk != "" else "", label) for pk, label in offered[kind]]
                label = labels[kind] % {"name": unknown[key][:60]}
                self.fields[name] = forms.ChoiceField(label=label, choices=options, required=False)
                self.initial[name] = f"{known[key]}:{key}" if key in known else ""

    def add_options(self, options: dict[str, str], asked: str) -> None:
        """Lets the user overrule the reader, or change an answer. The question being asked has its own buttons."""
        for name, label in _OVERRULED.items():
            if name != asked:
                answers = [(answer, MESSAGES[f"table.answer.{answer}"]) for answer in CHOICES[name]]
                self.fields[name] = forms.ChoiceField(
                    label=label, choices=[("", _("As the table shows")), *answers], required=False
                )
        self.fields["header_row"] = forms.IntegerField(label=_("Row of the column names"), min_value=0, required=False)
        self.initial.update(options)

    def option_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in (*_OVERRULED, "header_row") if name in self.fields]

    def limit_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.fields if name.startswith("limit_")]

    def method_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.fields if name.startswith("method_")]

    def _scope_of(self, table: Table, mapping: Mapping[str, str]) -> Scope | None:
        """The client and the product, if all rows have the same."""
        choices = self.choices()
        if not choices.client or "client" in mapping.values():
            return None
        written = next((set(c.texts) for c in table.columns if mapping[c.letter] == "product"), {""})
        known = names.products_by_name(list(Product.objects.filter(is_active=True))) if any(written) else {}
        keys = {names.key_of(name) for name in written}
        ids = {known[key].pk if key in known else choices.products.get(key) if key else choices.product for key in keys}
        return (choices.client, product) if len(ids) == 1 and (product := ids.pop()) else None

    def _usual_method(self, key: str) -> str:
        """`key` is a property's or a test's. An earlier table's answer does not hold for another client."""
        choices, kind, scope = self.choices(), KINDS.get(key), self._scope
        is_other = choices.new_client or choices.client not in (None, self.last.client)
        if not is_other and (recalled := self.last.methods.get(key)):
            return recalled
        if kind:
            return (scope and self._habits.method_of(kind, scope)) or usual_method(kind, get_language())
        return (scope and self._habits.method_of_test(key, scope)) or METHODS[key].designations[0]

    def _add_method(self, quantity: str, in_header: str) -> str:
        kind, name = KINDS.get(quantity), f"method_{quantity}"
        default = self.stored.methods.get(quantity) or in_header or self._usual_method(quantity)
        title, offered = (
            (kind.label, kind.methods) if kind else (METHODS[quantity].title, METHODS[quantity].designations)
        )
        self.fields[name] = forms.CharField(
            label=f"{title} · {_('Method')}", max_length=100, widget=SuggestingInput(offered, {"dir": "auto"})
        )
        # A default that came back untouched follows the column, which may be another one now.
        is_typed = self.posted and self.posted.get(name, "") not in ("", self.posted.get(f"usual_{quantity}"))
        self.usual_methods[quantity] = default
        self.initial[name] = self._answer(name, default, bool(is_typed)) or default
        return self.initial[name]

    def _answer(self, name: str, default: Any, was_asked: bool = True) -> Any:
        field = self.fields[name]
        field.required = False
        if self.posted is None or not was_asked:
            return default
        try:
            return field.clean(field.widget.value_from_datadict(self.posted, {}, name))
        except forms.ValidationError:
            return default

    def _named(self, kind: str) -> dict[str, int]:
        posted = self.posted or {}
        recalled = getattr(self.last, f"{kind}s") | (getattr(self.stored, f"{kind}s") if self.posted is None else {})
        answers = (
            value.partition(":") for name, value in posted.items() if re.fullmatch(f"{kind}_[0-9a-f]{{12}}", name)
        )
        return {key: pk for key, pk in recalled.items() if name_field(kind, key) not in posted} | {
            key: int(pk) for pk, _colon, key in answers if pk.isdecimal() and len(pk) < 19
        }

    def _receipt(self) -> str:
        if self.posted.get("received_when_tested"):
            return DAY_OF_TEST
        day = self._typed("received_on", DayField(required=False))
        return day.isoformat() if day else ""

    def _limits(self) -> str:
        limits = (name for name in self.posted if re.fullmatch("limit_[A-Z]{1,3}", name))
        typed = {name.removeprefix("limit_"): self._typed(name, MeasuredField(required=False)) for name in limits}
        return str(Answers({letter: f"{limit.value:f}" for letter, limit in typed.items() if limit}))

    def _typed(self, name: str, field: forms.Field) -> Any:
        try:
            return field.clean(self.posted.get(name))
        except forms.ValidationError as error:
            self.problems[name] = error.messages[0]
            return None


class ImportRequestForm(NewRequestForm):
    """Its client is needed only for rows that name none."""

    def __init__(self, data: Mapping[str, Any] | None, stored: Choices, needs_client: bool) -> None:
        initial = {name: getattr(stored, name) for name in ("client", "language", "reference", "due_on", "heat_unit")}
        initial |= {f"designation_{key}": name for key, name in stored.designations.items()}
        initial |= {name if "_" in name else f"client_{name}": text for name, text in stored.new_client.items()}
        initial |= initial_from(TestRequest(own_fields=stored.own_fields))
        super().__init__(
            "sample",
            data,
            with_heat_unit=True,
            initial={name: value for name, value in initial.items() if value not in ("", None)},
        )
        self.needs_client = needs_client
        del self.fields["is_urgent"]
        self.fields["client"].widget.attrs.pop("autofocus", None)

    def clean(self) -> dict[str, Any]:
        return super().clean() if self.needs_client else self.cleaned_data

    def added_to(self, choices: Choices) -> Choices:
        data = self.cleaned_data
        new_client = {"name": data["client_name"], "address": data["client_address"]}
        return replace(
            choices,
            client=data["client"] and data["client"].pk,
            contact=data["contact"] and data["contact"].pk,
            new_client=new_client | {name: data[name] for name in ("contact_name", "contact_email")},
            language=data["language"],
            reference=data["reference"],
            heat_unit=data["heat_unit"],
            own_fields=own_fields.merged(TestRequest.own_level, self.own_values()),
            due_on=data["due_on"].isoformat() if data["due_on"] else "",
            designations={method.key: data[f"designation_{method.key}"] for method in self.methods},
        )
