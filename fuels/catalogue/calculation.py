"""A catalogue test's results, from its inputs alone. Those hold a copy of its edition."""

from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal, localcontext
from graphlib import TopologicalSorter

from fuels import properties, slips
from fuels.catalogue import bounds, entries, formulas, pressure
from fuels.catalogue.bounds import Bounded, NoDirection
from fuels.catalogue.definitions import NUMBER, Edition, Result
from fuels.kinds import Source
from fuels.properties import Stated
from lab.calculators import Outcome
from lab.methods import Json
from lab.quantities import Unit
from lab.reading.inputs import Inputs
from standards.findings import Finding, Refusal, deviation, note
from standards.rounding import plain, report, step_for


@dataclass(frozen=True)
class _Measured:
    """A result before rounding. `each` holds its one or two determinations."""

    number: Bounded
    unit: Unit
    each: tuple[Bounded, ...] = ()


def calculate(inputs: Json) -> Outcome:
    return _Calculation(inputs).outcome()


def in_order(edition: Edition) -> list[Result]:
    """Its formulas, each after those that it takes. Raises `graphlib.CycleError` for a circle."""
    own = {result.key: result for result in edition.results if result.formula}
    needs = {key: formulas.read(result.formula).names for key, result in own.items()}
    return [own[key] for key in TopologicalSorter(needs).static_order() if key in own]


def rounded(result: Result, number: Bounded, unit: Unit) -> str:
    """A bound is rounded outwards, so that it stays true."""
    step = _step(result, number.value, unit)
    if not step:
        return number.sign + (plain(number.value, 6) if result.formula else f"{number.value:f}")
    if not number.sign:
        return report(number.value, step)
    with localcontext(prec=400):
        steps = (number.value / step).to_integral_value(ROUND_CEILING if number.sign == "<" else ROUND_FLOOR)
        return number.sign + report(steps * step, step)


def _step(result: Result, value: Decimal, unit: Unit) -> Decimal | None:
    if result.quantity.figures:
        return step_for(value, result.quantity.figures)
    step = Decimal(result.step_in(unit) or result.quantity.step or 0)
    if result.property and 0 < value < step:
        # 8 mg/kg of sulfur that is typed as a percentage must not become 0.00.
        others = (each for each in result.property.units if each.factor and result.step_in(each))
        step = min([step, *(_span(Decimal(result.step_in(each)), each, unit).normalize() for each in others)])
    return step or None


def _span(difference: Decimal, unit: Unit, other: Unit) -> Decimal:
    """In another unit. A percentage by volume counts as one by mass."""
    return difference * (unit.factor or 1) / (other.factor or 1)


def converted(number: Bounded, unit: Unit, other: Unit) -> Bounded:
    if unit.key == other.key:
        return number
    return bounds.through(lambda value: _span(value + unit.offset, unit, other) - other.offset, number)


def reproducibility_at(result: Result, value: Decimal, unit: Unit) -> Decimal | None:
    return _limit_at(result.reproducibility, result, Bounded.of(value), unit) if result.reproducibility else None


def _limit_at(formula: str, result: Result, number: Bounded, unit: Unit) -> Decimal | None:
    try:
        limit = formulas.read(formula)({"x": Bounded.of(converted(number, unit, result.unit).value)}).value
    except Refusal:
        return None
    return _span(limit, result.unit, unit) if limit >= 0 else None


