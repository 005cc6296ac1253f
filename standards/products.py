"""The classes of product that the methods' scopes tell apart."""

from enum import StrEnum


class ProductClass(StrEnum):
    GASOLINE = "gasoline"
    KEROSENE = "kerosene"
    TURBINE_FUEL = "turbine-fuel"
    DIESEL = "diesel"
    LIGHT_FUEL_OIL = "light-fuel-oil"
    HEAVY_FUEL_OIL = "heavy-fuel-oil"
    BLEND = "blend"  # with a pure hydrocarbon, or with a fuel that is not from petroleum
    WASTE_OIL = "waste-oil"
    AROMATIC = "aromatic"
    PURE_HYDROCARBON = "pure-hydrocarbon"
    NON_PETROLEUM = "non-petroleum"
    CRUDE_OIL = "crude-oil"
    LUBRICANT = "lubricant"
    OTHER = "other"
