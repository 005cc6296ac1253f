"""The quantities that a set of readings can hold, under their names in the calculators' input."""

from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _

from lab.reading.numbers import Plausible
from lab.wording import Text


@dataclass(frozen=True)
class Quantity:
    name: str
    label: Text
    unit: str
    plausible: Plausible


QUANTITIES = {
    quantity.name: quantity
    for quantity in (
        Quantity("flue_c", _("Flue gas"), "°C", (40, 1200)),
        Quantity("air_c", _("Combustion air"), "°C", (-60, 600)),
        Quantity("o2_pct", _("O₂, dry"), "%", (0, 25)),
        Quantity("co2_pct", _("CO₂, dry"), "%", (0, 40)),
        Quantity("co_ppm", "CO", "ppm", (0, 200_000)),
        Quantity("fuel_kg_h", _("Fuel flow"), "kg/h", (2, 50_000)),
        Quantity("fuel_l_h", _("Fuel flow"), "L/h", (2, 50_000)),
        Quantity("fuel_m3n_h", _("Fuel flow"), "Nm³/h", (2, 50_000)),
        Quantity("output_kw", _("Measured output"), "kW", (50, 200_000)),
        Quantity("fuel_c", _("Fuel temperature"), "°C", (-60, 400)),
        Quantity("inlet_c", _("Gas inlet"), "°C", (40, 1200)),
        Quantity("outlet_c", _("Gas outlet"), "°C", (40, 1200)),
        Quantity("gas_kg_h", _("Gas flow"), "kg/h", (1000, 2_000_000)),
        Quantity("gas_m3n_h", _("Gas flow"), "Nm³/h", (1000, 2_000_000)),
        Quantity("pressure_bar", _("Boiler pressure"), "bar", (0, 160)),
        Quantity("feedwater_c", _("Feedwater"), "°C", (0, 350)),
        Quantity("steam_c", _("Superheated steam"), "°C", (50, 800)),
        Quantity("flow_c", _("Flow water"), "°C", (10, 300)),
        Quantity("return_c", _("Return water"), "°C", (0, 300)),
    )
}
