"""What a test method gives the lab in order to be entered, reviewed and certified. Each app registers its own."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any, NamedTuple

from django.urls import reverse

from lab.calculators import Calculator, Outcome
from lab.quantities import Quantity
from lab.wording import Text
from standards.findings import Refusal

if TYPE_CHECKING:
    from lab.forms.entry import EntryForm
    from lab.models import Test, User

Json = dict[str, Any]


@dataclass(frozen=True)
class Figure:
    """A headline result. `value` is the reported string."""

    key: str
    label: Text
    value: str
    unit: str
    basis: Text = ""


class Reported(NamedTuple):
    """One value that a test reports, in no language. Each is also stored as a `FigureRow`."""

    quantity: str  # with its unit, as `Quantity.field` writes it
    text: str  # the digits as reported, or a rating or words
    value: float | None = None  # to sort and filter by; `text` is what is judged and shown
    qualifier: str = ""  # `<` or `>` where the value is a bound
    position: int = 0  # among the test's values of this quantity
    at: str = ""  # what tells those apart, such as a temperature
    reproducibility: str = ""  # the method's own R for it
    is_headline: bool = False  # lists show it

    @classmethod
    def of(
        cls,
        quantity: str,
        shown: str,
        position: int = 0,
        at: str = "",
        reproducibility: Decimal | None = None,
        is_headline: bool = False,
    ) -> "Reported":
        """From a number as it is shown, such as `45.50` or `<0.01`."""
        text = shown.lstrip("<>")
        limit = "" if reproducibility is None else f"{reproducibility:f}"
        return cls(quantity, text, float(text), shown.removesuffix(text), position, at, limit, is_headline)

    @property
    def shown(self) -> str:
        return self.qualifier + self.text


@dataclass(frozen=True)
class Step:
    """One line of a worked calculation, with the numbers filled in."""

    label: Text
    formula: str


class Method(ABC):
    key: str
    title: Text
    item_kind: str  # the model name of the Item subclass that it tests
    designations: tuple[str, ...]
    usual_designations: Mapping[str, str] = {}  # by certificate language; otherwise the first
    calculator: Calculator
    # Specifications, trends, exports and the worksheet know the method by these alone.
    gives: Sequence[Quantity] = ()
    leading: Quantity | None = None  # the one of them that a chart shows unasked
    # It takes nothing but what its item holds, so a row of a sheet or of the worksheet enters and submits it.
    follows_item = False
    # Both templates get `details`; the certificate's also gets its whole `section`.
    details_template: str
    certificate_template: str
    # A method with pages of its own has no form here, and overrides `entry_url` and `enter`.
    entry_form: "type[EntryForm] | None" = None

    @property
    def takes(self) -> Sequence[Quantity]:
        """The quantities that its result rests on."""
        return ()

    @abstractmethod
    def inputs(self, test: "Test") -> Json:
        """All that the result rests on, as it stands now, in plain JSON. Stored on the test as used."""

    def calculate(self, inputs: Json) -> Outcome:
        """The result from `inputs` alone, with no query, so that it can be repeated years later. May refuse."""
        return self.calculator(inputs)

    def is_unfinished(self, refusal: Refusal) -> bool:
        """Whether the refusal only means that more is to be entered, so that a draft may be saved."""
        return refusal.code == "input.missing"

    @abstractmethod
    def figures(self, results: Json) -> list[Figure]:
        """The headline results, for lists, review and the certificate."""

    def reported(self, inputs: Json, results: Json) -> Iterable[Reported]:
        """The values of what it gives, from a stored test of any version. A change here needs a migration."""
        for quantity in self.gives:
            if shown := results["reported"].get(name := quantity.name):
                yield Reported.of(name, shown, 0, "", self.reproducibility(inputs, results, name), is_headline=True)

    def figure_of(self, reported: Reported) -> Figure:
        """A value that it gives, with its label and unit."""
        quantity = next(quantity for quantity in self.gives if reported.quantity in quantity.fields())
        symbol = quantity.fields()[reported.quantity].symbol
        return Figure(reported.quantity, self.label_of(quantity, reported.at), reported.shown, symbol)

    def label_of(self, quantity: Quantity, at: str) -> Text:
        return f"{quantity.label} · \u2068{at}\u2069" if at else quantity.label

    @abstractmethod
    def details(self, inputs: Json, results: Json) -> Json:
        """What the two templates show, as plain JSON in the active language. A certificate freezes it."""

    def working(self, inputs: Json, results: Json) -> list[Step]:
        """How the result was calculated."""
        return []

    def statements(self, inputs: Json, results: Json) -> list[Text]:
        """What every certificate of this method must say."""
        return []

    def reproducibility(self, inputs: Json, results: Json, figure_key: str) -> Decimal | None:
        """The method's R for one of its figures, in that figure's unit, where the standard states one."""
        return None

    def annex_template(self, inputs: Json) -> str:
        """A template for pages after the signatures, if this test has any."""
        return ""

    def contributors(self, test: "Test") -> Collection[int]:
        """The ids of users who entered its inputs elsewhere than on the test. They may not approve it either."""
        return ()

    def enter(self, user: "User", test: "Test", data: Json) -> None:
        """Take `data` as the entry of `test`, which is open and locked. Called by `lab.services.entry.enter`."""
        test.entry = data

    def start_retest(self, user: "User", withdrawn: "Test", retest: "Test") -> None:
        """Carry over what the retest starts from."""
        retest.entry = withdrawn.entry

    def entry_url(self, test: "Test") -> str:
        return reverse("lab:test_entry", args=[test.pk])

    def designation_for(self, language: str) -> str:
        return self.usual_designations.get(language, self.designations[0])


METHODS: dict[str, Method] = {}


def register(method: Method) -> None:
    METHODS[method.key] = method


def methods_for(item_kind: str) -> list[Method]:
    return [method for method in METHODS.values() if method.item_kind == item_kind]
