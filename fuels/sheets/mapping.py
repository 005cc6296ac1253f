"""Which column holds what: guessed from the header, and open to the user's correction."""

from statistics import median

from fuels.sheets.headers import Header, recognise
from fuels.sheets.targets import DUPLICATE, TARGETS
from lab.reading.tables import Column, Question, Table
from standards.findings import Refusal

# A target's key for each column that is used, by the column's letter.
Mapping = dict[str, str]

# No fuel holds more sulfur or water than this, in %; a column with more and no unit may be in mg/kg.
_MOST_PCT = 6


def guess(table: Table) -> tuple[Mapping, dict[str, Refusal]]:
    """The mapping, and for each column that was recognised and yet left out, the reason."""
    headers = [(header, column) for column in table.columns if (header := recognise(column.name))]
    mapping: Mapping = {}
    doubts = {}
    taken: dict[str, tuple[Header, Column]] = {}
    for header, column in sorted(headers, key=lambda pair: pair[0].rank):
        try:
            key = _target(header, column)
        except Refusal as doubt:
            doubts[column.letter] = doubt
            continue
        if key not in taken:
            taken[key] = header, column
            mapping[column.letter] = key
        elif TARGETS[key].kind == "number" and (taken[key][0].rank or not header.rank):
            doubts[column.letter] = _twice(taken[key][1], column)
    return mapping, doubts


def check(table: Table, mapping: Mapping) -> None:
    """Refuse a mapping that names an unknown target, or one target twice."""
    taken: dict[str, Column] = {}
    for column in table.columns:
        if key := mapping.get(column.letter):
            if key not in TARGETS:
                raise Refusal(column.letter, "input.not_a_choice", text=key[:40], choices=", ".join(TARGETS))
            if key in taken:
                raise _twice(taken[key], column)
            taken[key] = column
    if not taken:
        raise Refusal("file", "sheet.no_header")


def _twice(one: Column, other: Column) -> Refusal:
    return Refusal(other.letter, "sheet.column_twice", one=one.label, other=other.label)


def _target(header: Header, column: Column) -> str:
    if header.subject in TARGETS:
        return header.subject
    if header.at_other_temperature:
        raise Refusal(column.letter, "sheet.other_temperature", column=column.label)
    key = f"{DUPLICATE if header.duplicate else ''}{header.subject}_{header.unit or _unit_by_values(header, column)}"
    if key not in TARGETS:
        units = dict.fromkeys(target.unit for target in TARGETS.values() if target.quantity == header.subject)
        raise Refusal(column.letter, "sheet.other_unit", column=column.label, units=", ".join(units))
    return key


def _unit_by_values(header: Header, column: Column) -> str:
    if header.subject in ("ash", "hydrogen") or any(text.endswith(("%", "٪")) for text in column.texts):
        return "pct"
    try:
        values = [cell.value for cell in column.measured((0, 100)).values if cell]
    except Question:
        values = []
    if header.subject == "density":
        return "g_cm3" if values and median(values) < 2 else "kg_m3"
    # Percentages are written with decimals; 3 and 5 are as likely the mg/kg of a clean diesel.
    whole = all(value == value.to_integral_value() for value in values)
    if values and max(values) > (1 if whole else _MOST_PCT):
        raise Refusal(column.letter, "sheet.which_unit", column=column.label)
    return "pct"
