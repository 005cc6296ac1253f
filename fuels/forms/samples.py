from functools import cached_property
from typing import Any

from django import forms
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fuels.models import Product, Sample
from lab.forms.base import LabForm, RecordForm
from lab.forms.fields import ManyChoices, SuggestingInput, ask_if_far_off, form_field
from lab.forms.own_fields import OwnFieldsForm
from lab.forms.planning import urgent_field
from lab.methods import offered_for

MAX_SAMPLES = 100
_RARE = ("received_at", "condition", "sampling_method", "sampled_on", "sampled_time", "sampling_place", "sampler")
_WIDGETS = {
    "description": forms.TextInput({"placeholder": _("The client's label, tank or batch")}),
    "condition": SuggestingInput([_("Sealed and intact"), _("Unsealed"), _("Leaking container")]),
    "sampling_method": SuggestingInput(["ASTM D4057", "ASTM D4177", "ISO 3170", "ISO 3171"]),
}


def _tests_field(label: Any, **kwargs: Any) -> forms.MultipleChoiceField:
    def choices() -> list[tuple[str, Any]]:
        return [(method.key, method.title) for method in offered_for("sample")]

    return forms.MultipleChoiceField(label=label, choices=choices, widget=ManyChoices, **kwargs)


def _ask_about_years(form: forms.BaseForm) -> None:
    for name in ("received_at", "sampled_on"):
        ask_if_far_off(form.fields[name])


class ProductSelect(forms.Select):
    """Each option names the product's usual tests, for the page's script to tick."""

    def create_option(self, name: str, value: Any, *args: Any, **kwargs: Any) -> dict[str, Any]:
        option = super().create_option(name, value, *args, **kwargs)
        if value:
            option["attrs"]["data-usual-tests"] = " ".join(value.instance.usual_tests)
        return option


class _ProductField(forms.ModelChoiceField):
    """The samples of one page share `found`, and so look each product up once."""

    found: dict[str, Any]

    def to_python(self, value: Any) -> Any:
        if str(value) not in self.found:
            self.found[str(value)] = super().to_python(value)
        return self.found[str(value)]


class NewSampleForm(OwnFieldsForm, forms.ModelForm):
    folded = _RARE
    folded_title = _("Receipt and sampling")

    product = _ProductField(Product.objects.filter(is_active=True), label=_("Product"), widget=ProductSelect)
    tests = _tests_field(_("Tests"), required=False)  # a specification may order them

    class Meta:
        model = Sample
        fields = ["description", *_RARE]
        widgets = _WIDGETS
        help_texts = {"received_at": _("Blank means now.")}
        formfield_callback = form_field

    field_order = ["product", "description", "tests"]

    def __init__(self, *args: Any, products: dict[str, Any] | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["product"].found = {} if products is None else products  # type: ignore[attr-defined]
        _ask_about_years(self)
        self.add_own_fields(Sample.own_level, after="description")
        self.fields["received_at"].required = False
        self.fields["received_at"].initial = self.initial["received_at"] = None

    def clean_received_at(self) -> Any:
        return self.cleaned_data["received_at"] or timezone.now()

    def values(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in ("product", *self.Meta.fields)} | {
            "own_fields": self.own_values()
        }


class BaseSampleFormSet(forms.BaseFormSet):
    deletion_widget = forms.HiddenInput

    @cached_property
    def _shared(self) -> dict[str, Any]:
        return {"products": {}}

    def get_form_kwargs(self, index: int | None) -> dict[str, Any]:
        return self._shared | super().get_form_kwargs(index)

    def filled(self) -> list[NewSampleForm]:
        deleted = self.deleted_forms
        return [form for form in self.forms if form.has_changed() and form not in deleted]

    def clean(self) -> None:
        if not any(self.errors) and not self.filled():
            raise forms.ValidationError(_("Add at least one sample."))


SampleFormSet = forms.formset_factory(
    NewSampleForm, BaseSampleFormSet, extra=0, min_num=1, max_num=MAX_SAMPLES, validate_max=True, can_delete=True
)


class LateSamplesForm(LabForm):
    is_urgent = urgent_field()


class SampleForm(OwnFieldsForm, RecordForm):
    class Meta(RecordForm.Meta):
        model = Sample
        fields = ["product", "description", *_RARE]
        widgets = _WIDGETS

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        _ask_about_years(self)
        self.add_own_fields(Sample.own_level, self.instance.own_fields, after="description")
        offered = Product.objects.filter(Q(is_active=True) | Q(pk=self.instance.product_id))
        self.fields["product"].queryset = offered  # type: ignore[attr-defined]

    def clean_received_at(self) -> Any:
        # The field shows no seconds; leaving it alone must not count as a change.
        stored, typed = self.initial["received_at"], self.cleaned_data["received_at"]
        return stored if typed == stored.replace(second=0, microsecond=0) else typed

    def values(self) -> dict[str, Any]:
        return super().values() | {"own_fields": self.own_values()}


class ProductForm(RecordForm):
    usual_tests = _tests_field(_("Usual tests"), required=False)

    class Meta(RecordForm.Meta):
        model = Product
        fields = ["name", "product_class", "usual_tests", "is_active"]
