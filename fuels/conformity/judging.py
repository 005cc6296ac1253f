"""Judges the figures of one sample's tests against an agreement. It makes no query."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from django.utils.translation import gettext as _

from fuels import measures
from fuels.conformity import limits
from fuels.conformity.limits import Limit
from fuels.conformity.wording import EXPLANATIONS, VERDICTS
from fuels.measures import InUnit
from fuels.methods import listed_properties
from fuels.models import Agreement
from lab.methods import METHODS, Json, Reported
from lab.verdicts import FAILING
from lab.wording import MESSAGES
from standards import conformity
from standards.conformity import Rule, Verdict
from standards.findings import Refusal
from standards.rounding import plain

# What each of a sample's tests reports, by its method's key.
Figures = Mapping[str, Sequence[Reported]]


@dataclass(frozen=True)
class Line:
    """One result against one limit. Numbers are the strings that print; blank where there is none."""

    quantity: str
    label: str
    value: str
    unit: str
    minimum: str
    maximum: str
    uncertainty: str
    coverage_factor: str
    reproducibility: str
    margin: str
    verdict: Verdict | None  # None where the result is only reported, or the limit does not apply
    cause: str = ""  # the wording code of why it is undecided, or does not apply
    limit_text: str = ""
    limit_short: str = ""  # without the unit
    # The `Reported.quantity` and `position` that it judges; blank for a sum.
    figure: str = ""
    position: int = 0
    figure_key: str = ""  # that of the test's `Figure`; blank for a sum, or a property that the test only used
    is_given: bool = True

    @property
    def verdict_text(self) -> str:
        if self.verdict:
            return str(VERDICTS[self.verdict])
        return _("Does not apply") if self.cause else _("Reported")

    @property
    def fails(self) -> bool:
        return self.verdict in FAILING

    def as_json(self) -> Json:
        cause = MESSAGES.get(self.cause, "") if self.verdict else ""
        worded = {"verdict_text": self.verdict_text, "cause_text": str(cause)}
        return {**vars(self), "verdict": str(self.verdict or ""), **worded}


@dataclass(frozen=True)
class Assessment:
    agreement: Agreement
    lines: list[Line]

    @property
    def verdict(self) -> Verdict | None:
        return verdict_of(line.verdict for line in self.lines)

    def as_json(self) -> Json:
        """In the active language. Pages and the certificate are both drawn from this."""
        return {
            "specification": str(self.agreement),
            "edition": self.agreement.edition,
            "standard_edition": self.agreement.names.get("edition", ""),
            "rule": self.agreement.rule,
            "rule_text": str(self.agreement.get_rule_display()),
            "explanation": str(EXPLANATIONS[Rule(self.agreement.rule)]),
            "verdict": str(self.verdict or ""),
            "verdict_text": str(VERDICTS[self.verdict]) if self.verdict else _("Not judged"),
            "lines": [line.as_json() for line in self.lines],
        }


@dataclass(frozen=True)
class _Value:
    """A figure in the unit of a limit. `number` is None for words, and where it does not convert."""

    method_key: str
    quantity: InUnit
    reported: Reported
    number: Decimal | None
    scale: Decimal = Decimal(1)  # from the unit in which it is reported

    @property
    def is_given(self) -> bool:
        return self.method_key in self.quantity.givers

    @property
    def shown(self) -> str:
        if self.quantity.kind != "number":
            return str(self.quantity.options.get(self.reported.text, self.reported.text))
        return "" if self.number is None else f"{self.reported.qualifier}{self.number:f}"


def verdict_of(verdicts: Iterable[Verdict | None]) -> Verdict | None:
    judged = [verdict for verdict in verdicts if verdict]
    return conformity.worst(judged) if judged else None


class Judge:
    """One agreement, for any number of its samples."""

    def __init__(self, agreement: Agreement, known: limits.Known | None = None) -> None:
        self.agreement = agreement
        self.known = measures.quantities() if known is None else known
        self.limits = limits.read(agreement.limits, self.known)
        self._limited = {each: self.known[each] for limit in self.limits for each in limit.fields if each in self.known}
        self._fields: dict[str, set[str]] = {}

    @property
    def looks_across(self) -> bool:
        """Whether a test's verdict may rest on another test's figures."""
        return not all(limit.is_plain for limit in self.limits)

    def assess(self, figures: Figures, *, each_use: bool = False) -> dict[str, Assessment]:
        """By method. A property is judged on its own test if there is one, and else (or with `each_use`) where used."""
        lines: dict[str, list[Line]] = {}
        for limit in self.limits:
            for value, line in self._lines(limit, figures, each_use):
                lines.setdefault(value.method_key, []).append(line)
        return {key: Assessment(self.agreement, own) for key, own in lines.items()}

    def left_out(self, figures: Figures, awaited: Collection[str] = ()) -> list[str]:
        """The labels of what is limited, has no figure, and is not to come from the `awaited` methods."""
        missing = [
            limit.label_of(field)
            for limit in self.limits
            if self._applies(limit, figures) is not False
            for field in limit.terms
            if not self._values(field, figures) and not any(field in self.fields_of(key) for key in awaited)
        ]
        return list(dict.fromkeys(missing))

    def fields_of(self, method_key: str) -> set[str]:
        """Of what it limits, all that a test by this method gives or uses."""
        if method_key not in self._fields:
            taken = {field for kind in listed_properties(METHODS[method_key]) for field in kind.fields()}
            self._fields[method_key] = {
                field for field, each in self._limited.items() if method_key in each.method_keys or each.key in taken
            }
        return self._fields[method_key]

    def _values(self, field: str, figures: Figures, each_use: bool = False) -> list[_Value]:
        if (quantity := self.known.get(field)) is None:
            return []
        keys = [key for key in figures if field in self.fields_of(key)]
        givers = [key for key in keys if key in quantity.givers]
        return [each for key in (keys if each_use else givers or keys) for each in _read(key, quantity, figures[key])]

    def _lines(self, limit: Limit, figures: Figures, each_use: bool) -> Iterator[tuple[_Value, Line]]:
        terms = [self._values(field, figures, each_use) for field in limit.terms]
        groups = [[value] for value in terms[0]] if len(terms) == 1 else [[each[0] for each in terms if each]]
        for values in filter(None, groups):
            line = self._line(limit, values)
            applies = self._applies(limit, figures)
            if applies is False:
                line = replace(line, verdict=None, cause="conformity.not_applicable")
            elif applies is None and line.verdict not in (None, Verdict.PASS):
                line = replace(line, verdict=Verdict.UNDECIDED, cause="conformity.other_result")
            yield values[0], line

    def _applies(self, limit: Limit, figures: Figures) -> bool | None:
        """None where the other result is missing, or does not settle it."""
        if not limit.condition:
            return True
        met = {
            None if value.number is None else limit.decide(value.number, value.reported.qualifier, prefix="if_")
            for value in self._values(limit.condition, figures)
        }
        return True if met == {Verdict.PASS} else False if met == {Verdict.FAIL} else None

    def _line(self, limit: Limit, values: list[_Value]) -> Line:
        first, is_sum = values[0], len(limit.terms) > 1
        figure, method = first.reported, METHODS[first.method_key]
        own_key = f"{figure.quantity}.{figure.position}" if figure.at else figure.quantity
        line = Line(
            quantity=limit.terms[0],
            label=limit.label if is_sum else str(method.label_of(first.quantity.of, figure.at)),
            value=first.shown,
            unit=limit.unit,
            minimum=limit.stored.get("minimum", ""),
            maximum=limit.stored.get("maximum", ""),
            **dict.fromkeys(("uncertainty", "coverage_factor", "reproducibility", "margin"), ""),
            verdict=None,
            limit_text=limit.text,
            limit_short=limit.short_text,
            figure="" if is_sum else figure.quantity,
            position=figure.position,
            figure_key=own_key if first.is_given and not is_sum else "",
            is_given=first.is_given or is_sum,
        )
        if limit.admitted:
            return replace(line, verdict=Verdict.PASS if figure.text in limit.admitted else Verdict.FAIL)
        return self._by_number(limit, values, line) if first.quantity.kind == "number" else line

    def _by_number(self, limit: Limit, values: list[_Value], line: Line) -> Line:
        stated = [self._stated(value) for value in values]
        uncertainty = conformity.combined([_number(each, "uncertainty") for each in stated])
        factors = {each.get("coverage_factor", "") for each in stated}
        if uncertainty and len(factors) == 1:
            line = replace(line, uncertainty=f"{uncertainty:f}", coverage_factor=factors.pop())
        else:
            uncertainty = None
        qualifiers = {value.reported.qualifier for value in values} - {""}
        numbers = [value.number for value in values if value.number is not None]
        is_whole, qualifier = len(values) == len(limit.terms), "".join(qualifiers)
        total = sum(numbers[1:], numbers[0]) if len(numbers) == len(values) and len(qualifiers) < 2 else None
        line = replace(line, value=f"{qualifier}{total:f}" if total is not None and is_whole else "")
        if not limit.is_numeric:
            return line
        if total is None:
            cause = "conformity.detection_limit" if len(qualifiers) > 1 else "conformity.other_unit"
            return replace(line, verdict=Verdict.UNDECIDED, cause=cause)
        rule, reproducibility = Rule(self.agreement.rule), None
        if rule is Rule.ISO_4259:
            spreads = [
                Decimal(value.reported.reproducibility) * value.scale
                if value.reported.reproducibility
                else _number(own, "reproducibility")
                for value, own in zip(values, stated, strict=True)
            ]
            reproducibility = conformity.combined(spreads)
            line = replace(line, reproducibility=plain(reproducibility, 4) if reproducibility else "")
        try:
            margin = conformity.margin(rule, uncertainty, reproducibility)
        except Refusal as refusal:
            return replace(line, verdict=Verdict.UNDECIDED, cause=refusal.code)
        line = replace(line, margin=plain(margin, 4) if margin else "")
        if not is_whole:
            return self._of_part(limit, total, qualifier, margin, line)
        verdict = limit.decide(total, qualifier, margin)
        if verdict is Verdict.UNDECIDED:
            cause = "conformity.detection_limit" if qualifier == "<" else "conformity.lower_bound"
            return replace(line, verdict=verdict, cause=cause)
        if not qualifier and _is_too_coarse(limit, values[0], total):
            return replace(line, verdict=Verdict.UNDECIDED, cause="conformity.too_coarse")
        return replace(line, verdict=verdict)

    def _of_part(self, limit: Limit, part: Decimal, qualifier: str, margin: Decimal, line: Line) -> Line:
        """A sum that lacks a term has already failed if the rest is over its maximum, and can only grow."""
        grows = all(field in self.known and self.known[field].of.possible[0] >= 0 for field in limit.terms)
        ends = limit.bounds()
        top = ends.get("maximum", ends.get("below"))
        if grows and qualifier != "<" and top and part - margin > Decimal(top):
            return replace(line, value=f"≥{part:f}", verdict=Verdict.FAIL)
        return replace(line, verdict=Verdict.UNDECIDED, cause="conformity.other_result")

    def _stated(self, value: _Value) -> Json:
        return at_level(stated_for(self.agreement, value.method_key, value.quantity), value.number)


def at_level(stated: Json, number: Decimal | None) -> Json:
    """Without its U, where the result lies above the level up to which that holds."""
    if number is not None and "highest" in stated and number > Decimal(stated["highest"]):
        return {name: text for name, text in stated.items() if name not in ("uncertainty", "coverage_factor")}
    return stated


def stated_for(agreement: Agreement, method_key: str, quantity: InUnit) -> Json:
    """The lab's U and R: for a result, those of its method; for a property, also those stated for it by any method."""
    return agreement.uncertainties.get(f"{method_key}.{quantity.key}") or agreement.uncertainties.get(quantity.key, {})


