"""A sample's properties as somebody stated them, and how they are written in a method's inputs.

In inputs, a value goes under its name and unit (`sulfur_mg_kg`), beside `sulfur_method`, `sulfur_source` and
`sulfur_source_name`. A density may also have `density_temperature_c` or `_f`, and `density_hydrometer`. Each point of
the distillation curve is a property of its own; see `fuels.distillation`. `fuels.kinds` lists them all.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Any

from django.utils.translation import gettext_lazy as _

from fuels import density
from fuels.density import Observed
from fuels.kinds import (
    DENSITY,
    DENSITY_TEMPERATURE,
    DISTILLATION_METHODS,
    HYDROMETER_METHODS,
    KINDS,
    ORIGIN_PARTS,
    Kind,
    Source,
    Unit,
    register,
)
from lab import quantities, wording
from lab.quantities import CELSIUS, FAHRENHEIT
from lab.reading.inputs import Inputs
from lab.reading.numbers import Measured
from lab.reading.text import fold
from standards.findings import Refusal

__all__ = [
    "CELSIUS",
    "DISTILLATION_METHODS",
    "FAHRENHEIT",
    "KINDS",
    "MAX_METHOD_CHARACTERS",
    "MAX_SOURCE_NAME_CHARACTERS",
    "Kind",
    "Observed",
    "Source",
    "Stated",
    "Unit",
    "as_inputs",
    "is_among",
    "kind_of",
    "need",
    "product_class_in",
    "read",
    "read_like",
    "read_origin",
    "register",
    "row",
]

MAX_METHOD_CHARACTERS, MAX_SOURCE_NAME_CHARACTERS = 100, 150

wording.register(
    {
        "property.too_long": _("This can have at most %(most)s characters."),
        "property.no_such_limit": _("%(value)s cannot be a detection limit here. Give the measured value."),
        **{f"property.{why}": wording.MESSAGES[f"quantity.{why}"] for why in ("negative", "other_unit", "impossible")},
    }
)


@dataclass(frozen=True)
class Stated:
    """One property of a sample as somebody stated it."""

    kind: Kind
    measured: Measured
    unit: Unit
    method: str = ""
    source: str = ""
    source_name: str = ""
    # Of a density only. The class decides how it is converted, and belongs to the sample.
    observed: Observed | None = None
    product_class: str = field(default="", compare=False)

    @property
    def field(self) -> str:
        return self.kind.field(self.unit)

    @property
    def source_text(self) -> str:
        return " · ".join(filter(None, [str(Source(self.source).label) if self.source else "", self.source_name]))

    @property
    def as_typed(self) -> str:
        return f"{self.measured} {self.unit.symbol}" + (f" @ {self.observed}" if self.observed else "")

    @property
    def needs_conversion(self) -> bool:
        """A density on another scale, or at another temperature than 15 °C."""
        elsewhere = self.observed is not None and self.observed.temperature_c != 15
        return self.kind.key == DENSITY.key and (self.unit.factor is None or elsewhere)

    @cached_property
    def conversion(self) -> density.Conversion | None:
        if not self.needs_conversion:
            return None
        hydrometer = self.observed and self.observed.hydrometer
        if hydrometer is None:
            hydrometer = is_among(self.method, HYDROMETER_METHODS)
        try:
            return density.for_product(
                self.measured.value, self.unit, self.observed, bool(hydrometer), self.product_class
            )
        except Refusal as refusal:
            raise refusal.at(self.observed.field if self.observed and "temp" in refusal.field else self.field) from None

    @property
    def converted(self) -> Decimal:
        """In the property's first unit; a density at 15 °C. For one below its detection limit, that limit."""
        return self.conversion.reported_kg_m3 if self.conversion else self.unit.to_first(self.measured.value)

    @property
    def relative_density(self) -> float | None:
        """At 60/60 °F, where a conversion has gone through it."""
        return self.conversion.relative if self.conversion else None

    def in_unit(self, unit: quantities.Unit) -> Measured | None:
        """For limits, exports and trends; None where it does not convert. Powers of ten add and drop no digit."""
        try:
            conversion = self.conversion
        except Refusal:  # the sample's product was corrected to one that the tables do not cover
            return None
        value, own = (self.converted, self.kind.units[0]) if conversion else (self.measured.value, self.unit)
        if unit.key != own.key:
            if unit.factor is None or own.factor is None:
                return None
            places = (own.factor / unit.factor).adjusted()
            value = unit.from_first(own.to_first(value)) if unit.offset or own.offset else value.scaleb(places)
        return Measured(value, self.measured.below_limit)

    def as_inputs(self) -> dict[str, str]:
        about = {f"{self.kind.name}_{part}": text for part in ORIGIN_PARTS if (text := getattr(self, part))}
        return {self.field: str(self.measured), **(self.observed.as_inputs() if self.observed else {}), **about}

    def check(self) -> None:
        """Refuse what cannot be, whatever the method. `fuels.slips` judges what is merely unusual."""
        owner = "distillation" if self.kind.on_curve else self.kind.name
        for part, most in (("method", MAX_METHOD_CHARACTERS), ("source_name", MAX_SOURCE_NAME_CHARACTERS)):
            if len(getattr(self, part)) > most:
                raise Refusal(f"{owner}_{part}", "property.too_long", most=most)
        if self.measured.below_limit and not (self.kind.has_detection_limit and self.measured.value > 0):
            raise Refusal(self.field, "property.no_such_limit", value=str(self.measured))
        try:
            self.kind.quantity_in(self.unit).check(self.measured.value, self.unit)
            if self.observed:
                DENSITY_TEMPERATURE.check(self.observed.temperature, self.observed.unit)
        except Refusal as refusal:
            # Clients of the API know these by a property's codes.
            raise Refusal(refusal.field, refusal.code.replace("quantity.", "property."), **refusal.values) from None
        self.conversion  # noqa: B018


