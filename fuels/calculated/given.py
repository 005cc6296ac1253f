"""The inputs of a calculated property, in the units of its equation and judged for slips."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

from fuels import distillation, properties, slips
from fuels.heat.calculator import mass_pct, read_density
from fuels.kinds import KINDS
from fuels.properties import Stated
from lab.quantities import Quantity
from lab.reading.inputs import Inputs
from standards import heat_estimate
from standards.findings import Finding, Refusal, deviation, term
from standards.products import ProductClass


class Given:
    """`covered` are the products that the equation is for. Where none is named, the first sets the usual ranges."""

    def __init__(self, inputs: Inputs, covered: Sequence[ProductClass]) -> None:
        self.inputs = inputs
        self.findings: list[Finding] = []
        self._class: str = covered[0]
        if inputs.has("product_class"):
            self._class = inputs.choice("product_class", list(ProductClass))
            if self._class not in covered:
                name = term(f"choice.product_class.{self._class}")
                self.findings.append(deviation("calculated.other_product", product_class=name))
        density = read_density(inputs)
        self.findings += slips.judge(inputs, density)
        self.density_kg_m3 = density.converted
        try:
            heat_estimate.check_density(self.density_kg_m3)
        except Refusal as refusal:
            raise refusal.at(inputs.field(density.field)) from None

    def content_pct(self, name: str) -> Decimal:
        stated = properties.need(self.inputs, name)
        pct, findings = mass_pct(stated, self.density_kg_m3)
        self.findings += [*slips.judge_for(self._class, stated), *findings]
        return pct

    def number(self, quantity: Quantity) -> Decimal:
        name = self.inputs.one_of(*quantity.fields())
        unit, value = quantity.fields()[name], self._exact(self.inputs, name)
        self.findings += quantity.judge(value, unit, name)
        return unit.to_first(value)

    def has_point(self, point: str) -> bool:
        holder, name, _unit = self._place_of(point)
        return holder.has(name)

    def temperatures_c(self, *points: str) -> list[Decimal]:
        """Each as `t50_c` or `t50_f`, as a sample's property, or in a curve."""
        read = [self._point(point) for point in points]
        for (_, lower), (at, higher) in pairwise(read):
            if higher.converted < lower.converted:
                raise Refusal(at, "calculated.curve_falls", lower=lower.as_typed, higher=higher.as_typed)
        return [stated.converted for _at, stated in read]

    def _point(self, point: str) -> tuple[str, Stated]:
        holder, name, unit = self._place_of(point)
        kind, at, value = KINDS[f"{distillation.NAME}_{point}"], holder.field(name), self._exact(holder, name)
        stated = Stated(kind, holder.measured(name), kind.unit(unit), *distillation.read_origin(self.inputs))
        self.findings += kind.judge(value, stated.unit, at, self._class)
        return at, stated

    def _place_of(self, point: str) -> tuple[Inputs, str, str]:
        of_sample = KINDS[f"{distillation.NAME}_{point}"].fields()
        name = self.inputs.one_of(f"t{point}_c", f"t{point}_f", *of_sample, *distillation.CURVE_FIELDS)
        if name in distillation.CURVE_FIELDS:
            return self.inputs.section(name), point, name[-1]
        return self.inputs, name, name[-1]

    @staticmethod
    def _exact(inputs: Inputs, name: str) -> Decimal:
        if (text := inputs.text(name)).startswith(("<", ">", "≤", "≥")):
            raise Refusal(inputs.field(name), "calculated.from_bound", value=text[:40])
        return inputs.decimal(name)
