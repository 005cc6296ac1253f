"""`boiler-efficiency` and `waste-heat-boiler`: one firing rate as JSON in, its whole heat account as JSON out."""

from django.utils.translation import gettext_lazy as _

from boilers.calculators import fired, waste_heat
from lab.calculators import Calculator

BOILER_EFFICIENCY = Calculator("boiler-efficiency", fired.compute, title=_("Boiler efficiency by the loss method"))
WASTE_HEAT_BOILER = Calculator("waste-heat-boiler", waste_heat.compute, title=_("Waste-heat boiler"))
