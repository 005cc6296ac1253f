"""The shape of a boiler test's entry. Whatever a page or the API sends is stored only through `cleaned`.

Its fields are those of the calculators: what all firing rates share stands at the top, and the rest under `rates`.
Numbers are kept as strings, with the digits that were typed.
"""

import re
import uuid
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from statistics import mean
from typing import Any

from boilers.calculators.chromatograph import read_components, share_pct
from boilers.calculators.common import TRAVERSED
from boilers.calculators.steadiness import AGREED_CONDITIONS
from boilers.labels import ASSUMPTIONS, CHOICES, COMPONENTS, CONFIRMATIONS, ROLES
from boilers.logs import record
from boilers.output_units import OUTPUT_UNITS
from boilers.quantities import READINGS
from lab.history import MAX_LISTED
from lab.methods import Json
from lab.reading.dates import parse_time
from lab.reading.inputs import Inputs, number_from
from standards.boiler.conditions import OUR_BANDS
from standards.findings import Refusal
from standards.rounding import report

MOST_RATES = 8
# Of a longer list the history keeps only a digest, and a corrected reading must keep its old value.
MOST_SETS = MAX_LISTED
_MOST_POINTS = 48
KEY = re.compile(r"\A[0-9a-f]{8,32}\Z")
# A bomb test is cited as a sample's, not typed.
TYPED_HEAT_SOURCES = ["standard", "estimate"]

Reader = Callable[[Inputs, str], Any]


def cleaned(data: Any) -> Json:
    entry = _object(Inputs(data), _ENTRY)
    names = [rate["name"] for rate in entry.get("rates", [])]
    for i, name in enumerate(names):
        if name in names[:i]:
            raise Refusal(f"rates[{i}].name", "boiler.same_rate_twice", name=name)
    for rate in entry.get("rates", []):
        for one in rate.get("readings", []):
            one.update({name: one.get(name) or mean_of(points) for name, points in one.get("traverse", {}).items()})
    return entry


def mean_of(points: Sequence[str]) -> str:
    """The reading that a traverse gives, as a set shows it."""
    return report(mean(map(Decimal, points)), "0.01")


def new_key() -> str:
    """Names a rate or a set for good, wherever it comes to stand in its list."""
    return uuid.uuid4().hex[:16]


def find(rows: list[Json], key: str) -> Json | None:
    return next((row for row in rows if row["key"] == key), None)


def counted(rate: Json) -> list[Json]:
    """The sets that are not struck out, each with its `number` among them all."""
    sets = enumerate(rate.get("readings", []), start=1)
    return [{"number": number, **one} for number, one in sets if "excluded" not in one]


def _object(inputs: Inputs, shape: Mapping[str, Reader]) -> Json:
    for name in inputs.names():
        if name not in shape:
            raise Refusal(inputs.field(name[:40]), "boiler.unknown_field", name=name[:40])
    values = {name: read(inputs, name) for name, read in shape.items() if inputs.has(name)}
    return {name: value for name, value in values.items() if value not in ({}, [], "")}


def _number(inputs: Inputs, name: str) -> str:
    return f"{inputs.decimal(name):f}"


def _numbers(*names: str) -> dict[str, Reader]:
    return dict.fromkeys(names, _number)


def _points(inputs: Inputs, name: str) -> list[str]:
    if len(points := inputs.values(name)) > _MOST_POINTS:
        raise Refusal(inputs.field(name), "boiler.too_many", most=_MOST_POINTS)
    return [f"{number_from(point, f'{inputs.field(name)}[{i}]'):f}" for i, point in enumerate(points)]


def _gases(inputs: Inputs, name: str) -> Json:
    """Under our names for a chromatograph's components."""
    section = inputs.section(name)
    listed = read_components(section).items()
    return {gas: f"{sum(share_pct(section, name) for name in given):f}" for gas, given in listed}


def _whole(inputs: Inputs, name: str) -> int:
    return int(inputs.decimal(name))


def _text(longest: int) -> Reader:
    def read(inputs: Inputs, name: str) -> str:
        if len(text := inputs.text(name).replace("\0", "")) > longest:
            raise Refusal(inputs.field(name), "boiler.text_too_long", most=longest)
        return text

    return read


def _time(inputs: Inputs, name: str) -> str:
    clock = parse_time(inputs.text(name), field=inputs.field(name))
    return clock.isoformat("seconds" if inputs.text(name).count(":") > 1 else "minutes")


