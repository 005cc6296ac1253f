"""What is entered on a catalogue test, from a page or the API, sorted into the test's share and the sample's.

A test's stored entry holds its `values` and their `duplicate` by result, and its `method`. A property is on the
sample. If it was determined twice, the sample has the mean, and the entry has both under `first` and `duplicate`.
"""

import unicodedata
from dataclasses import replace
from typing import Any

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext, gettext_noop

from fuels import density, distillation, properties
from fuels.catalogue import pressure
from fuels.catalogue.bounds import Bounded
from fuels.catalogue.definitions import NUMBER, TEXT, Edition, Result
from fuels.kinds import DENSITY, Kind, Source
from fuels.properties import MAX_METHOD_CHARACTERS, Stated
from fuels.services.properties import read_given
from lab.methods import Json
from lab.reading.inputs import Inputs
from lab.reading.numbers import Measured
from lab.reading.text import fold, without_marks
from standards.findings import Refusal

MAX_TEXT_CHARACTERS = 200
_VISUAL = gettext_noop("Visual")
Properties = dict[str, Stated | None]


def read(edition: Edition, data: Json, product_class: str, designation: str) -> tuple[Json, Properties]:
    """The entry to store, and the properties to set. Those are by `designation` unless `data` names a method."""
    inputs = Inputs(data)
    method = _as_stored(_text(inputs, "method", MAX_METHOD_CHARACTERS))
    values, first = _determination(edition, inputs, {})
    again, second = _determination(edition, inputs.section("duplicate"), first) if inputs.has("duplicate") else ({}, {})
    kpa = pressure.read(edition, inputs)
    if unknown := next((name for name in inputs.unused() if name != "product_class"), None):
        fields = ", ".join(map(edition.entry_name, edition.entered)) or "—"
        raise Refusal(unknown, "catalogue.unknown_field", name=unknown[:40], fields=fields)
    entry: Json = {"values": values, "first": {}, "duplicate": again, "method": method}
    if kpa:
        if not (readings := pressure.correct(edition, kpa, values, first)):
            raise Refusal(pressure.FIELD, "catalogue.nothing_to_correct")
        entry["barometric"] = {pressure.FIELD: f"{kpa:f}", "readings": readings}
        entry["barometric"]["again"] = pressure.correct(edition, kpa, again, second)
    stated = {
        name: each and _with_origin(each, edition, product_class, method or each.method or designation)
        for name, each in first.items()
    }
    for result in edition.entered:
        at, one, other = edition.entry_name(result), stated.get(result.key), second.get(result.key)
        if result.key in again and result.kind != NUMBER:
            raise Refusal(f"duplicate.{at}", "catalogue.no_duplicate")
        if other and not one:
            raise Refusal(at, "catalogue.first_needed")
        if one and other:
            entry["duplicate"] |= other.as_inputs()
            other = properties.read_like(one, replace(other, product_class=product_class), inputs.section("duplicate"))
            _check(other, f"duplicate.{at}")
            entry["first"] |= replace(one, source="", source_name="").as_inputs()
            stated[result.key] = mean_of(one, other, f"duplicate.{at}")
    if "barometric" in entry:
        entry["barometric"]["held"] = pressure.held(stated.values())
    return {name: part for name, part in entry.items() if part}, stated


def cited(designation: str) -> str:
    """In the active language: the starter has one that is a word, and no standard's number."""
    return gettext(_VISUAL) if designation == _VISUAL else designation


def _as_stored(designation: str) -> str:
    for language, _name in settings.LANGUAGES if designation.isalpha() else ():
        with translation.override(language):
            if designation == cited(_VISUAL):
                return _VISUAL
    return designation


def mean_of(one: Stated, other: Stated, at: str = "") -> Stated:
    unit = one.kind.units[0] if one.needs_conversion else one.unit
    a, b = one.in_unit(unit), other.in_unit(unit)
    if a is None or b is None:
        raise Refusal(at, "catalogue.duplicate_unit")
    mean = Measured((a.value + b.value) / 2, a.below_limit or b.below_limit)
    return replace(one, measured=mean, unit=unit, observed=None)


def pair_in(entry: Json, name: str, product_class: str) -> tuple[Stated, Stated] | None:
    """A property's two determinations."""
    sides = ({**entry.get(side, {}), "product_class": product_class} for side in ("first", "duplicate"))
    one, other = (properties.read(Inputs(side), name) for side in sides)
    return (one, properties.read_like(one, other, Inputs({}, "duplicate"))) if one and other else None


def option_for(result: Result, typed: str, at: str = "") -> str:
    """A rating or a choice by any of its names, however it is capitalised or spaced."""
    options, plain = result.data["options"], _plain(typed)
    for option in options:
        if plain in map(_plain, (option["value"], *option.get("names", {}).values())):
            return option["value"]
    choices = ", ".join(map(str, result.quantity.options.values()))
    raise Refusal(at, "input.not_a_choice", text=typed[:40], choices=choices)


