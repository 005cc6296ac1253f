"""Whether a definition, typed or loaded, is sound in itself. `fuels.catalogue.fitting` sets it among the others."""

import keyword
import re
from decimal import Decimal
from typing import Any

from django.conf import settings

from fuels import properties
from fuels.catalogue import formulas
from fuels.catalogue.definitions import CHOICE, NUMBER, RATING, TEXT, VALUE, unit_key
from fuels.catalogue.entries import one_line
from fuels.kinds import KINDS
from lab.methods import Json
from lab.reading.inputs import Inputs
from lab.reading.text import fold
from standards.findings import Refusal

MAX_KEY, MAX_NAME, MAX_UNIT, MAX_LISTED, MAX_FIGURES = 40, 100, 20, 30, 12
FORMULAS = ("formula", "repeatability", "reproducibility")
NUMBERS = ("step", "possible_from", "possible_to", "usual_from", "usual_to", "detection_limit")
# The names of an entry's other fields, and of what a formula knows already.
_RESERVED = (
    *(VALUE, "unit", "method", "duplicate", "product_class", "version", "tested_on", "place", "remarks"),
    *("tested_at", "instrument", "instrument_id"),
    *("submit", "draft", "x", "density_temperature", "density_temperature_unit", "distillation"),
    *formulas.FUNCTIONS,
    *keyword.kwlist,
)


def key_from(name: str, joiner: str) -> str:
    """Blank for a name that does not start with a Latin word."""
    words = joiner.join(re.findall("[a-z0-9]+", fold(name)))
    return words[:MAX_KEY].rstrip(joiner) if words[:1].isalpha() else ""


def check_key(key: str) -> None:
    if not re.fullmatch(f"[a-z][a-z0-9-]{{0,{MAX_KEY - 1}}}", key):
        raise Refusal("key", "definition.key", joiner="-", most=MAX_KEY)


def cleaned(key: str, data: Any) -> Json:
    """The definition as it is stored, with nothing blank in it. Raises a `Refusal` that names the field."""
    check_key(key)
    inputs = Inputs(data)
    names, rows = _names(inputs), inputs.rows("results")
    if not names:
        raise Refusal("names.en", "definition.name_needed")
    designations = [one_line(each, "designations", MAX_NAME) for each in inputs.values("designations")]
    for name, listed in (("designations", designations), ("results", rows)):
        if len(listed) > MAX_LISTED:
            raise Refusal(name, "definition.too_many", most=MAX_LISTED)
    if not any(designations):
        raise Refusal("designations", "input.missing")
    results = [_result(row, key, at + 1 if len(rows) > 1 else 0) for at, row in enumerate(rows)]
    _check_together(results, rows)
    subcontracted, subcontractor = inputs.flag("subcontracted"), _text(inputs, "subcontractor", MAX_NAME)
    definition = {
        "names": names,
        "designations": list(dict.fromkeys(filter(None, designations))),
        "accredited": inputs.flag("accredited"),
        "subcontracted": subcontracted,
        "subcontractor": subcontracted and subcontractor,
        "results": results,
    }
    if unknown := next(inputs.unused(), None):
        raise Refusal(unknown, "definition.unknown_field")
    return _filled(definition)


def _filled(fields: Json) -> Json:
    return {name: value for name, value in fields.items() if value}


def _text(inputs: Inputs, name: str, most: int) -> str:
    return one_line(inputs.raw(name), inputs.field(name), most)


def _names(inputs: Inputs) -> dict[str, str]:
    names = inputs.section("names") if inputs.has("names") else Inputs({})
    return _filled({code: _text(names, code, MAX_NAME) for code, _language in settings.LANGUAGES})


def result_key(typed: str, english: str, test_key: str, position: int) -> str:
    """`position` counts from 1 among several results, and is 0 for the only one."""
    own = test_key.replace("-", "_")
    return typed.lower() or (position and (key_from(english, "_") or f"{own[: MAX_KEY - 3]}_{position}")) or own


def _result(inputs: Inputs, test_key: str, position: int) -> Json:
    names = _names(inputs)
    if position and not names:
        raise Refusal(inputs.field("names.en"), "definition.name_needed")
    key = result_key(_text(inputs, "key", MAX_KEY), names.get("en", ""), test_key, position)
    if not re.fullmatch("[a-z][a-z0-9_]*", key):
        raise Refusal(inputs.field("key"), "definition.key", joiner="_", most=MAX_KEY)
    is_part = key not in KINDS and (properties.kind_of(key) or key.removesuffix("_unit") in KINDS)
    if key in _RESERVED or key.startswith("duplicate_") or is_part:
        raise Refusal(inputs.field("key"), "definition.key_taken", key=key)
    kind = inputs.choice("kind", (NUMBER, RATING, CHOICE, TEXT), NUMBER)
    result: Json = {"key": key, "names": names, "kind": kind != NUMBER and kind, "optional": inputs.flag("optional")}
    if kind == NUMBER:
        result |= _number(inputs)
    elif kind != TEXT:
        result["options"] = _options(inputs)
    if key in KINDS:
        result |= _of_property(inputs, result)
    return _filled(result)


