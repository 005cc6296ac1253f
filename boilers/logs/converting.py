"""From the unit that was logged to that of a set, with a record of each step."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from statistics import mean

from boilers.logs.channels import Channel, Needed
from boilers.logs.given import Given
from boilers.logs.needs import Needs
from boilers.logs.spelling import StatedPressure
from boilers.logs.subjects import FlowUnit, PressureUnit, name_in_set
from boilers.quantities import READINGS, normal_m3
from lab.quantities import FAHRENHEIT, Unit
from standards.boiler.constants import NORMAL_PRESSURE_KPA
from standards.findings import Finding, Refusal, note
from standards.rounding import as_decimal, plain

_DIGITS = 5
# Below this a gas line's pressure cannot be an absolute one, and so needs no word to say that it is gauge.
_SURELY_GAUGE_KPA = 60
_IF_CORRECTED = {"m3": "m3n", "ft3": "scf", "ccf": "hscf", "mcf": "kscf"}
_OWN_REFERENCE_C = {"normal": Decimal(0), "standard": Decimal(15), "imperial": FAHRENHEIT.to_first(Decimal(60))}

Logged = Mapping[str, Decimal]


@dataclass(frozen=True)
class Conversion:
    name: str  # in the set
    convert: Callable[[Logged], Decimal] | None  # from a row's logged values; None keeps the digits that were logged
    steps: tuple[Finding, ...] = ()

    def value(self, subject: str, logged: Logged) -> str:
        return plain(self.convert(logged), _DIGITS) if self.convert else f"{logged[subject]:f}"


def conversion(channel: Channel, channels: Mapping[str, Channel], needs: Needs, given: Given) -> Conversion:
    unit, name = channel.unit, name_in_set(channel.subject, channel.unit)
    if isinstance(unit, FlowUnit):
        return _flow(channel, unit, channels, needs, given)
    if isinstance(unit, PressureUnit):
        return _pressure(unit, needs)
    if channel.above_air:
        air, degree = channels["air"].unit, unit.factor or 1
        steps = (note("boiler.log.above_air"),)
        return Conversion(name, lambda row: row["flue"] * degree + air.to_first(row["air"]), steps)
    if unit == READINGS[name].units[0]:
        return Conversion(name, None, (note("boiler.log.wet_o2"),) if channel.subject == "o2_wet" else ())
    return Conversion(name, lambda row: unit.to_first(row[channel.subject]), (_step(unit, READINGS[name].symbol),))


def is_working_volume(channel: Channel | None) -> bool:
    """Of gas as it is in the pipe, which takes its pressure and temperature there to convert."""
    if channel is None or not isinstance(channel.unit, FlowUnit):
        return False
    stated = channel.reference_pressure
    # "At 4 bar" may be gauge or absolute, and "at 1 bar" is a reference state.
    is_clear = stated is None or bool(stated.basis) or stated.kpa < _SURELY_GAUGE_KPA or 95 <= stated.kpa <= 105
    return channel.unit.volume == "working" and (channel.reference_c is None or not is_clear)


def _absolute(stated: StatedPressure, needs: Needs) -> tuple[Decimal, tuple[Finding, ...]]:
    if stated.basis == "absolute" or (not stated.basis and stated.kpa >= _SURELY_GAUGE_KPA):
        return stated.kpa, ()
    kpa, assumed = _barometric(needs)
    return stated.kpa + kpa, assumed


def _step(unit: Unit, to: str, factor: Decimal | None = None) -> Finding:
    factor = factor or unit.factor or Decimal(1)
    shifted = f"(x {'−' if unit.offset < 0 else '+'} {abs(unit.offset)})" if unit.offset else "x"
    times = "" if factor == 1 else " × 5/9" if unit == FAHRENHEIT else f" × {plain(factor, 6)}"
    formula = f"{shifted}{times}".removeprefix("x ") if times else shifted[1:-1]
    # Unbroken, as a line's end would scatter its parts in right-to-left text.
    return note("boiler.log.converted", unit=to, formula=formula.replace(" ", "\xa0"))


def _barometric(needs: Needs) -> tuple[Decimal, tuple[Finding, ...]]:
    kpa = as_decimal(needs.barometric_kpa or NORMAL_PRESSURE_KPA)
    return kpa, () if needs.barometric_kpa else (note("boiler.log.barometric_assumed"),)


def _pressure(unit: PressureUnit, needs: Needs) -> Conversion:
    wanted = needs.pressure_basis or unit.basis or "gauge"
    steps: tuple[Finding, ...] = () if unit.factor == 1 else (_step(unit, "bar"),)
    shift = Decimal(0)
    if not unit.basis:
        steps += (note(f"boiler.log.taken_as_{wanted}"),)
    elif unit.basis != wanted:
        kpa, assumed = _barometric(needs)
        shift = kpa / 100 if wanted == "absolute" else -kpa / 100
        steps += (note(f"boiler.log.made_{wanted}", kpa=plain(kpa)), *assumed)
    same = unit.factor == 1 and not shift
    return Conversion("pressure_bar", None if same else lambda row: unit.to_first(row["pressure"]) + shift, steps)


def _flow(channel: Channel, unit: FlowUnit, channels: Mapping[str, Channel], needs: Needs, given: Given) -> Conversion:
    factor, name = unit.factor or Decimal(1), unit.quantity
    steps: list[Finding] = []
    state: Callable[[Logged], Decimal] | None = None
    reference_c = channel.reference_c
    if reference_c is None and unit.volume in ("standard", "imperial"):
        reference_c = given.standard_c
    if is_working_volume(channel):
        state, steps = _state_in_meter(channel, channels, needs)
        steps = [*([_step(unit, "m³/h")] if factor != 1 else []), *steps]
    elif unit.volume:
        own_c = _OWN_REFERENCE_C.get(unit.volume, Decimal(0))
        if stated := channel.reference_pressure:
            at_c = own_c if reference_c is None else reference_c
            kpa, assumed = _absolute(stated, needs)
            factor *= normal_m3(at_c, kpa) / normal_m3(own_c)
            steps += [note("boiler.log.reference_state", temperature=plain(at_c, 4), kpa=plain(kpa, 6)), *assumed]
        elif reference_c is None or abs(reference_c - own_c) < Decimal("0.01"):
            steps.append(note(f"boiler.log.reference_{unit.volume}"))
        else:
            factor *= normal_m3(reference_c) / normal_m3(own_c)
            steps.append(note("boiler.log.reference_stated", temperature=plain(reference_c, 4)))
    if state is None and factor != 1:
        steps.append(_step(unit, READINGS[name].symbol, factor))
    if given.flow_factor:
        factor *= given.flow_factor
        steps.append(note("boiler.log.multiplied", factor=f"{given.flow_factor:f}"))
    if needs.flow not in ("", name):
        if not {name, needs.flow} <= needs.kg_per_unit.keys():
            wanted = READINGS[needs.flow].symbol
            raise Refusal("flow", "boiler.log.needs_density", column=channel.label, unit=unit.symbol, wanted=wanted)
        by_density = as_decimal(needs.kg_per_unit[name] / needs.kg_per_unit[needs.flow])
        factor, name = factor * by_density, needs.flow
        steps.append(note("boiler.log.by_density", unit=READINGS[name].symbol, factor=plain(by_density, 6)))
    if state is None and factor == 1:
        return Conversion(name, None, tuple(steps))
    return Conversion(name, lambda row: row["flow"] * factor * (state(row) if state else 1), tuple(steps))


def _state_in_meter(
    flow: Channel, channels: Mapping[str, Channel], needs: Needs
) -> tuple[Callable[[Logged], Decimal], list[Finding]]:
    """Normal m³ for each working one."""
    pressure = channels.get("meter_pressure")
    temperature = channels.get("fuel_temperature")
    if pressure is None or temperature is None:
        field = "meter_kpa_g" if pressure is None else "meter_c"
        lacking = [name for name, given in (("meter_kpa_g", pressure), ("meter_c", temperature)) if given is None]
        option = " ".join(f"--given {name}=…" for name in lacking)
        if flow.places:
            amount, join, rest = flow.unit.key.partition("_")
            option += f" | --column {flow.places[0].letter}=flow:{_IF_CORRECTED[amount]}{join}{rest}"
        raise Needed(field, "boiler.log.working_volume", option, column=flow.label, unit=flow.unit.symbol)
    basis = pressure.unit.basis if isinstance(pressure.unit, PressureUnit) else ""
    if not basis and 100 * pressure.unit.to_first(_typical(pressure)) >= _SURELY_GAUGE_KPA:
        letter = pressure.places[0].letter if pressure.places else ""
        start = f"--column {letter}=meter_pressure:" if letter else "--given meter_"
        option = " | ".join(f"{start}{pressure.unit.key}_{end}" for end in "ga")
        raise Needed("meter_pressure", "boiler.log.gauge_or_absolute", option, column=pressure.label)
    added_kpa, assumed = (Decimal(0), ()) if basis == "absolute" else _barometric(needs)

    def state(row: Logged) -> tuple[Decimal, Decimal]:
        absolute_kpa = 100 * pressure.unit.to_first(row["meter_pressure"]) + added_kpa
        if not 50 <= absolute_kpa <= 10_000:
            raise Refusal("meter_kpa_g", "boiler.log.meter_pressure_impossible", kpa=plain(absolute_kpa, 5))
        return temperature.unit.to_first(row["fuel_temperature"]), absolute_kpa

    return lambda row: normal_m3(*state(row)), [note("boiler.log.reference_working"), *assumed]


def _typical(channel: Channel) -> Decimal:
    return mean([point.value for point in channel.known if point.value is not None] or [channel.constant or Decimal(0)])
