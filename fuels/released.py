"""Kept for programs written against 0.1.0, through `lab.aliases`. Nothing in the product uses it."""

from typing import Any

from django.utils.functional import lazy

from fuels import measures
from fuels.measures import InUnit
from lab import quantities as described
from lab.methods import Json
from lab.reading.numbers import Plausible
from lab.wording import Text

USUAL_MEASURE = lazy(measures.usual_key, str)()


def limit_rows(limits: dict[str, Json]) -> list[Json]:
    known = measures.quantities()
    return [{"label": q.label, "unit": q.unit, **limits[key]} for key, q in known.items() if key in limits]


def Quantity(key: str, label: Text, unit: str, plausible: Plausible, method_keys: tuple[str, ...] = ()) -> InUnit:
    own_unit = described.Unit("", unit)
    return InUnit(described.Quantity(key, label, (own_unit,), usual=plausible), own_unit, method_keys)


def __getattr__(name: str) -> Any:
    if name == "RESULTS":
        return tuple(measures.quantities()[key] for key in ("gross_mj_kg", "net_mj_kg", "pressure_kpa"))
    if name == "LIMITABLE_PROPERTIES":
        return tuple(kind.key for kind in measures.listed_kinds())
    raise AttributeError(name)