def _plain(text: str) -> str:
    return fold(text.replace("&", " and ")).replace(" ", "")


def _determination(edition: Edition, inputs: Inputs, first: Properties) -> tuple[dict[str, str], Properties]:
    values, stated = {}, read_given(inputs, edition.property_names) if _has_curve(edition, inputs) else {}
    for result in edition.entered:
        names = list(dict.fromkeys([edition.entry_name(result), result.key]))
        if kind := result.property:
            name = inputs.one_of(*names, *kind.input_fields())
            if inputs.has(name):
                stated[kind.key] = _stated(result, kind, inputs, name, first.get(kind.key))
            elif any(map(inputs.mentions, (*names, *kind.input_fields()))):
                stated[kind.key] = None
        elif inputs.has(name := inputs.one_of(*dict.fromkeys([*names, result.quantity.name]))):
            values[result.key] = _value(result, inputs, name)
    if len(edition.entered) == 1 and not edition.property_names and inputs.has("unit"):
        inputs.choice("unit", [edition.entered[0].symbol, edition.entered[0].unit.key])
    return values, stated


def _has_curve(edition: Edition, inputs: Inputs) -> bool:
    """As the vapour pressure takes it: `distillation_c`, with all its points."""
    return distillation.NAMES[0] in edition.property_names and any(map(inputs.has, distillation.CURVE_FIELDS))


def _value(result: Result, inputs: Inputs, name: str) -> str:
    at = inputs.field(name)
    if result.kind != NUMBER:
        text = _text(inputs, name, MAX_TEXT_CHARACTERS)
        return text if result.kind == TEXT else option_for(result, text, at)
    number = _number(inputs, name, result.quantity.plausible())
    check_possible(result, number, at)
    return str(number)


def check_possible(result: Result, number: Bounded, at: str) -> None:
    result.quantity.check(number.value, at=at)
    if number.sign and float(number.value) == result.quantity.possible[number.sign == ">"]:
        raise Refusal(at, "property.no_such_limit", value=str(number))


def _number(inputs: Inputs, name: str, plausible: tuple[float, float]) -> Bounded:
    raw = inputs.raw(name)
    if isinstance(raw, str):
        return Bounded.typed(raw, inputs.field(name), plausible=plausible)
    return Bounded.of(inputs.decimal(name))


def one_line(value: Any, at: str, most: int) -> str:
    """Typed text without what cannot be stored or printed."""
    if isinstance(value, dict | list | bool):
        raise Refusal(at, "catalogue.not_text")
    spaced = " ".join(str("" if value is None else value).split())
    text = "".join(letter for letter in spaced if unicodedata.category(letter) not in ("Cc", "Cs"))
    if len(text) > most:
        raise Refusal(at, "property.too_long", most=most)
    return text


def _text(inputs: Inputs, name: str, most: int) -> str:
    return without_marks(one_line(inputs.raw(name), inputs.field(name), most)).strip()


def _stated(result: Result, kind: Kind, inputs: Inputs, name: str, first: Stated | None) -> Stated:
    unit = kind.input_fields().get(name) or (first.unit if first else kind.unit(result.unit.key))
    if inputs.has("unit"):
        known = {said: each for each in kind.input_units for said in (each.symbol, each.key)}
        known |= {"%": known["pct"]} if "pct" in known else {}
        known |= {"ppm": known["mg_kg"]} if "mg_kg" in known else {}
        said = known[inputs.choice("unit", known)]
        if name in kind.input_fields() and said != unit:
            raise Refusal(inputs.field("unit"), "input.given_twice", one=name, other="unit")
        unit = said
    number, at = _number(inputs, name, unit.plausible), inputs.field(name)
    if number.sign == ">":
        raise Refusal(at, "property.no_such_limit", value=str(number))
    origin = distillation.read_origin(inputs) if kind.on_curve else properties.read_origin(inputs, kind.key)
    observed = density.read_observed(inputs, "density_") if kind is DENSITY else None
    stated = Stated(kind, Measured(number.value, bool(number.sign)), unit, *origin, observed)
    _check(stated, at)
    return stated


def _check(stated: Stated, at: str) -> None:
    try:
        stated.check()
    except Refusal as refusal:
        path = at.rpartition(".")[0]
        raise refusal.at(at if refusal.field == stated.field else f"{path}.{refusal.field}".lstrip(".")) from None


def _with_origin(stated: Stated, edition: Edition, product_class: str, method: str) -> Stated:
    """What is entered on its own test was measured here, or by the subcontractor, unless it says otherwise."""
    if not stated.source:
        source = Source.LAB if edition.subcontractor is None else Source.OTHER_LAB
        stated = replace(stated, source=source.value, source_name=edition.subcontractor or "")
    return replace(stated, method=method, product_class=product_class)