def _read(method_key: str, quantity: InUnit, reported: Sequence[Reported]) -> list[_Value]:
    """In the limit's own unit where the test reports that, as each unit is rounded apart."""
    units, wanted = quantity.of.fields(), quantity.own_unit
    found = [each for each in reported if each.quantity == quantity.key] or [
        each for each in reported if each.quantity in units
    ]
    values = []
    for each in found:
        own, number, scale = units[each.quantity], None, Decimal(1)
        if each.value is not None and each.quantity == quantity.key:
            number = Decimal(each.text)
        elif each.value is not None and own.factor and wanted.factor:
            scale = own.factor / wanted.factor
            if own.offset == wanted.offset == 0 and scale == Decimal(1).scaleb(scale.adjusted()):
                number = Decimal(each.text).scaleb(scale.adjusted())  # adds and drops no digit
            else:
                number = Decimal(plain(wanted.from_first(own.to_first(Decimal(each.text))), 6))
        values.append(_Value(method_key, quantity, each, number, scale))
    return values


def _is_too_coarse(limit: Limit, value: _Value, number: Decimal) -> bool:
    """Water that was rounded to the nearest 0.05 % says nothing about a maximum of 600 mg/kg."""
    if not value.is_given or value.scale <= 1:
        return False
    last_digit = Decimal(value.reported.text).as_tuple().exponent
    steps = (Decimal(q.step) for q in METHODS[value.method_key].gives if q.step and q.name == value.reported.quantity)
    step = next((each for each in steps if each.as_tuple().exponent == last_digit), Decimal(1).scaleb(int(last_digit)))
    half_step = step * value.scale / 2
    gaps = [abs(number - Decimal(end)) for end in limit.bounds().values()]
    # On the limit it passes, unless rounding may have hidden more than a tenth: 0.05 % may be 740 mg/kg.
    return any(gap < half_step and (gap or half_step > abs(number) / 10) for gap in gaps)


def _number(texts: Json, name: str) -> Decimal | None:
    return Decimal(texts[name]) if name in texts else None
