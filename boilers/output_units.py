"""The units in which contracts and nameplates give a boiler's output. The first is kW."""

from decimal import Decimal

from lab.quantities import Unit

# A tonne of steam "from and at 100 °C" takes up 2256.5 MJ. One at the test's own state has no fixed factor.
OUTPUT_UNITS = {
    unit.key: unit
    for unit in (
        Unit("kw", "kW"),
        Unit("mw", "MW", Decimal(1000)),
        Unit("kcal_h", "kcal/h", Decimal("0.001163")),
        Unit("t_h", "t/h", None),
        Unit("t_h_from_at", "t/h", Decimal("626.8")),
    )
}
# A nameplate gives no steam state, so its t/h are from and at 100 °C.
RATING_UNITS = {key: OUTPUT_UNITS[key] for key in ("kw", "mw", "kcal_h")} | {"t_h": OUTPUT_UNITS["t_h_from_at"]}


def as_written(rated_kw: Decimal, unit_key: str) -> str:
    """A rating is kept in kW, as the exact product of what was written, so dividing gives that back."""
    return f"{RATING_UNITS[unit_key].from_first(rated_kw):f}"
