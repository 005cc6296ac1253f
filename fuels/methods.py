"""The base of methods that test a sample and use its properties."""

from collections.abc import Collection, Mapping
from typing import cast

from fuels import distillation, properties
from fuels.models import Sample
from fuels.properties import Stated
from fuels.services.properties import read_given, set_properties
from lab.methods import METHODS, Json, Method
from lab.models import Test, User
from lab.reading.inputs import Inputs
from standards.findings import Refusal


class SampleMethod(Method):
    """Its inputs are the product's class, the properties that it names, and the test's own entry."""

    item_kind = "sample"
    property_names: tuple[str, ...] = ()
    # Its result needs nothing but those properties, so a row of a sheet or the worksheet enters and submits it.
    follows_properties = False

    def inputs(self, test: Test) -> Json:
        sample: Sample = test.item.specific
        return self.inputs_from(sample.product.product_class, sample.stated(), test.entry)

    def inputs_from(self, product_class: str, stated: Mapping[str, Stated | None], entry: Json) -> Json:
        used = [value for name in self.property_names if (value := stated.get(name))]
        return {"product_class": product_class, **properties.as_inputs(used), **entry}

    def is_unfinished(self, refusal: Refusal) -> bool:
        return super().is_unfinished(refusal) or refusal.code == "density.temperature_needed"

    def contributors(self, test: Test) -> Collection[int]:
        return [row.entered_by_id for row in test.item.specific.properties.all() if row.name in self.property_names]

    def enter(self, user: User, test: Test, data: Json) -> None:
        """Properties go to the sample: one that `data` leaves out stays as it is, and a null one is cleared."""
        if stated := read_given(Inputs(data), self.property_names):
            set_properties(user, test.item.specific, stated, entering=test)
        test.entry = {field: value for field, value in data.items() if not self._is_of_sample(field)}

    def _is_of_sample(self, field: str) -> bool:
        kind = properties.kind_of(distillation.NAMES[0] + "_c" if field in distillation.FIELDS else field)
        return field == "product_class" or (kind is not None and kind.name in self.property_names)


def sample_method(key: str) -> SampleMethod:
    return cast(SampleMethod, METHODS[key])
