"""The base of methods that test a sample and use its properties."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from django.utils.translation import gettext_lazy as _

from fuels import distillation, properties
from fuels.kinds import DENSITY, OBSERVED_FIELDS
from fuels.models import Sample
from fuels.properties import Kind, Stated
from fuels.services.properties import read_given, set_properties
from lab.figures import Summary
from lab.methods import Json, Method, Reported
from lab.models import Test, User
from lab.quantities import Quantity, Unit
from lab.reading.inputs import Inputs
from lab.reading.numbers import Measured
from lab.services import following
from standards.findings import Refusal

_MJ_KG = (Unit("mj_kg", "MJ/kg"),)
# Estimated or measured, a heat is one quantity, so that one limit judges both.
GROSS_HEAT = Quantity("gross", _("Gross heat of combustion"), _MJ_KG, possible=(0, 150), usual=(10, 60))
NET_HEAT = Quantity("net", _("Net heat of combustion"), _MJ_KG, possible=(0, 150), usual=(10, 60))


class SampleMethod(Method):
    """Its inputs are the product's class, the properties that it names, and the test's own entry."""

    item_kind = "sample"
    property_names: tuple[str, ...] = ()

    @property
    def takes(self) -> Sequence[Quantity]:
        return [properties.KINDS[name] for name in self.property_names]

    def inputs(self, test: Test) -> Json:
        sample: Sample = test.item.specific
        return self.inputs_from(sample.product.product_class, sample.stated(), test.entry) | self.followed(test)

    def followed(self, test: Test) -> Json:
        """The inputs that come from the sample's other tests."""
        return following.values(test)

    def followed_from(self, test: Test, reported: Json, stated: Mapping[str, Stated]) -> Json:
        """As `followed`, if the other tests reported these fields and the sample held these properties."""
        return reported

    def inputs_from(self, product_class: str, stated: Mapping[str, Stated | None], entry: Json) -> Json:
        used = [value for name in self.property_names if (value := stated.get(name))]
        return {"product_class": product_class, **properties.as_inputs(used), **entry}

    def is_unfinished(self, refusal: Refusal) -> bool:
        return super().is_unfinished(refusal) or refusal.code == "density.temperature_needed"

    def reported(self, inputs: Json, results: Json) -> Iterable[Reported]:
        """What it gives, and the listed properties as it used them."""
        yield from self.given(inputs, results)
        for kind in listed_properties(self):
            typed = next((field for field in kind.fields() if field in inputs), None)
            if typed and inputs.keys().isdisjoint(OBSERVED_FIELDS if kind is DENSITY else ()):
                yield Reported.of(typed, inputs[typed])  # stored inputs hold the digits as they are shown
            elif stated := properties.read(Inputs(inputs), kind.key):
                name, value = listed(stated)
                yield Reported.of(name, str(value)) if value else Reported(name, "")

    def given(self, inputs: Json, results: Json) -> Iterable[Reported]:
        return super().reported(inputs, results)

    def contributors(self, test: Test) -> Collection[int]:
        rows = test.item.specific.properties.all()
        return [*(row.entered_by_id for row in rows if row.name in self.property_names), *following.editors(test)]

    def enter(self, user: User, test: Test, data: Json) -> None:
        """Properties go to the sample: one that `data` leaves out stays as it is, and a null one is cleared."""
        if stated := read_given(Inputs(data), self.property_names):
            set_properties(user, test.item.specific, stated, entering=test)
        test.entry = {field: value for field, value in data.items() if not self._is_of_sample(field)}

    def _is_of_sample(self, field: str) -> bool:
        kind = properties.kind_of(distillation.NAMES[0] + "_c" if field in distillation.FIELDS else field)
        return field == "product_class" or (kind is not None and kind.name in self.property_names)


def properties_taken(method: Method) -> list[str]:
    """The names of the sample's properties that it takes."""
    return [quantity.key for quantity in method.takes if isinstance(quantity, Kind)]


def as_approved(tests: Iterable[Summary]) -> dict[Kind, dict[str, str]]:
    """The listed properties that approved tests took, each by its field and as they used it."""
    used = {}
    for test in (test for test in tests if test.state == Test.State.APPROVED):
        method, shown = test.method, test.shown
        given = method.given_fields
        for kind in listed_properties(method):
            # A property's own test reports it rounded, which is not what was entered.
            if given.isdisjoint(kind.fields()):
                used[kind] = {field: shown[field] for field in kind.fields() if shown.get(field)}
    return used


def is_listed(kind: Kind) -> bool:
    """Whether it is limited, charted, exported and typed in the worksheet."""
    return not kind.on_curve and kind.key != "api_gravity"


def listed_properties(method: Method) -> list[Kind]:
    return [quantity for quantity in method.takes if isinstance(quantity, Kind) and is_listed(quantity)]


def listed(stated: Stated) -> tuple[str, Measured | None]:
    """The field and value under which a property is listed: as it was typed, but a density at 15 °C."""
    unit = stated.kind.units[0] if stated.needs_conversion else stated.unit
    return stated.kind.field(unit), stated.in_unit(unit)