def read(inputs: Inputs, name: str) -> Stated | None:
    """The property `name` from a method's inputs, in whichever unit it is there; None if it is not."""
    kind = KINDS[name]
    fields = kind.input_fields()
    field = inputs.one_of(*fields)
    origin = read_origin(inputs, name)
    observed = density.read_observed(inputs, "density_") if kind is DENSITY else None
    if not inputs.has(field):
        return None
    product_class = product_class_in(inputs) if kind is DENSITY else ""
    return Stated(kind, inputs.measured(field), fields[field], *origin, observed, product_class)


def read_origin(inputs: Inputs, name: str) -> tuple[str, str, str]:
    """The method, the source and the source's name."""
    source = inputs.choice(f"{name}_source", Source.values) if inputs.has(f"{name}_source") else ""
    return inputs.text(f"{name}_method"), source, inputs.text(f"{name}_source_name")


def need(inputs: Inputs, name: str) -> Stated:
    stated = read(inputs, name)
    if stated is None:
        raise Refusal(inputs.field(inputs.one_of(*KINDS[name].fields())), "input.missing")
    return stated


def read_like(first: Stated, second: Stated, inputs: Inputs) -> Stated:
    """A second density, from `inputs`, is read on the instrument of the first, at a temperature of its own."""
    if not (first.observed and first.conversion):
        return second
    if second.observed is None:
        if second.unit.factor is None and second.unit != first.unit:
            return second
        # To take it as at 15 °C, or as at the first's temperature, would be a guess.
        raise Refusal(inputs.field(first.observed.field), "density.temperature_needed", temperature=str(first.observed))
    if second.observed.hydrometer is None and not second.method:
        return replace(second, observed=replace(second.observed, hydrometer=first.conversion.hydrometer))
    return second


def product_class_in(inputs: Inputs) -> str:
    """A second determination or a run has its sample's."""
    return inputs.holder_of("product_class").text("product_class").casefold()


def as_inputs(properties: Iterable[Stated]) -> dict[str, str]:
    return {field: text for stated in properties for field, text in stated.as_inputs().items()}


def kind_of(field: str) -> Kind | None:
    """The property to which an input field belongs."""
    owners = (kind for kind in KINDS.values() if field.startswith(kind.key))
    return next((kind for kind in owners if field in kind.input_fields() or field in kind.about_fields), None)


@lru_cache(maxsize=256)
def is_among(method: str, methods: tuple[str, ...]) -> bool:
    """`astm d 4052-22` and `D4052` are both ASTM D4052."""
    typed = fold(method).replace(" ", "")
    listed = (fold(name).replace(" ", "").removeprefix("astm") for name in methods)
    return any(re.search(rf"{name}(?![0-9])", typed) for name in listed)


def row(stated: Stated) -> Mapping[str, Any]:
    """For a table of inputs, on a page or a certificate. A converted density also has what was `observed`."""
    shown = {"value": str(stated.measured), "unit": stated.unit.symbol}
    if stated.needs_conversion:
        first = stated.kind.units[0]
        shown = {"value": str(stated.in_unit(first) or "—"), "unit": first.symbol, "observed": stated.as_typed}
    return {
        "label": str(stated.kind.label),
        **shown,
        "method": stated.method,
        "source": stated.source_text,
        "is_external": stated.source in (Source.CUSTOMER, Source.OTHER_LAB),
    }
