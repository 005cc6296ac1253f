"""An item's results as one table, in plain JSON and the active language. Its pages and certificate draw it."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass

from lab import accreditation
from lab.methods import Json
from lab.models import Item, Lab, Test
from lab.reading.text import fold

# A table of more lines than this runs a test's many unjudged figures on in one line.
_MOST_LINES = 22
_MANY_FIGURES = 3


@dataclass(frozen=True)
class Row:
    """One figure, with the strings that print; blank where there is none."""

    key: str  # a `Figure.key`; blank for a value that is judged and is no figure of the test, such as an input
    label: str
    value: str
    unit: str
    basis: str = ""
    method: str = ""  # where that is not the test's own
    limit: str = ""
    uncertainty: str = ""
    margin: str = ""
    verdict: str = ""
    verdict_text: str = ""
    cause: str = ""  # why it is undecided


@dataclass(frozen=True)
class Judgement:
    """What a higher package says of an item's tests."""

    rows: Mapping[int, Sequence[Row]]  # by test
    conformity: Json | None = None  # of the item as a whole; see `lab/results/_conclusion.html`


# Each gets the item, the tests, the method keys of its other live tests, and the lab.
JUDGES: list[Callable[[Item, Sequence[Test], Collection[str], Lab], Judgement | None]] = []


def of_tests(item: Item, tests: Sequence[Test], lab: Lab, awaited: Collection[str] = ()) -> Json:
    """From the stored results themselves, as what is signed must be."""
    judgements = [found for judge in JUDGES if tests and (found := judge(item, tests, awaited, lab))]
    entries = [_entry(test, [row for j in judgements for row in j.rows.get(test.pk, ())], lab) for test in tests]
    _drop_repeats(entries)
    return {"tests": entries, "conformity": next((each.conformity for each in judgements if each.conformity), None)}


def laid_out(table: Json, *, is_narrow: bool = False) -> Json:
    """For the templates: which columns have anything to show, and how each test's rows are set."""
    entries = table["tests"]
    is_long = sum(map(_lines, entries)) > _MOST_LINES
    tests = [_laid_out(entry, number, is_long) for number, entry in enumerate(entries, start=1)]
    rows = [row for entry in entries for row in entry["rows"]]
    has_limits = any(row["limit"] or row["verdict"] for row in rows)
    has_uncertainty = not is_narrow and any(row["uncertainty"] or row["margin"] for row in rows)
    return {
        **table,
        "tests": tests,
        "has_limits": has_limits,
        "has_uncertainty": has_uncertainty,
        "has_subcontracted": any(entry["is_subcontracted"] for entry in entries),
        "has_unaccredited": any(entry["is_unaccredited"] for entry in entries),
        "after_method": 2 + 2 * has_limits + has_uncertainty,  # columns
        "lines": sum(_lines(test) + bool(test["run_on"]) for test in tests),
    }


def _entry(test: Test, judged: Sequence[Row], lab: Lab) -> Json:
    figures, rows = test.figures, []
    for figure in figures:
        own = {name: str(text) for name, text in vars(figure).items()}
        rows += [{**vars(row), **own} for row in judged if row.key == figure.key] or [vars(Row(**own))]
    keys = {figure.key for figure in figures}
    subcontractor = test.method.subcontractor(test.inputs)
    return {
        "test_id": test.pk,
        "title": str(test.method.title),
        "designation": test.designation,
        "is_grouped": len(figures) > 1,
        "is_subcontracted": subcontractor is not None,
        "subcontractor": subcontractor or "",
        "is_unaccredited": accreditation.is_outside(test, lab),
        "rows": rows + [{**vars(row), "key": ""} for row in judged if row.key not in keys],
    }


def _drop_repeats(entries: list[Json]) -> None:
    """A property that several tests rest on is judged once: on the row of its own test, if it has one."""

    def said(row: Json) -> tuple[str, ...]:
        return row["label"], row["value"], row["unit"], row["limit"], row["verdict"]

    seen = {said(row) for entry in entries for row in entry["rows"] if row["key"]}
    for entry in entries:
        entry["rows"] = [row for row in entry["rows"] if row["key"] or said(row) not in seen]
        seen |= set(map(said, entry["rows"]))


def _lines(entry: Json) -> int:
    return max(len(entry["rows"]) + entry["is_grouped"], 1)


def _laid_out(entry: Json, number: int, is_long: bool) -> Json:
    """`first` shares the line of the test's number and method, and `others` stand beneath it."""
    plain = [row for row in entry["rows"] if not any(row[name] for name in ("verdict", "limit", "uncertainty"))]
    run_on = plain if is_long and len(plain) >= _MANY_FIGURES else []
    rows = [row for row in entry["rows"] if row not in run_on]
    run_on = [{**row, "with_unit": f"\u2068{row['value']}\u2069 {row['unit']}"} for row in run_on]
    first = rows[0] if rows and rows[0]["key"] and not entry["is_grouped"] else None
    name = name_of(entry["title"], first["label"]) if first else entry["title"]
    parts = {"rows": rows, "first": first, "others": rows[bool(first) :], "run_on": run_on}
    return {**entry, "number": number, "name": name, **parts}


def name_of(title: str, label: str) -> str:
    """Of a test with one figure. Neither may be lost: the title may be all that says that a heat is an estimate."""
    if fold(label) in fold(title):
        return title
    return label if fold(title) in fold(label) else f"{title}: {label}"