class _Calculation:
    def __init__(self, inputs: Json) -> None:
        self.inputs, self.edition = inputs, Edition(inputs["edition"])
        self.findings: list[Finding] = pressure.findings(inputs)
        self.reported: dict[str, str] = {}  # by field
        self.parts: dict[str, Json] = {}  # by result
        # What formulas take: each result as it is reported, in its own unit.
        self.numbers = {
            name: Bounded.stored(shown, taken["signed"])
            for name, taken in self.edition.takes.items()
            if isinstance(shown := inputs.get("followed", {}).get(name), str)
        }

    def outcome(self) -> Outcome:
        for result in self.edition.entered:
            self._enter(result)
        for result in self.edition.entered:
            is_begun = result.key in self.inputs.get("duplicate", {})
            if result.key not in self.parts and (is_begun or not result.is_optional):
                raise Refusal(self.edition.entry_name(result), "input.missing")
        for result in in_order(self.edition):
            self._derive(result)
        if not self.parts:
            raise Refusal(self.edition.entry_name(self.edition.results[0]), "input.missing")
        self._check_rising()
        return Outcome({"reported": self.reported, "results": self.parts}, self.findings)

    def _enter(self, result: Result) -> None:
        typed = self.inputs.get("values", {}).get(result.key)
        at = self.edition.entry_name(result)
        if result.property:
            if stated := properties.read(Inputs(self.inputs), result.key):
                self._report(result, self._of_property(result, stated), at)
        elif typed is not None and result.kind == NUMBER:
            both = filter(None, (typed, self.inputs.get("duplicate", {}).get(result.key)))
            each = tuple(Bounded.stored(text, result.quantity.possible[0] < 0) for text in both)
            self._report(result, self._joined(each, result.unit, at), at)
        elif typed is not None:
            text = entries.option_for(result, typed, at) if result.quantity.options else typed
            self.reported[result.key] = text
            self.parts[result.key] = {"field": result.key, "shown": text, "unit": ""}

    def _of_property(self, result: Result, stated: Stated) -> _Measured:
        product_class = self.inputs["product_class"]
        both = entries.pair_in(self.inputs, result.key, product_class) or (stated,)
        for each, path in zip(both, ("", "duplicate."), strict=False):
            self.findings += slips.judge_for(product_class, each, path=path)
        if stated.source == Source.CUSTOMER and not any(f.code == "catalogue.from_customer" for f in self.findings):
            self.findings.append(deviation("catalogue.from_customer"))
        keeps_unit = not stated.needs_conversion and (stated.unit.factor is None or result.step_in(stated.unit))
        unit = stated.unit if keeps_unit else result.unit
        values = [each.in_unit(unit) for each in both]
        numbers = tuple(Bounded.stored(str(value), signed=False) for value in values)
        return self._joined(numbers, unit, self.edition.entry_name(result))

    def _joined(self, each: tuple[Bounded, ...], unit: Unit, at: str) -> _Measured:
        try:
            return _Measured(bounds.mean(*each) if len(each) == 2 else each[0], unit, each)
        except NoDirection:
            raise Refusal(f"duplicate.{at}", "catalogue.opposite_bounds") from None

    def _derive(self, result: Result) -> None:
        formula = formulas.read(result.formula)
        for name in (name for name in formula.names if name not in self.numbers):
            names = next((each.names for each in self.edition.results if each.key == name), None)
            names = names or self.edition.takes[name]["names"]
            if several := self.inputs.get("followed", {}).get(name):
                raise Refusal("", "catalogue.two_sources", name=names, values=", ".join(several))
            if result.is_optional and (self.edition.entered or len(self.edition.results) > 1):
                return
            raise Refusal("", "catalogue.waiting", name=names)
        try:
            number = formula(self.numbers)
            self._report(result, _Measured(number, result.unit), result.key)
        except Refusal as refusal:
            if not (result.is_optional and refusal.code == "formula.no_direction" and self.parts):
                raise
            self.findings.append(note("catalogue.no_result", name=result.names, **refusal.values))
            return
        self.parts[result.key]["worked"] = f"{formula.filled(self.numbers)} = {number.sign}{plain(number.value)}"

    def _report(self, result: Result, measured: _Measured, at: str) -> None:
        number, unit, limit = measured.number, measured.unit, result.detection_limit
        own = converted(number, unit, result.unit)
        for each, path in zip(measured.each or (number,), ("", "duplicate."), strict=False):
            self._judge(result, converted(each, unit, result.unit), path + at)
        if limit is not None and own.sign != ">" and own.value < limit:
            shown = f"<{limit:f}" if unit.key == result.unit.key else f"<{plain(_span(limit, result.unit, unit))}"
        else:
            shown = str(number) if number.sign and number in measured.each else rounded(result, number, unit)
        field = result.quantity.field(unit)
        self.reported[field] = shown
        part: Json = {"field": field, "shown": shown, "unit": unit.symbol, "value": str(number)}
        self.parts[result.key] = part
        signed = result.given.possible[0] < 0
        if unit.factor is not None:
            self.numbers[result.key] = converted(Bounded.stored(shown, signed), unit, result.unit)
        if len(measured.each) == 2:
            part |= self._compare(result, measured, at)
        if big_r := self._precision(result, "reproducibility", Bounded.stored(shown), unit):
            part["reproducibility"] = plain(big_r, 6)

    def _judge(self, result: Result, number: Bounded, at: str) -> None:
        if result.formula and number.sign:
            return
        entries.check_possible(result, number, at)
        low, high = result.quantity.usual or result.quantity.possible
        # A bound is unusual only if all that it allows is.
        if number.sign and float(number.ends[0]) < high and float(number.ends[1]) > low:
            return
        for finding in result.quantity.judge(number.value, at=at):
            self.findings.append(replace(finding, values={**finding.values, "quantity": result.names}))

    def _compare(self, result: Result, measured: _Measured, at: str) -> Json:
        difference = bounds.least_difference(*measured.each)
        part: Json = {"determinations": [str(each) for each in measured.each]}
        if not difference and measured.number.sign:
            return part
        part["difference"], symbol = f"{difference:f}", measured.unit.symbol
        apart = {"name": result.names, "difference": f"{difference:f} {symbol}".strip()}
        if (r := self._precision(result, "repeatability", measured.number, measured.unit)) is None:
            unchecked = [] if result.repeatability else [note("catalogue.unchecked", **apart)]  # type: ignore[arg-type]
            self.findings += unchecked
            return part
        # With enough digits that the comparison can be seen to hold.
        digits = next(n for n in range(3, 40) if (difference > Decimal(plain(r, n))) == (difference > r))
        part |= {"repeatability": plain(r, digits), "is_repeatable": difference <= r}
        if difference > r:
            limit = f"{plain(r, digits)} {symbol}".strip()
            self.findings.append(deviation("catalogue.not_repeatable", field=f"duplicate.{at}", r=limit, **apart))  # type: ignore[arg-type]
        return part

    def _precision(self, result: Result, name: str, number: Bounded, unit: Unit) -> Decimal | None:
        """r or R at this value. A formula that fails there must not stop the result, nor pass for a met check."""
        if not (text := getattr(result, name)):
            return None
        if (limit := _limit_at(text, result, number, unit)) is not None:
            return limit
        x = converted(number, unit, result.unit)
        finding = deviation if name == "repeatability" else note
        self.findings.append(finding(f"catalogue.no_{name}", name=result.names, value=plain(x.value)))
        return None

    def _check_rising(self) -> None:
        by_key = {result.key: result for result in self.edition.results}
        for result in (result for result in self.edition.results if result.key in self.numbers):
            lower = result.not_below
            while lower and lower not in self.numbers:
                lower = by_key[lower].not_below
            if lower and self.numbers[result.key].ends[1] < self.numbers[lower].ends[0]:
                raise Refusal(result.key, "catalogue.falls", name=result.names, other=by_key[lower].names)
