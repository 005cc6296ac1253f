"""What the tester gives once, for all sets: constants, a meter's start and end, and the state of the gas in it."""

from dataclasses import dataclass, field
from decimal import Decimal

from boilers.logs.channels import Channel
from boilers.logs.subjects import SET_NAMES, FlowUnit, units_of
from boilers.quantities import READINGS
from lab.quantities import CELSIUS, FAHRENHEIT, Unit
from lab.reading.inputs import Inputs
from standards.boiler.checks import positive, within
from standards.findings import Refusal

METER_FIELDS = ("meter_start", "meter_end", "meter_unit", "meter_minutes")
OTHER_FIELDS = (*METER_FIELDS, "standard_c", "flow_factor")


@dataclass(frozen=True)
class MeterReadings:
    start: Decimal
    end: Decimal
    minutes: Decimal | None  # between the two; None for the window's length


@dataclass(frozen=True)
class Given:
    channels: dict[str, Channel] = field(default_factory=dict)  # by subject
    meter: MeterReadings | None = None  # its unit is that of the `flow` channel
    standard_c: Decimal | None = None
    flow_factor: Decimal | None = None  # of a meter that counts in tens, say


def constant_fields(fuel: str) -> dict[str, tuple[str, Unit]]:
    """Every name under which a constant can be given, such as `fuel_m3s_h`, with its subject and unit."""
    names = {
        READINGS[name].field(unit): (subject, unit)
        for subject, name in SET_NAMES.items()
        for unit in units_of(subject, fuel)
    }
    for unit in units_of("flow", fuel):
        if isinstance(unit, FlowUnit) and unit.counts == "rate":
            names[READINGS[unit.quantity].field(unit)] = ("flow", unit)
    names |= {f"meter_{unit.key}": ("meter_pressure", unit) for unit in units_of("meter_pressure", fuel)}
    return names | {f"meter_{unit.key}": ("fuel_temperature", unit) for unit in (CELSIUS, FAHRENHEIT)}


def meter_units(fuel: str) -> list[FlowUnit]:
    return [unit for unit in units_of("flow", fuel) if isinstance(unit, FlowUnit) and unit.counts == "total"]


def read_given(inputs: Inputs, fuel: str) -> Given:
    fields = constant_fields(fuel)
    channels: dict[str, Channel] = {}
    names: dict[str, str] = {}
    for name in inputs.names():
        if name in OTHER_FIELDS:
            continue
        if name not in fields:
            raise Refusal(inputs.field(name[:40]), "boiler.log.unknown_constant", name=name[:40])
        subject, unit = fields[name]
        if names.setdefault(subject, name) != name:
            raise Refusal(inputs.field(name), "input.given_twice", one=names[subject], other=name)
        channels[subject] = Channel(subject, unit, constant=inputs.decimal(name))
        if subject in SET_NAMES:
            READINGS[SET_NAMES[subject]].check(inputs.decimal(name), unit, inputs.field(name))
        elif subject == "flow":
            positive(inputs.number(name), inputs.field(name))
    meter = None
    if any(map(inputs.has, ("meter_start", "meter_end"))):
        if "flow" in names:
            raise Refusal(inputs.field("meter_start"), "input.given_twice", one=names["flow"], other="meter_start")
        meter, channels["flow"] = _meter(inputs, fuel)
    if inputs.has("standard_c"):
        within(inputs.number("standard_c"), 0, 30, inputs.field("standard_c"), "°C")
    if inputs.has("flow_factor"):
        positive(inputs.number("flow_factor"), inputs.field("flow_factor"))
    standard_c, factor = (inputs.decimal(name) if inputs.has(name) else None for name in ("standard_c", "flow_factor"))
    return Given(channels, meter, standard_c, factor)


def _meter(inputs: Inputs, fuel: str) -> tuple[MeterReadings, Channel]:
    start, end = inputs.decimal("meter_start"), inputs.decimal("meter_end")
    if end <= start:
        raise Refusal(inputs.field("meter_end"), "boiler.log.meter_backwards")
    units = {unit.key: unit for unit in meter_units(fuel)}
    spelt = {unit.symbol.replace("³", "3").casefold(): key for key, unit in units.items()}
    key = spelt.get(inputs.text("meter_unit").replace("³", "3").casefold()) or inputs.choice("meter_unit", units)
    minutes = inputs.decimal("meter_minutes") if inputs.has("meter_minutes") else None
    if minutes is not None:
        positive(float(minutes), inputs.field("meter_minutes"))
    return MeterReadings(start, end, minutes), Channel("flow", units[key], constant=end - start)
