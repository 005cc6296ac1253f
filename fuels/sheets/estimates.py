"""A sheet as the inputs of `calculate heat-estimate`, and what was assumed in reading it."""

from typing import Any

from fuels.sheets import densities, sampling
from fuels.sheets.mapping import Mapping, guess, matches
from fuels.sheets.rows import SheetRow, read_rows, read_sheet, serves_estimate
from fuels.sheets.targets import DUPLICATE, ESTIMATE_NEEDS, TARGETS, Target
from fuels.sheets.vocabulary import SAMPLES
from lab.calculators import Entry
from lab.reading.matching import Answers, ColumnQuestion, Match, match
from lab.reading.tables import Options, Table
from lab.reading.tables.cells import Stored
from lab.reading.tables.values import roughly
from standards.findings import Finding, Refusal, note, term


def assumptions(table: Table, mapping: Mapping) -> list[Finding]:
    """What was assumed or left out, about the whole sheet. Each row has its own `notes` besides."""
    notes = list(table.notes)
    unaided = {each.column.letter: each for each in match(table, SAMPLES, Answers()).candidates}
    for key, found in matches(table, mapping).items():
        column, target = found.column, TARGETS[key]
        if target.kind != "number" or not column.outline:
            continue
        alone = unaided.get(column.letter)
        is_stated = alone is not None and not alone.doubt and not alone.is_assumed and alone.unit == found.unit
        # A density's size leaves no doubt, and ash and hydrogen have one unit.
        if not is_stated and target.quantity in ("sulfur", "water", densities.TEMPERATURE):
            notes.append(note("sheet.read_in", column=column.label, unit=target.unit))
        if (
            alone is None
            or alone.naming.other_words
            or (target.duplicate and not alone.subject.key.startswith(DUPLICATE))
        ):
            notes.append(note("sheet.taken_for", column=column.label, name=term(f"sheet.target.{key}")))
        if any(isinstance(t, Stored) and roughly(t) == 0 and roughly(t.exact) for t in column.texts):
            notes.append(note("sheet.shown_as_zero", column=column.label))
    unused = [e.column.label for letter, e in unaided.items() if not mapping.get(letter) and _is_missed(e)]
    return notes + ([note("sheet.not_used", columns=", ".join(unused))] if unused else [])


def _is_missed(found: Match) -> bool:
    if found.subject.key == sampling.TIME:
        return any(found.column.texts)
    return found.subject.kind == "number" and bool(found.column.outline)


def methods_named(table: Table, mapping: Mapping) -> dict[str, str]:
    """The designation over each property's column, by the property's name."""
    named = reversed([(TARGETS[key].quantity, found.methods) for key, found in matches(table, mapping).items()])
    return {name: methods[0] for name, methods in named if methods and name and name != densities.TEMPERATURE}


def heat_estimate_inputs(data: bytes, options: Options | None = None) -> list[dict[str, Any] | Refusal]:
    """One input object for each sample, or its first fault. A doubtful column is raised as a `Question`."""
    table = read_sheet(data, options)
    guessed, doubts = guess(table)
    for doubt in doubts.values():
        if not isinstance(doubt, ColumnQuestion) or doubt.subject.key != "hydrogen":
            raise doubt
    also = (densities.TEMPERATURE, "determination")
    mapping = {
        letter: key
        for letter, key in guessed.items()
        if serves_estimate(TARGETS[key]) or any(name in key for name in also)
    }
    found = matches(table, mapping)
    given = {TARGETS[key].quantity for key in found if not TARGETS[key].duplicate}
    for target in TARGETS.values():
        if target.quantity in ESTIMATE_NEEDS and target.quantity not in given:
            raise _no_column(table, guessed, target)
    notes, places = assumptions(table, guessed), {number: index for index, number in enumerate(table.row_numbers)}
    methods = {f"{name}_method": method for name, method in methods_named(table, mapping).items()}
    return [
        _fault(places[row.number], row, found) or Entry(row.estimate_input() | methods, [*notes, *row.notes])
        for row in read_rows(table, mapping)
    ]


def _no_column(table: Table, mapping: Mapping, target: Target) -> Refusal:
    name, subject = term(f"sheet.{target.quantity}"), SAMPLES.subject(target.quantity)
    answers = Answers.parse(table.columns[0].context.options.column)
    free = [column for column in table.columns if column.letter not in mapping and column.kind == "number"]
    if not free or subject is None:
        return Refusal(target.key, "sheet.no_column", name=name)
    examples = {str(answers.and_also({column.letter: subject.key})): column.label for column in free}
    return ColumnQuestion("sheet.no_column", subject, free, examples, name=name)


def _fault(index: int, row: SheetRow, found: dict[str, Match]) -> Refusal | None:
    for key, fault in row.faults.items():
        return fault.at(key)
    for key, each in found.items():
        if TARGETS[key].quantity in ESTIMATE_NEEDS and not row.keys_of(TARGETS[key].quantity):
            return each.column.fault(index, Refusal(key, "input.missing")).at(key)
    return None
