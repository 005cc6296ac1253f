"""What the calculated properties take beside a sample's properties, and what they give."""

from django.utils.translation import gettext_lazy as _

from lab.quantities import CELSIUS, FAHRENHEIT, Quantity, Unit, described
from standards.calculated import aviation, cetane, residual

_NONE = (Unit("", ""),)

VISCOSITY = Quantity(
    "viscosity", _("Kinematic viscosity"), (Unit("mm2_s", "mm²/s"),), possible=(0.2, 1e6), usual=(1, 20_000)
)
VISCOSITY_AT = Quantity(
    "viscosity_at", _("Temperature of the viscosity"), (CELSIUS, FAHRENHEIT), possible=(-50, 250), usual=(15, 110)
)
AROMATICS = Quantity("aromatics", _("Aromatics"), (Unit("vol_pct", "% V/V"),), possible=(0, 100), usual=(0, 60))
ANILINE_POINT = Quantity(
    "aniline_point", _("Aniline point"), (CELSIUS, FAHRENHEIT), possible=(-40, 250), usual=(20, 100)
)
VISCOSITY_50 = Quantity("viscosity_50", _("Viscosity at 50 °C"), VISCOSITY.units)
described(VISCOSITY, VISCOSITY_AT, VISCOSITY_50, AROMATICS, ANILINE_POINT)

CETANE_INDEX = Quantity("cetane_index", _("Cetane index"), _NONE, (0, 120), (20, 90), step=cetane.STEP)
CETANE_INDEX_TWO_VARIABLE = Quantity(
    "cetane_index_two_variable", _("Cetane index, two variables"), _NONE, (0, 120), (20, 90), step=cetane.STEP
)
CCAI = Quantity("ccai", _("CCAI"), _NONE, (500, 1200), (750, 950), step=residual.CCAI_STEP)
HYDROGEN_ESTIMATE = Quantity(
    "hydrogen_estimate",
    _("Estimated hydrogen"),
    (Unit("pct", "% m/m"),),
    possible=(0, 26),
    usual=(10, 17),
    step=aviation.HYDROGEN_STEP_PCT,
)
described(CETANE_INDEX, CETANE_INDEX_TWO_VARIABLE, CCAI, HYDROGEN_ESTIMATE)
