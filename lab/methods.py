"""What a test method gives the lab in order to be entered, reviewed and certified. Each app registers its own."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, MutableMapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple, TypeAlias

from django.urls import reverse

from lab.calculators import Calculator, Outcome
from lab.quantities import Quantity
from lab.wording import Text
from standards.findings import Refusal

Json = dict[str, Any]
# The models import this module, so it cannot name their classes. A method's own overrides do.
_Test: TypeAlias = Any
_User: TypeAlias = Any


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
    # The fields of the results that it takes from the item's other tests: see `lab.services.following`.
    follows: tuple[str, ...] = ()
    records_instrument = False  # whether the analyst names the instrument, and may give the time
    needs_item = True  # whether it is made on the item itself, and not only worked out from what is known of it
    is_offered = True  # whether it can still be ordered
    # A request fixes the designation to cite. Otherwise the analyst names it on each test, and a request may.
    is_cited_by_request = True
    # Both templates get `details`; the certificate's also gets its whole `section`, and whether space `is_tight`.
    # Without them a test is its rows in the table of results, and has no section.
    details_template = ""
    certificate_template = ""
    # A method with pages of its own has no form here, and overrides `entry_url` and `enter`.
    entry_form: type[Any] | None = None  # a `lab.forms.entry.EntryForm`

    @property
    def takes(self) -> Sequence[Quantity]:
        """The quantities that its result rests on."""
        return ()

    @property
    def given_fields(self) -> set[str]:
        """Of all that it gives, in each unit."""
        return {field for quantity in self.gives for field in quantity.fields()}

    @abstractmethod
    def inputs(self, test: _Test) -> Json:
        """All that the result rests on, as it stands now, in plain JSON. Stored on the test as used."""

    def calculate(self, inputs: Json) -> Outcome:
        """The result from `inputs` alone, with no query, so that it can be repeated years later. May refuse."""
        return self.calculator(inputs)

    # The codes of refusals which mean that it waits for another test.
    awaiting: tuple[str, ...] = ()

    def is_unfinished(self, refusal: Refusal) -> bool:
        """Whether the refusal only means that more is to be entered, so that a draft may be saved."""
        return refusal.code in ("input.missing", *self.awaiting)

    def days_of(self, test: _Test) -> list[date]:
        """The days on which work on it was done."""
        return [test.tested_on] if test.tested_on else []

    def why_not_submit(self, test: _Test) -> Text | None:
        """What is still to be done on a test that may have a result already."""
        return None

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
        return Figure(reported.quantity, self.label_of(quantity, reported.at), quantity.shown(reported.shown), symbol)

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

    def states_reproducibility(self, field: str) -> bool:
        return type(self).reproducibility is not Method.reproducibility

    def is_accredited(self, inputs: Json) -> bool:
        """Whether the test with these inputs lies within the lab's accreditation, if the lab has one."""
        return True

    def subcontractor(self, inputs: Json) -> str | None:
        """None for the lab's own work. Otherwise the other laboratory's name, which may be blank."""
        return None

    def is_supplied(self, inputs: Json) -> bool:
        """Whether the customer supplied the result itself, and not only what it is calculated from."""
        return False

    def annex_template(self, inputs: Json) -> str:
        """A template for pages after the signatures, if this test has any."""
        return ""

    def contributors(self, test: _Test) -> Collection[int]:
        """The ids of users who entered its inputs elsewhere than on the test. They may not approve it either."""
        return ()

    def enter(self, user: _User, test: _Test, data: Json) -> None:
        """Take `data` as the entry of `test`, which is open and locked. Called by `lab.services.entry.enter`."""
        test.entry = data

    def start_retest(self, user: _User, withdrawn: _Test, retest: _Test) -> None:
        """Carry over what the retest starts from."""
        retest.entry = withdrawn.entry

    def entry_url(self, test: _Test) -> str:
        return reverse("lab:test_entry", args=[test.pk])

    def designation_for(self, language: str) -> str:
        return self.usual_designations.get(language, self.designations[0])

    def designation_of(self, test: _Test) -> str:
        request = test.item.request
        return request.designations.get(self.key) or self.designation_for(request.language)


class _Registry(MutableMapping[str, Method]):
    """The methods in the code, and after them those that the lab keeps as records.

    The lab's row holds a stamp of the kept ones, and every request, job and batch begins by reading that row. So
    each thread of each process works with the methods that its own transaction sees, and a look-up costs no query.
    """

    def __init__(self) -> None:
        self.coded: dict[str, Method] = {}
        # Reads the kept methods from the database, and gives their stamp with them.
        self.load: Callable[[], tuple[str, Mapping[str, Method]]] = lambda: ("", {})
        self._latest: tuple[str, Mapping[str, Method]] = ("", {})
        self._seen = threading.local()

    def keep_to(self, stamp: str) -> None:
        latest = self._latest
        if stamp and stamp != latest[0]:
            self.reload()
        else:
            self._seen.kept = latest[1] if stamp else {}

    def reload(self) -> str:
        self._latest = latest = self.load()
        self._seen.kept = latest[1]
        return latest[0]

    def in_use(self) -> dict[str, Method]:
        """All of them, even in a command or a script that has not read the lab's row."""
        if not hasattr(self._seen, "kept"):
            self.reload()
        return self.copy()

    @property
    def _kept(self) -> Mapping[str, Method]:
        return getattr(self._seen, "kept", {})

    def __getitem__(self, key: str) -> Method:
        if method := self.coded.get(key) or self._kept.get(key):
            return method
        self.reload()  # a stored test names it, so it may be newer than this thread's view
        return self._kept[key]

    def get(self, key: str, default: Any = None) -> Any:
        return self.coded.get(key) or self._kept.get(key, default)

    def __contains__(self, key: object) -> bool:
        return key in self.coded or key in self._kept

    def __iter__(self) -> Iterator[str]:
        return iter(self.copy())

    def __len__(self) -> int:
        return len(self.copy())

    def __setitem__(self, key: str, method: Method) -> None:
        self.coded[key] = method

    def __delitem__(self, key: str) -> None:
        del self.coded[key]

    def copy(self) -> dict[str, Method]:
        return {**self.coded, **self._kept, **self.coded}


METHODS = _Registry()


def register(method: Method) -> None:
    METHODS[method.key] = method


def methods_for(item_kind: str) -> list[Method]:
    return [method for method in METHODS.copy().values() if method.item_kind == item_kind]


def offered_for(item_kind: str) -> list[Method]:
    return [method for method in methods_for(item_kind) if method.is_offered]
