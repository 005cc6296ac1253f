"""Whether definitions fit among the lab's other tests: what their formulas take, and what their results are called."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from difflib import get_close_matches
from graphlib import CycleError, TopologicalSorter

from django.conf import settings
from django.utils import translation

from fuels.catalogue import calculation, formulas
from fuels.catalogue.bounds import Bounded
from fuels.catalogue.checking import FORMULAS
from fuels.catalogue.definitions import NUMBER, Edition, Result
from fuels.kinds import KINDS
from lab.methods import METHODS, Json, Method
from lab.quantities import Quantity, Unit
from standards.findings import Refusal
from standards.rounding import plain


class Misfit(Exception):
    """The definition under `key` is refused."""

    def __init__(self, key: str, refusal: Refusal) -> None:
        super().__init__(key, refusal)
        self.key, self.refusal = key, refusal


@dataclass(frozen=True)
class Named:
    """What a name in a formula stands for."""

    quantity: Quantity
    unit: Unit

    @property
    def field(self) -> str:
        return self.quantity.field(self.unit)

    @property
    def trial(self) -> Decimal:
        """A value that it might have."""
        ranges = (self.unit.span(each) for each in (self.quantity.usual, self.quantity.possible) if each)
        middle = next(((low + high) / 2 for low, high in ranges if math.isfinite(low + high)), 10.0)
        return Decimal(plain(middle, 3))

    def as_taken(self) -> Json:
        names = {}
        for code, _language in settings.LANGUAGES:
            with translation.override(code):
                names[code] = str(self.quantity.label)
        return {"field": self.field, "names": names, "unit": self.unit.symbol, "signed": self.quantity.possible[0] < 0}


def outside_names(editions: Iterable[Edition]) -> dict[str, Named]:
    """The numbers that these tests and those in the code give, and the properties: each by its key, and its field."""
    given = [result.quantity for edition in editions for result in edition.results if result.kind == NUMBER]
    named: dict[str, Named] = {}
    for quantity in (*given, *(each for method in _coded() for each in method.gives), *KINDS.values()):
        units = quantity.units if quantity.key in KINDS else quantity.units[:1]
        named |= {quantity.field(unit): Named(quantity, unit) for unit in units}
        named[quantity.key] = Named(quantity, units[0])
    return named


def own_names(results: Iterable[Result]) -> dict[str, Named]:
    numbers = ((each.key, each.given, each.unit) for each in results if each.kind == NUMBER)
    return {key: Named(quantity, unit) for key, quantity, unit in numbers}


def tried(text: str, known: Mapping[str, Named], is_precision: bool = False) -> formulas.Formula:
    """Refuses a formula that names what is not `known`, or that has no value at any of several trial values."""
    formula = formulas.read(text)
    for name in (name for name in formula.names if name not in known):
        if is_precision:
            raise Refusal("", "definition.only_x", name=name)
        if like := get_close_matches(name, known, 1, 0.7):
            raise Refusal("", "definition.misspelt", name=name, meant=like[0])
        raise Refusal("", "definition.unknown_name", name=name)
    usual = {name: known[name].trial for name in formula.names}
    trials = [usual]
    for size in map(Decimal, ("0.07", "1.3", "47", "830", "-47")):
        for names in (formula.names, formula.names[::-1]):
            trials.append({name: size * (1 + Decimal(at) / 3) for at, name in enumerate(names)})
    refusals = []
    for trial in trials:
        try:
            answer = formula({name: Bounded.of(value) for name, value in trial.items()})
        except Refusal as refusal:
            refusals.append(refusal)
            continue
        if not is_precision or answer.value > 0:
            return formula
        refusals.append(Refusal("", "definition.not_positive"))
    raise refusals[0]


def fitted(new: Mapping[str, Json], kept: Mapping[str, Edition]) -> dict[str, Json]:
    """The `new` definitions with what their formulas take. They replace those `kept` under the same keys."""
    editions = {**kept, **{key: Edition(definition) for key, definition in new.items()}}
    done = {}
    for key, definition in new.items():
        others = [edition for other, edition in editions.items() if other != key]
        try:
            if key in METHODS.coded:
                raise Refusal("key", "definition.key_taken", key=key)
            _check_names(editions[key], others)
            takes = _takes(editions[key], others)
        except Refusal as refusal:
            raise Misfit(key, refusal) from None
        done[key] = definition | ({"takes": takes} if takes else {})
    _check_no_circle(editions | {key: Edition(definition) for key, definition in done.items()}, list(new))
    return done


def _coded() -> list[Method]:
    return [method for method in METHODS.coded.values() if method.item_kind == "sample"]


def _shape(quantity: Quantity) -> tuple[object, ...]:
    return quantity.key, quantity.kind, quantity.symbol, list(quantity.options)


def _check_names(edition: Edition, others: list[Edition]) -> None:
    """Two tests may give one quantity, and then share its limits. Two quantities may not share a name."""
    given = [*(each.given for other in others for each in other.results), *(q for m in _coded() for q in m.gives)]
    given += KINDS.values()
    for at, result in enumerate(edition.results):
        own = result.quantity
        for other in () if result.property else given:
            if not {own.key, own.name}.isdisjoint({other.key, *other.fields()}) and _shape(own) != _shape(other):
                raise Refusal(f"results[{at}].key", "definition.key_differs", key=own.key, other=str(other.label))
        given.append(result.given)


def _takes(edition: Edition, others: list[Edition]) -> Json:
    own = own_names(edition.results)
    takes: Json = {}
    outside = outside_names(others) if any(result.formula for result in edition.results) else {}
    fields = {field for named in own.values() for field in named.quantity.fields()}
    known = {name: named for name, named in outside.items() if named.field not in fields} | own
    for at, result in enumerate(edition.results):
        for part in (part for part in FORMULAS if getattr(result, part)):
            try:
                if part != "formula":
                    tried(getattr(result, part), {"x": own[result.key]}, is_precision=True)
                    continue
                names = tried(result.formula, known).names
            except Refusal as refusal:
                raise refusal.at(f"results[{at}].{part}") from None
            if not names:
                raise Refusal(f"results[{at}].formula", "definition.constant")
            takes |= {name: known[name].as_taken() for name in names if name not in own}
    try:
        calculation.in_order(edition)
    except CycleError as error:
        members = error.args[1]
        raise _circle(edition, members, lambda result: result.key in members) from None
    return takes


def _check_no_circle(editions: Mapping[str, Edition], new: list[str]) -> None:
    gives = {method.key: {each.name for each in method.gives} for method in _coded()}
    takes = {method.key: set(method.follows) for method in _coded()}
    for key, edition in editions.items():
        gives[key] = {field for result in edition.results for field in result.given.fields()}
        takes[key] = {taken["field"] for taken in edition.takes.values()}
    needs = {key: [other for other in gives if other != key and gives[other] & takes[key]] for key in takes}
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        key = next((key for key in new if key in error.args[1]), new[0])
        raise Misfit(key, _circle(editions[key], error.args[1], lambda result: bool(result.formula))) from None


def _circle(edition: Edition, members: list[str], is_at_fault: Callable[[Result], bool]) -> Refusal:
    at = next((at for at, result in enumerate(edition.results) if is_at_fault(result)), 0)
    return Refusal(f"results[{at}].formula", "definition.circle", circle=" → ".join(members))