def _number(inputs: Inputs) -> Json:
    numbers = {name: inputs.decimal(name) for name in NUMBERS if inputs.has(name)}
    figures = inputs.decimal("figures") if inputs.has("figures") else None
    for name in ("step", "detection_limit"):
        if numbers.get(name, 1) <= 0:
            raise Refusal(inputs.field(name), "definition.not_positive")
    if figures is not None and figures not in range(1, MAX_FIGURES + 1):
        raise Refusal(inputs.field("figures"), "definition.figures", most=MAX_FIGURES)
    if figures and "step" in numbers:
        raise Refusal(inputs.field("figures"), "definition.step_or_figures")
    for name in ("possible", "usual"):
        if numbers.get(f"{name}_from", Decimal("-inf")) >= numbers.get(f"{name}_to", Decimal("inf")):
            raise Refusal(inputs.field(f"{name}_to"), "definition.range")
    low, high = numbers.get("possible_from", Decimal("-inf")), numbers.get("possible_to", Decimal("inf"))
    for name in ("usual_from", "usual_to", "detection_limit"):
        if name in numbers and not low <= numbers[name] <= high:
            raise Refusal(inputs.field(name), "definition.not_possible")
    result: Json = {name: f"{number:f}" for name, number in numbers.items()}
    for name in FORMULAS:
        result[name] = _text(inputs, name, 10 * formulas.MAX_CHARACTERS)
        try:
            formulas.read(result[name] or "0")
        except Refusal as refusal:
            raise refusal.at(inputs.field(name)) from None
    if result["formula"] and not (figures or "step" in numbers):
        raise Refusal(inputs.field("step"), "definition.step_needed")
    unit = _text(inputs, "unit", MAX_UNIT)
    if len(unit_key(unit)) > MAX_KEY:
        raise Refusal(inputs.field("unit"), "property.too_long", most=MAX_UNIT // 4)
    return {"unit": unit, "figures": int(figures or 0), **result, "not_below": _text(inputs, "not_below", MAX_KEY)}


def _options(inputs: Inputs) -> list[Json]:
    at = inputs.field("options")
    rows = inputs.rows("options") if inputs.has("options") and inputs.raw("options") else []
    options = [_filled({"value": _text(row, "value", MAX_NAME), "names": _names(row)}) for row in rows]
    if len(options) < 2 or not all("value" in option for option in options):
        raise Refusal(at, "definition.options")
    if len(options) > MAX_LISTED:
        raise Refusal(at, "definition.too_many", most=MAX_LISTED)
    seen: dict[str, int] = {}
    for position, option in enumerate(options):
        for name in (option["value"], *option.get("names", {}).values()):
            if seen.setdefault(fold(name).replace(" ", ""), position) != position:
                raise Refusal(at, "definition.twice", name=name)
    return options


def _of_property(inputs: Inputs, result: Json) -> Json:
    kind = KINDS[result["key"]]
    if result["kind"] or result["formula"]:
        raise Refusal(inputs.field("key"), "definition.property", key=kind.key)
    units = {unit.key: unit.symbol for unit in (kind.units[:1] if kind.on_curve else kind.units) if unit.factor}
    typed = result["unit"] or kind.symbol
    symbol = units.get(unit_key(typed)) or next((each for each in units.values() if each == typed), None)
    if symbol is None:
        raise Refusal(inputs.field("unit"), "input.not_a_choice", text=typed, choices=", ".join(units.values()))
    given = inputs.section("other_steps") if inputs.has("other_steps") else Inputs({})
    steps = {unit.key: given.decimal(unit.key) for unit in kind.units if given.has(unit.key)}
    if wrong := next((key for key, step in steps.items() if step <= 0), None):
        raise Refusal(given.field(wrong), "definition.not_positive")
    others = {key: f"{step:f}" for key, step in steps.items() if units.get(key) != symbol and not kind.on_curve}
    return {"unit": symbol, "other_steps": others}


def _check_together(results: list[Json], rows: list[Inputs]) -> None:
    for at, (result, row) in enumerate(zip(results, rows, strict=True)):
        earlier = {each["key"]: each for each in results[:at]}
        if result["key"] in earlier:
            raise Refusal(row.field("key"), "definition.twice", name=result["key"])
        if "not_below" in result:
            lower = earlier.get(result["not_below"])
            if lower is None or "kind" in lower or lower.get("unit") != result.get("unit"):
                raise Refusal(row.field("not_below"), "definition.not_below")
