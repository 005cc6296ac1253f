from collections.abc import Collection, Mapping
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from fuels import properties
from fuels.heat import calculator
from fuels.heat.forms import HeatEstimateForm
from fuels.heat.wording import GROSS_LABEL, OTHER_UNITS
from fuels.methods import GROSS_HEAT, NET_HEAT, SampleMethod
from fuels.properties import Stated
from fuels.services.properties import read_given, set_properties
from lab.methods import Figure, Json, Step
from lab.models import Test, User
from lab.quantities import Quantity
from lab.reading.inputs import Inputs
from lab.wording import Text
from standards.heat_estimate import REPRODUCIBILITY_MJ_KG, WATER_DENSITY_KG_M3
from standards.rounding import plain, report


class HeatEstimate(SampleMethod):
    key = "heat-estimate"
    title = _("Estimated heat of combustion")
    designations = ("ASTM D4868", "INSO 19541:2015", "COVENIN 3093:1994")
    usual_designations = {"fa": "INSO 19541:2015", "es": "COVENIN 3093:1994"}
    property_names = calculator.NAMES
    gives = (GROSS_HEAT, NET_HEAT)
    leading = NET_HEAT
    follows_item = True
    needs_item = False
    calculator = calculator.CALCULATOR
    entry_form = HeatEstimateForm
    details_template = "fuels/heat/details.html"
    certificate_template = "fuels/heat/certificate.html"

    def inputs_from(self, product_class: str, stated: Mapping[str, Stated | None], entry: Json) -> Json:
        if not stated.get("density") and (gravity := stated.get("api_gravity")):
            stated = {**stated, "density": calculator.as_density(gravity)}
        return super().inputs_from(product_class, stated, entry)

    def contributors(self, test: Test) -> Collection[int]:
        rows = {row.name: row for row in test.item.specific.properties.all() if row.value}
        gravity = [rows["api_gravity"].entered_by_id] if "api_gravity" in rows and "density" not in rows else []
        return [*super().contributors(test), *gravity]

    def enter(self, user: User, test: Test, data: Json) -> None:
        # While the first determination is unfinished, no calculation would look at the second.
        for duplicate in calculator.parts(Inputs(data))[1:]:
            for name in self.property_names:
                properties.read(duplicate, name)
        if "api_gravity" in data:
            set_properties(user, test.item.specific, read_given(Inputs(data), ["api_gravity"]), entering=test)
            data = {field: value for field, value in data.items() if not field.startswith("api_gravity")}
        super().enter(user, test, data)

    def label_of(self, quantity: Quantity, at: str) -> Text:
        return GROSS_LABEL if quantity is GROSS_HEAT else super().label_of(quantity, at)

    def figures(self, results: Json) -> list[Figure]:
        reported = results["reported"]
        return [
            Figure("gross_mj_kg", GROSS_LABEL, reported["gross_mj_kg"], "MJ/kg", _("constant volume")),
            Figure("net_mj_kg", _("Net heat of combustion"), reported["net_mj_kg"], "MJ/kg", _("constant pressure")),
        ]

    def details(self, inputs: Json, results: Json) -> Json:
        stated = [calculator.read_stated(part) for part in calculator.parts(Inputs(inputs))]
        rows = [row for name in self.property_names for row in _rows([each[name] for each in stated])]
        reported = results["reported"]
        return {
            "inputs": rows,
            "has_external": any(row["is_external"] for row in rows),
            "determinations": [each["reported"] for each in results.get("determinations", [])],
            "difference_mj_kg": reported.get("difference_mj_kg"),
            "is_repeatable": results.get("is_repeatable"),
            **{
                basis: " · ".join(f"{reported[f'{basis}_{key}']} {unit}" for key, unit in OTHER_UNITS.items())
                for basis in ("gross", "net")
            },
        }

    def working(self, inputs: Json, results: Json) -> list[Step]:
        parts = calculator.parts(Inputs(inputs))
        if len(parts) == 1:
            return _steps(parts[0], results)
        steps = [
            Step(f"{_('Determination %(number)s') % {'number': number}} · {step.label}", step.formula)
            for number, (part, own) in enumerate(zip(parts, results["determinations"], strict=True), start=1)
            for step in _steps(part, own)
        ]
        for figure in self.figures(results):
            one, other = (report(each[figure.key], "0.00001") for each in results["determinations"])
            mean = f"({one} + {other}) / 2 = {report(results[figure.key], '0.00001')} → {figure.value} MJ/kg"
            steps.append(Step(f"{_('Mean')} · {figure.label}", mean))
        return steps

    def reproducibility(self, inputs: Json, results: Json, figure_key: str) -> Decimal:
        return REPRODUCIBILITY_MJ_KG

    def statements(self, inputs: Json, results: Json) -> list[Text]:
        return [
            _("These values are estimated from the sample's properties and do not replace a measurement."),
            _("About 95 in 100 such estimates lie within ±0.35 MJ/kg of the measured heat."),
            _("The method's repeatability is 0.05 MJ/kg and its reproducibility 0.15 MJ/kg."),
        ]


