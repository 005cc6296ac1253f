"""All that the user settles on the preview page, as plain JSON, so that a background job can carry it out."""

from dataclasses import dataclass, field
from typing import Any

from fuels.properties import Source

NEW_CLIENT = 0
DAY_OF_TEST = "tested_on"


@dataclass(frozen=True)
class Choices:
    # How the table is read: `lab.reading.tables.Options`, and column letter → target (None: as guessed).
    options: dict[str, str] = field(default_factory=dict)
    mapping: dict[str, str] | None = None
    # The ids of what unknown names in the table stand for, by their folded text.
    products: dict[str, int] = field(default_factory=dict)
    clients: dict[str, int] = field(default_factory=dict)
    # For rows that name no product.
    product: int | None = None
    # Method keys; none means each product's usual tests.
    tests: list[str] = field(default_factory=list)
    submit: bool = True

    # By property name.
    methods: dict[str, str] = field(default_factory=dict)
    source: str = Source.LAB.value
    source_name: str = ""

    # For rows that name no client: an id, or else `new_client` with name, address, contact_name and contact_email.
    client: int | None = None
    new_client: dict[str, str] = field(default_factory=dict)
    contact: int | None = None
    language: str = ""  # blank: the client's
    reference: str = ""
    due_on: str = ""
    designations: dict[str, str] = field(default_factory=dict)
    specification: str = ""
    rule: str = ""
    # Import all its rows, although they were imported before.
    again: bool = False

    heat_unit: str = ""

    # Rows by their numbers: those to leave out, and those to import although they are taken for earlier ones.
    dropped: list[int] = field(default_factory=list)
    anew: list[int] = field(default_factory=list)
    # What to read in place of a cell, by its column's letter and its row's number in the table, such as C7.
    corrections: dict[str, str] = field(default_factory=dict)
    # For rows that were tested before today and state no date of receipt: a date as in ISO 8601, or DAY_OF_TEST.
    received_on: str = ""
    # Whether a date in a far-off year is a fault of its row. The preview says so until it is told that they are right.
    doubts_years: bool = False
    # Stands for the table's headers, so that the next table with them can start from these choices.
    headers: str = ""
    is_recalled: bool = False  # some answers were given for such an earlier table
    # The request's own fields as they are stored, for rows that give none.
    own_fields: dict[str, str] = field(default_factory=dict)

    def as_json(self) -> dict[str, Any]:
        return dict(vars(self))
