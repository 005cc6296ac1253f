"""`boiler-efficiency` and `waste-heat-boiler`: one firing rate as JSON in, its whole heat account as JSON out."""

from boilers.calculators import fired, waste_heat
from lab.calculators import Calculator

BOILER_EFFICIENCY = Calculator("boiler-efficiency", fired.compute)
WASTE_HEAT_BOILER = Calculator("waste-heat-boiler", waste_heat.compute)
