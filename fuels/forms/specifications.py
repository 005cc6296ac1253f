from decimal import Decimal
from typing import Any

from django import forms
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from fuels import measures
from fuels.calculated.methods import CalculatedMethod
from fuels.catalogue.method import CatalogueMethod
from fuels.forms.limits import LimitRows
from fuels.models import Specification, Uncertainties
from fuels.models.specifications import RULES
from fuels.services import specifications
from fuels.services.corrections import Waiting
from lab.forms.base import LabForm, ReasonForm, RecordForm, VersionedForm
from lab.forms.fields import NumberField
from lab.methods import METHODS, Json
from lab.models import TestRequest
from lab.reading.numbers import Plausible
from lab.wording import MESSAGES


class NumberGrid(LabForm):
    """Rows of optional numbers named `key.part`, drawn by `fuels/specifications/grid.html`."""

    parts: tuple[str, ...]
    row_titles: dict[str, str]
    folded_rows: set[str]

    def add_row(self, key: str, title: str, stored: Json, plausible: Plausible | None = None) -> None:
        self.row_titles[key] = title
        for part in self.parts:
            label = f"{title} · {MESSAGES[f'field.{part}']}"
            self.fields[f"{key}.{part}"] = field = NumberField(label=label, required=False, plausible=plausible)
            field.widget.attrs |= {"class": "form-control", "aria-label": label}
            self.initial[f"{key}.{part}"] = Decimal(stored[part]) if part in stored else None

    def headings(self) -> list[str]:
        return [str(MESSAGES[f"field.{part}"]) for part in self.parts]

    def grid_rows(self) -> list[tuple[str, list[forms.BoundField]]]:
        return [(title, [self[f"{key}.{part}"] for part in self.parts]) for key, title in self.row_titles.items()]

    def grids(self) -> list[Json]:
        """The rows that always show, and the folded ones."""
        rows = dict(zip(self.row_titles, self.grid_rows(), strict=True))
        folded = [rows.pop(key) for key in self.row_titles if key in self.folded_rows]
        is_typed = any(field.errors or field.value() for _title, fields in folded for field in fields)
        return [{"rows": list(rows.values())}, {"rows": folded, "is_folded": True, "is_open": is_typed}]

    def grid_values(self) -> dict[str, Json]:
        return {key: {part: self.cleaned_data[f"{key}.{part}"] for part in self.parts} for key in self.row_titles}

    def main_fields(self) -> list[forms.BoundField]:
        return [field for field in super().main_fields() if "." not in field.name]


class SpecificationForm(LimitRows, RecordForm):
    folded = ("orders_tests",)

    class Meta(RecordForm.Meta):
        model = Specification
        fields = ["name", "rule", "product", "client", "checked_edition", "is_usual", "is_active", "orders_tests"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["product"].empty_label = _("Any product")  # type: ignore[attr-defined]
        self.fields["client"].empty_label = _("Any client")  # type: ignore[attr-defined]
        self.folded_title = _("More details")
        self.fields["rule"].help_text = _("The margin of 0.59 R is the recipient's: a supplier's own result gets none.")
        self.add_limits(self.instance.limits)

    def values(self) -> dict[str, Any]:
        return {**super().values(), "limits": self.limit_values()}


def _is_main(measure: measures.Measure) -> bool:
    """The catalogue and the calculated properties are many, and a lab states an uncertainty for few."""
    return not measure.method_key or not isinstance(METHODS[measure.method_key], CatalogueMethod | CalculatedMethod)


class UncertaintiesForm(NumberGrid, VersionedForm):
    parts = specifications.STATED_PARTS

    def __init__(self, record: Uncertainties, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["version"] = record.version
        self.row_titles, self.folded_rows = {}, set()
        for key, measure in measures.measures().items():
            if measure.quantity.kind != "number":
                continue
            if record.stated.get(key) is None and not _is_main(measure):
                self.folded_rows.add(key)
            self.add_row(key, measure.title, record.stated.get(key, {}))
            self.fields[f"{key}.coverage_factor"].widget.attrs["placeholder"] = specifications.USUAL_COVERAGE_FACTOR
            if measure.has_own_reproducibility:
                self.fields[f"{key}.reproducibility"].disabled = True
                self.fields[f"{key}.reproducibility"].widget.attrs["placeholder"] = _("From the standard")


class AgreementForm(LabForm):
    """Part of registering and importing samples, and a page of its own until testing begins."""

    specification = forms.ChoiceField(label=_("Specification"), required=False)
    rule = forms.ChoiceField(
        label=_("Decision rule"), required=False, choices=[("", _("As the specification says")), *RULES.items()]
    )
    only_ticked = forms.BooleanField(
        label=_("Order no further tests for this specification"),
        required=False,
        help_text=_("Otherwise each sample also gets the tests that the specification calls for."),
    )

    def __init__(self, *args: Any, request: TestRequest | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        offered = Specification.objects.filter(is_active=True)
        if request:
            fixed = request.agreements.filter(specification__is_usual=False, specification__orders_tests=True)
            only_ticked = fixed.filter(orders_tests=False).exists()
            self.initial = {**specifications.present_choice(request), "only_ticked": only_ticked}
            fitting = Q(product=None) | Q(product__in=specifications.products_of(request))
            offered = offered.filter(fitting, Q(client=None) | Q(client=request.client))
        self.offered = [(str(each.pk), str(each)) for each in offered]
        self.fields["specification"].choices = [  # type: ignore[attr-defined]
            (specifications.USUAL, _("The usual one for the client and product, if any")),
            (specifications.NONE, _("None: no statement of conformity")),
            *self.offered,
        ]
        ordering = [str(each.pk) for each in offered if each.orders_tests]
        self.fields["only_ticked"].widget.attrs["data-show-when"] = f"specification={','.join(ordering) or '-'}"

    def orders_tests(self) -> bool:
        return not self.cleaned_data["only_ticked"]

    def choice(self) -> tuple[str, str]:
        """The arguments of `specifications.choose`."""
        return self.cleaned_data["specification"], self.cleaned_data["rule"]


class CorrectionForm(ReasonForm):
    """Which requests take a specification's corrected limits."""

    agreements = forms.TypedMultipleChoiceField(
        coerce=int, error_messages={"required": _("Tick the requests to which it applies.")}
    )

    def __init__(self, waiting: list[Waiting], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["agreements"].choices = [(each.agreement.pk, "") for each in waiting]  # type: ignore[attr-defined]
        self.initial["agreements"] = [str(each.agreement.pk) for each in waiting]
