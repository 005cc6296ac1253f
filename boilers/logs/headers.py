"""Kept for programs written against 0.1.0. The matcher does the work: see `boilers.logs.vocabulary`."""

from collections.abc import Collection

from boilers.logs.clocks import kind_of
from boilers.logs.subjects import SET_NAMES, STANDS_IN_FOR
from boilers.logs.vocabulary import vocabulary
from lab.reading.tables import Column, Table
from lab.reading.tables.heads import Part

_FLOWS = ("fuel_kg_h", "fuel_l_h", "fuel_m3n_h", "gas_kg_h", "gas_m3n_h")
_TOTALS = ("l", "kg", "t", "m3", "nm3", "sm3")


def quantities_named(header: str) -> tuple[str, ...]:
    names: list[str] = []
    for fuel in ("gas", "oil", "solid", "waste"):
        for naming in vocabulary(fuel).namings((Part(header),)):
            key = naming.subject.key
            if key == "flow" and not set(naming.stated) & set(_TOTALS):
                names += _FLOWS
            elif key != "flue_net" and (name := SET_NAMES.get(STANDS_IN_FOR.get(key, key))):
                names.append(name)
    # A name that says which end of a waste-heat boiler it is goes first.
    return tuple(sorted(dict.fromkeys(names), key=lambda name: name != "inlet_c"))


def guess_columns(table: Table, wanted: Collection[str]) -> dict[str, Column]:
    """By quantity, and under `time` and `date`: the first column that is named as each."""
    found: dict[str, Column] = {}
    for column in table.columns:
        subject = vocabulary("gas").recognise(column.name)
        kind = kind_of(column) if subject and subject.kind == "time" else column.kind
        if kind in ("clock", "moment", "date"):
            found.setdefault("date" if kind == "date" else "time", column)
        elif name := next((name for name in quantities_named(column.name) if name in wanted), None):
            found.setdefault(name, column)
    return found
