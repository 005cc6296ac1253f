"""What an import would do with each row of a table."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any

from fuels.imports.edits import Correction
from fuels.imports.known import Match, Said
from fuels.models import Product
from fuels.properties import Stated
from lab.calculators import Outcome
from lab.methods import METHODS, Figure, Json
from lab.models import Client
from lab.services.calculation import Outcomes
from standards.findings import Finding

ESTIMATE = "heat-estimate"


@dataclass
class Row:
    number: int  # in the file
    details: dict[str, Any] = field(default_factory=dict)  # fields of Sample
    product: Product | None = None
    client: Client | None = None  # unsaved for a new one; None for the import's own
    stated: dict[str, Stated] = field(default_factory=dict)
    method_keys: list[str] = field(default_factory=list)
    tested_on: date | None = None
    # Of the heat estimate.
    entry: Json = field(default_factory=dict)
    inputs: Json = field(default_factory=dict)
    outcome: Outcome | None = None
    faults: list[str] = field(default_factory=list)
    faulty_columns: set[str] = field(default_factory=set)  # by letter
    notes: list[Finding] = field(default_factory=list)  # what was assumed in reading it
    corrections: list[Correction] = field(default_factory=list)
    # Of the catalogue's tests, by their keys.
    test_entries: dict[str, Json] = field(default_factory=dict)
    results: dict[str, Outcome] = field(default_factory=dict)
    of_request: dict[str, str] = field(default_factory=dict)  # the lab's own fields, for the request that it goes on

    @property
    def entries(self) -> dict[str, Json]:
        return ({ESTIMATE: self.entry} if self.entry and ESTIMATE in self.method_keys else {}) | self.test_entries

    @property
    def other_figures(self) -> list[Figure]:
        return [figure for key, outcome in self.results.items() for figure in METHODS[key].figures(outcome.values)]

    @property
    def deviations(self) -> list[Finding]:
        every = [each for outcome in (self.outcome, *self.results.values()) if outcome for each in outcome.deviations]
        return [finding for at, finding in enumerate(every) if finding not in every[:at]]

    @property
    def figures(self) -> list[Figure]:
        return METHODS[ESTIMATE].figures(self.outcome.values) if self.outcome else []

    @property
    def titles(self) -> list[str]:
        return [str(METHODS[key].title) for key in self.method_keys if key not in self.results]


@dataclass
class Plan:
    rows: list[Row]  # those to import
    # The table's names for which the lab has no record, as written, by their folded text.
    unknown_products: dict[str, str]
    unknown_clients: dict[str, str]
    outcomes: Outcomes = field(default_factory=Outcomes)
    notes: list[Finding] = field(default_factory=list)  # about the table as a whole
    # What is still to be asked, or has been.
    needs_receipt: bool = False
    far_off_rows: int = 0
    needs_limits: dict[str, str] = field(default_factory=dict)  # a word such as ND, by its column's letter

    # By row number: what each says, also as it was written if it was corrected, and the earlier sample that it is like.
    said: dict[int, Said] = field(default_factory=dict)
    written: dict[int, Said] = field(default_factory=dict)
    matches: dict[int, Match] = field(default_factory=dict)
    last_row_id: int = 0  # of the earlier rows that these were held against

    @property
    def faulty(self) -> list[Row]:
        return [row for row in self.rows if row.faults]

    @property
    def known(self) -> dict[int, Match]:
        """The rows that were imported before."""
        return {number: match for number, match in self.matches.items() if match.is_same}