def _choice(inputs: Inputs, name: str) -> str:
    return inputs.choice(name, list(CHOICES[name]))


def _section(shape: Mapping[str, Reader]) -> Reader:
    return lambda inputs, name: _object(inputs.section(name), shape)


def _list(shape: Mapping[str, Reader], most: int, required: str = "") -> Reader:
    def read(inputs: Inputs, name: str) -> list[Json]:
        if inputs.raw(name) == []:
            return []
        if len(inputs.values(name)) > most:
            raise Refusal(inputs.field(name), "boiler.too_many", most=most)
        rows, keys = [], set()
        for row in inputs.rows(name):
            values = _object(row, shape)
            if required and required not in values:
                raise Refusal(row.field(required), "input.missing")
            if "key" in shape:
                if values.get("key") in keys or not KEY.fullmatch(values.get("key", "")):
                    values["key"] = new_key()
                keys.add(values["key"])
            rows.append(values)
        return rows

    return read


_ANALYSIS = _section(_numbers(*COMPONENTS))
_RESIDUE = _section(_numbers("kg_h", "unburned_pct", "temperature_c"))
_FUEL: dict[str, Reader] = {
    "kind": _choice,
    "gas": _choice,
    "description": _text(200),
    "data_source": _choice,
    "sample_test_id": _whole,
    "heat_source": lambda inputs, name: inputs.choice(name, TYPED_HEAT_SOURCES),
    "mass_pct": _ANALYSIS,
    "volume_pct": _gases,
    **_numbers("net_mj_kg", "gross_mj_kg", "net_mj_m3n", "gross_mj_m3n", "calorific_value_rel_pct"),
    **_numbers("density_kg_m3", "density_kg_m3n", "sulfur_pct", "specific_heat_kj_kg_k"),
}
_SET: dict[str, Reader] = {
    "key": _text(32),
    "revision": _whole,
    "time": _time,
    **_numbers(*READINGS),
    "traverse": _section(dict.fromkeys(TRAVERSED, _points)),
    "excluded": _text(1000),
}
_LOG: dict[str, Reader] = {
    "name": _text(200),
    "sha256": _text(64),
    **dict.fromkeys(("every_s", "left_out", "unsteady_rows"), _whole),
    **dict.fromkeys(("first", "last"), _time),
    "day": record.read_day,
    "sources": record.read_sources,
    "findings": record.read_findings,
}
_GUARANTEE: dict[str, Reader] = {
    "basis": _choice,
    **_numbers("efficiency_pct", "tolerance_points", "load_pct", "load_tolerance_points"),
    **_numbers(*(f"output_{unit}" for unit in OUTPUT_UNITS), "output_tolerance_pct"),
}
_RATE: dict[str, Reader] = {
    "key": _text(32),
    "name": _text(30),
    "guarantee": _section(_GUARANTEE),
    "agreed_conditions": _section(_numbers(*AGREED_CONDITIONS)),
    **_numbers("air_moisture_kg_kg", "relative_humidity_pct", "barometric_kpa", "ambient_c", "boiler_house_c"),
    **_numbers("dryness_pct", "leakage_pct", "leakage_kg_h"),
    "residues": _section({"bottom": _RESIDUE, "fly": _RESIDUE, **_numbers("unburned_mj_kg", "volatile_ash_pct")}),
    "blowdown": Inputs.flag,
    "manual_adjustment": Inputs.flag,
    "logs": _list(_LOG, 20, "name"),
    "readings": _list(_SET, MOST_SETS),
}
_ENTRY: dict[str, Reader] = {
    "fuel": _section(_FUEL),
    "gas_description": _text(200),
    "gas_mass_pct": _ANALYSIS,
    "gas_volume_pct": _ANALYSIS,
    **dict.fromkeys(("flow", "gas_flow_source", "gas_composition_source", "medium", "pressure_basis"), _choice),
    "instruments": _section(dict.fromkeys(ROLES, _whole)),
    **dict.fromkeys(("orsat", "analyser_checked_before", "analyser_checked_after"), Inputs.flag),
    "checks": _text(600),
    **dict.fromkeys(("boundary", "sampling"), _choice),
    **dict.fromkeys(CONFIRMATIONS, Inputs.flag),
    "oil_specific_heat_kj_kg_k": _number,
    "bands": _section(_numbers(*OUR_BANDS)),
    "uncertainties": _section(_numbers(*ASSUMPTIONS)),
    "rates": _list(_RATE, MOST_RATES, "name"),
}