def _rows(each: list[Stated]) -> list[Json]:
    """A property in each determination. A converted density has what was observed on a row above."""
    first, *second = (properties.row(stated) for stated in each)
    again = "".join(row["value"] + ("" if row["unit"] == first["unit"] else f" {row['unit']}") for row in second)
    if not any(stated.needs_conversion for stated in each):
        return [{**first, "duplicate": again}]
    read = [f"{s.measured}{'' if s.unit == each[0].unit else f' {s.unit.symbol}'}" for s in each]
    read = [f"{text} @ {s.observed}" if s.observed else text for text, s in zip(read, each, strict=True)]
    observed = {"value": read[0], "duplicate": "".join(read[1:]), "unit": each[0].unit.symbol}
    return [
        {**first, "label": str(_("Observed density")), **observed},
        {**first, "duplicate": again, "method": "ASTM D1250", "source": str(_("Calculated")), "is_external": False},
    ]


def _density_steps(density: Stated) -> list[Step]:
    if (conversion := density.conversion) is None:
        return []
    lines = (
        f"{density.as_typed} → ρ(60 °F) = {report(conversion.at_60f_kg_m3, '0.001')} kg/m³",
        f"ρ(15 °C) = {report(conversion.at_15c_kg_m3, '0.001')} → {conversion.reported_kg_m3} kg/m³",
    )
    return [Step(f"{density.kind.label} · ASTM D1250", "\n".join(lines))]


def _steps(inputs: Inputs, results: Json) -> list[Step]:
    determination, _findings = calculator.read_determination(inputs)
    stated = calculator.read_stated(inputs)
    d, rest = plain(determination.density_kg_m3), plain(determination.hydrocarbon_fraction)
    s, x, y = (plain(pct / 100) for pct in (determination.sulfur_pct, determination.water_pct, determination.ash_pct))
    gross, net = (
        f"{report(results[key], '0.00001')} → {results['reported'][key]} MJ/kg" for key in ("gross_mj_kg", "net_mj_kg")
    )
    water = stated["water"]
    by_volume = water.unit.factor is None and not water.measured.below_limit
    return [
        *_density_steps(stated["density"]),
        *([Step(_("Water by mass"), f"x = {water.measured} % × {WATER_DENSITY_KG_M3} / {d} = {x}")] * by_volume),
        Step(_("Density, and mass fractions of sulfur, water and ash"), f"d = {d} kg/m³\ns = {s}, x = {x}, y = {y}"),
        Step(_("Hydrocarbon fraction"), f"1 − x − y − s = {rest}"),
        Step(
            GROSS_LABEL,
            "(51.916 − 8.792×10⁻⁶ d²)(1 − x − y − s) + 9.420 s\n"
            f"= (51.916 − 8.792×10⁻⁶ × {d}²) × {rest} + 9.420 × {s}\n= {gross}",
        ),
        Step(
            _("Net heat of combustion"),
            "(46.423 − 8.792×10⁻⁶ d² + 3.170×10⁻³ d)(1 − x − y − s) + 9.420 s − 2.449 x\n"
            f"= (46.423 − 8.792×10⁻⁶ × {d}² + 3.170×10⁻³ × {d}) × {rest} + 9.420 × {s} − 2.449 × {x}\n= {net}",
        ),
    ]
