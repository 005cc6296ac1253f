"""One limit of a specification: how it is stored, checked and worded.

Limits are stored by quantity and unit, as in `sulfur_mg_kg`; a second one on a quantity has `~2` after that. Each is a
mapping of texts:

    minimum, maximum    bounds that are included; for a rating, its lowest and highest
    above, below        bounds that are not
    one_of              the ratings or choices that pass, joined by `|`
    report              `yes`: the result must be there, and is not judged
    plus                further quantities, joined by spaces, whose sum with this one is judged
    if, if_minimum …    it applies only while the quantity `if` is within those bounds
    test                the method to order for it
    unconfirmed         `yes`: a starter specification leaves it to the lab
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from django.utils.translation import gettext as _

from fuels import measures
from fuels.conformity.wording import BOUNDS
from fuels.measures import InUnit
from lab.methods import METHODS, Json
from lab.reading.inputs import number_from
from lab.wording import word
from standards import conformity
from standards.conformity import Verdict
from standards.findings import Refusal

LOWER, UPPER = ("minimum", "above"), ("maximum", "below")
ENDS = (*LOWER, *UPPER)
YES = "yes"
Known = Mapping[str, InUnit]


@dataclass(frozen=True)
class Limit:
    key: str
    stored: Json
    known: Known

    @cached_property
    def terms(self) -> list[str]:
        """The quantity that it limits, or those of its sum."""
        return [field_of(self.key), *self.stored.get("plus", "").split()]

    @property
    def quantity(self) -> InUnit | None:
        """None once the catalogue no longer has it."""
        return self.known.get(self.terms[0])

    @property
    def condition(self) -> str:
        return self.stored.get("if", "")

    @property
    def fields(self) -> list[str]:
        """All that its verdict rests on."""
        return [*self.terms, self.condition] if self.condition else self.terms

    @property
    def is_plain(self) -> bool:
        return len(self.fields) == 1

    @property
    def admitted(self) -> list[str]:
        return options_in(self.stored.get("one_of", ""))

    def bounds(self, prefix: str = "") -> dict[str, str]:
        return {end: self.stored[prefix + end] for end in ENDS if prefix + end in self.stored}

    @property
    def is_numeric(self) -> bool:
        return bool(self.bounds()) and not self.admitted

    @property
    def unit(self) -> str:
        return self.quantity.unit if self.quantity else ""

    @cached_property
    def label(self) -> str:
        return " + ".join(map(self.label_of, self.terms))

    def label_of(self, field: str) -> str:
        return str(self.known[field].label) if field in self.known else field

    def decide(self, value: Decimal, qualifier: str, margin: Decimal = Decimal(0), prefix: str = "") -> Verdict:
        """With the prefix `if_`, whether its condition is met."""
        ends = {end: Decimal(text) for end, text in self.bounds(prefix).items()}
        quantity = self.known[self.condition if prefix else self.terms[0]]
        return conformity.decide(
            value,
            minimum=ends.get("minimum", ends.get("above")),
            maximum=ends.get("maximum", ends.get("below")),
            margin=margin,
            below_limit=qualifier == "<",
            above_limit=qualifier == ">",
            minimum_excluded="above" in ends,
            maximum_excluded="below" in ends,
            lowest_possible=Decimal(repr(quantity.own_unit.span(quantity.of.possible)[0])),
        )

    @cached_property
    def text(self) -> str:
        return self._text(self.unit)

    @cached_property
    def short_text(self) -> str:
        """Without its unit."""
        return self._text("")

    def _text(self, unit: str) -> str:
        if self.bounds():
            text = _bounds_text(self.bounds(), unit)
        elif self.admitted:
            options = self.quantity.options if self.quantity else {}
            text = f" {_('or')} ".join(f"\u2068{options.get(each, each)}\u2069" for each in self.admitted)
        else:
            text = _("To be filled in") if self.stored.get("unconfirmed") else _("Report")
        if not self.condition:
            return text
        other = self.known.get(self.condition)
        condition = _bounds_text(self.bounds("if_"), other.unit if other else "")
        values = {"limit": text, "quantity": self.label_of(self.condition), "condition": condition}
        return _("%(limit)s, if %(quantity)s is %(condition)s") % values


def field_of(key: str) -> str:
    return key.partition("~")[0]


def options_in(one_of: str) -> list[str]:
    """A bar within a choice is stored as a broken one."""
    return [each.replace("¦", "|") for each in one_of.split("|") if each]


def read(limits: Mapping[str, Json], known: Known | None = None) -> list[Limit]:
    """In the order of the tests, as a database may reorder the stored keys."""
    known = measures.quantities() if known is None else known
    tests = {key: position for position, key in enumerate(METHODS)}
    limited = set(map(field_of, limits))
    order = {
        field: (tests[q.givers[0]] if q.givers else len(tests), at)
        for at, (field, q) in enumerate(known.items())
        if field in limited
    }
    keys = sorted(limits, key=lambda key: (order.get(field_of(key), (len(tests), len(known))), key))
    return [Limit(key, limits[key], known) for key in keys]


def rows(limits: Mapping[str, Json], known: Known | None = None) -> list[Json]:
    """For pages."""
    return [
        {"label": each.label, "unit": each.unit, **each.stored, "limit_text": each.text} for each in read(limits, known)
    ]


def changes(old: Mapping[str, Json], new: Mapping[str, Json], known: Known) -> list[tuple[str, str, str]]:
    """The label of each limit that differs, with its old and new text."""
    before, after = ({limit.key: limit for limit in read(side, known)} for side in (old, new))
    return [
        (limit.label, before[key].text if key in before else "", after[key].text if key in after else "")
        for key, limit in (before | after).items()
        if old.get(key) != new.get(key)
    ]


def checked(limits: Mapping[str, Json]) -> dict[str, Json]:
    """As they are stored. One that says nothing is dropped, and one that no result could meet or fail is refused."""
    known = measures.quantities()
    return {key: stored for key, given in limits.items() if (stored := _checked(key, given, known))}


def doubts(limits: Mapping[str, Json]) -> Iterator[str]:
    """Of bounds that are possible, but that every usual result would pass, or fail: likely in another unit."""
    for limit in read(limits):
        if (quantity := limit.quantity) and limit.is_numeric and quantity.of.usual:
            low, high = quantity.plausible
            for text in limit.bounds().values():
                if not low <= float(text) <= high:
                    shown = {"quantity": limit.label, "value": f"{text} {limit.unit}".strip()}
                    yield word(Refusal(limit.key, "conformity.unusual_limit", **shown))


def _checked(key: str, given: Json, known: Known) -> Json:
    quantity = _among(field_of(key), key, known)
    given = {name: value for name, value in given.items() if value not in (None, "", [], False)}
    stored = _numbers(key, given, quantity) if quantity.kind == "number" else _options(key, given, quantity)
    if stored and "report" in given:
        raise Refusal(f"{key}.report", "conformity.report_with_limit")
    if not stored:
        stored = next(({name: YES} for name in ("report", "unconfirmed") if name in given), {})
    if not stored:
        if given.keys() & {"plus", "if"}:
            raise Refusal(f"{key}.maximum", "conformity.no_limit")
        return {}
    if "plus" in given:
        terms = given["plus"].split() if isinstance(given["plus"], str) else list(given["plus"])
        others = [_among(term, f"{key}.plus", known) for term in terms]
        is_alike = all(each.kind == "number" and each.unit == quantity.unit for each in (quantity, *others))
        if not is_alike or len({quantity.key, *terms}) <= len(terms):
            raise Refusal(f"{key}.plus", "conformity.unlike_terms")
        stored["plus"] = " ".join(terms)
    if any(name == "if" or name.startswith("if_") for name in given):
        other = _among(given["if"], f"{key}.if", known) if "if" in given else None
        ends = _numbers(key, given, other, "if_") if other and other.kind == "number" else {}
        if other is None or not ends or other.of.key == quantity.of.key:
            raise Refusal(f"{key}.if", "conformity.no_condition")
        stored |= {"if": other.key, **ends}
    if "test" in given:
        if given["test"] not in quantity.givers:
            choices = ", ".join(quantity.givers)
            raise Refusal(f"{key}.test", "input.not_a_choice", text=str(given["test"])[:40], choices=choices)
        stored["test"] = given["test"]
    return stored


def _among(field: str, at: str, known: Known) -> InUnit:
    if field not in known:
        raise Refusal(at, "input.not_a_choice", text=field[:40], choices=", ".join(known))
    return known[field]


def _numbers(key: str, given: Json, quantity: InUnit, prefix: str = "") -> Json:
    def at(end: str) -> str:
        return f"{key}.{prefix}{end}"

    ends = {end: number_from(given[prefix + end], at(end)) for end in ENDS if prefix + end in given}
    for end, number in ends.items():
        quantity.of.check(number, quantity.own_unit, at(end))
    for one, other in (LOWER, UPPER):
        if one in ends and other in ends:
            raise Refusal(at(other), "input.given_twice", one=one, other=other)
    lowest, highest = (Decimal(repr(end)) for end in quantity.own_unit.span(quantity.of.possible))
    low, high = ends.get("minimum", ends.get("above", lowest)), ends.get("maximum", ends.get("below", highest))
    if low > high or (low == high and ends.keys() & {"above", "below"}):
        end = next(end for end in (*UPPER, *LOWER) if end in ends)
        raise Refusal(at(end), "conformity.limits_crossed" if low > high else "conformity.nothing_passes")
    return {prefix + end: f"{number:f}" for end, number in ends.items()}


def _options(key: str, given: Json, quantity: InUnit) -> Json:
    """What passes is spelt out, so that a later edition of the test alters no verdict."""
    scale = list(quantity.options)
    ends = {end: str(given[end]) for end in ENDS if end in given}
    wanted = given.get("one_of", [])
    wanted = options_in(wanted) if isinstance(wanted, str) else list(wanted)
    if ends.keys() - ({"minimum", "maximum"} if quantity.kind == "rating" else set()):
        raise Refusal(f"{key}.{next(iter(ends))}", "conformity.not_a_number")
    for name, text in (*ends.items(), *(("one_of", each) for each in wanted)):
        if text not in scale:
            raise Refusal(f"{key}.{name}", "input.not_a_choice", text=text[:40], choices=", ".join(scale))
    if ends:
        wanted = scale[scale.index(ends.get("minimum", scale[0])) : scale.index(ends.get("maximum", scale[-1])) + 1]
        if not wanted:
            raise Refusal(f"{key}.maximum", "conformity.limits_crossed")
    return {**ends, "one_of": "|".join(each.replace("|", "¦") for each in scale if each in wanted)} if wanted else {}


def _bounds_text(ends: Mapping[str, str], unit: str) -> str:
    """In words, as ≥ is easily read the wrong way round in a right-to-left line."""

    def number(text: str) -> str:
        return f"\u2066{text}\u00a0{unit}\u2069" if unit else f"\u2066{text}\u2069"

    if ends.keys() == {"minimum", "maximum"} and not ends["minimum"].startswith("-"):
        return number(f"{ends['minimum']} – {ends['maximum']}")
    return f" {_('and')} ".join(f"{BOUNDS[end]} {number(text)}" for end, text in ends.items())
