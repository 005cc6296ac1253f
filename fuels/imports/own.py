"""The lab's own fields in an import: which columns are theirs, and each row's values."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from fuels import sheets
from fuels.imports.rows import Row
from fuels.sheets import own
from fuels.sheets.results import vocabulary
from lab.models import OwnField
from lab.reading.matching import Answers, ColumnQuestion
from lab.reading.matching.asking import Asker
from lab.reading.tables import Column, Table
from lab.wording import MESSAGES, word
from standards.findings import Finding, Refusal, note

Guess = tuple[sheets.Mapping, dict[str, Refusal]]


def guess(table: Table, answers: Answers, guess_others: Callable[[Table, Answers], Guess]) -> Guess:
    """A column that bears a field's name is the field's. Where that would leave another meaning bare, it is asked."""
    given, told = own.split(dict(answers.given))
    if not told and not own.targets():
        return guess_others(table, answers)

    def others_without(letters: Sequence[str]) -> Guess:
        mapping, doubts = guess_others(table, Answers(given | dict.fromkeys(letters, "")))
        # Their choices must repeat what was said of the own fields, and not what was hidden here.
        asker = Asker(answers)
        return mapping, {
            at: asker.again(each) if isinstance(each, ColumnQuestion) else each for at, each in doubts.items()
        }

    usual, doubts = others_without(list(told))
    asked = {column.letter for doubt in doubts.values() for column in getattr(doubt, "columns", ())}
    # A column that names the samples goes on doing so: see `own.naming_column`.
    wanted = asked | {letter for letter, key in usual.items() if key != "sample"}
    claims = {
        letter: rivals
        for letter, found in own.claims(table, {c.letter for c in table.columns} - answers.given.keys()).items()
        if (rivals := [each for each in found if each.found.subject.key not in told.values()])
        and (letter not in wanted or (rivals[0].is_whole and rivals[0].is_same_unit))
    }
    taken, questions = _chosen(claims, Asker(answers))
    mapping = usual
    if hidden := [letter for letter in claims if letter in wanted]:
        mapping, doubts = others_without([*told, *hidden])
    for letter in (letter for letter in hidden if letter in taken and letter in usual):
        claim = claims[letter][0]
        if usual[letter] not in mapping.values() and _is_plainly_named(claim.found.column):
            questions[letter] = _which_meaning(claim, usual[letter], answers)
            del taken[letter]
    # An answer that is remembered may name a field that has been retired since.
    return mapping | taken | {letter: key for letter, key in told.items() if key in own.targets()}, doubts | questions


def _chosen(claims: dict[str, list[own.Claim]], asker: Asker) -> Guess:
    taken: sheets.Mapping = {}
    questions: dict[str, Refusal] = {}
    by_field: dict[str, list[own.Claim]] = defaultdict(list)
    for letter, rivals in claims.items():
        if len(rivals) > 1:
            questions[letter] = asker.which_subject([each.found for each in rivals])
        else:
            by_field[rivals[0].found.subject.key] += rivals
    for key, rivals in by_field.items():
        best = [
            each.found for each in own.closest([each for each in rivals if any(each.found.column.texts)] or rivals[:1])
        ]
        if len(best) > 1:
            questions[best[-1].column.letter] = asker.which_column(best)
        else:
            taken[best[0].column.letter] = key
    return taken, questions


def _is_plainly_named(column: Column) -> bool:
    """For "Tank temperature", a field of that name has a better claim than the density's temperature."""
    return not any(naming.other_words for naming in sheets.SAMPLES.namings(column.heading))


def _which_meaning(claim: own.Claim, other_key: str, answers: Answers) -> ColumnQuestion:
    column, subject = claim.found.column, claim.found.subject
    other = sheets.TARGETS.get(other_key) or vocabulary.current().targets[other_key]
    meanings = {subject.key: label(own.targets()[subject.key]), other_key: other.label}
    choices = meanings | {"": str(MESSAGES["match.leave_out"])}
    examples = {str(answers.and_also({column.letter: key})): text for key, text in choices.items()}
    names = ", ".join(meanings.values())
    return ColumnQuestion("match.which_subject", subject, [column], examples, column=column.label, names=names)


def label(field: OwnField) -> str:
    return f"{field} · {field._meta.verbose_name}"


class OwnColumns:
    def __init__(self, table: Table, mapping: sheets.Mapping, firsts: Sequence[int]) -> None:
        """`firsts` are the numbers of the rows that give a sample. Any other is a second determination."""
        self.table, self.fields = table, own.targets()
        self.columns: dict[str, Column] = {}
        for column in (column for column in table.columns if column.letter in mapping):
            key = mapping[column.letter]
            if key not in self.fields:
                raise Refusal(column.letter, "input.not_a_choice", text=key[:40], choices=", ".join(self.fields))
            if (other := self.columns.setdefault(key, column)) is not column:
                raise Refusal(column.letter, "sheet.column_twice", one=other.label, other=column.label)
        self.read = {key: own.read(self.fields[key], column) for key, column in self.columns.items()}
        self.indexes: dict[int, list[int]] = {number: [] for number in firsts} if mapping else {}
        rows: list[int] = []
        for index, number in enumerate(table.row_numbers if mapping else ()):
            rows = self.indexes.get(number, rows)
            rows.append(index)

    def said(self, number: int) -> dict[str, str]:
        """A blank counts too: it shows that the table had the column."""
        return {
            key: cells.column.texts[index][:200] if index in cells.faults else cells.values[index] or ""
            for key, cells in self.read.items()
            for index in [self._index(key, number)]
        }

    def add(self, row: Row) -> None:
        for key, cells in self.read.items():
            field, index = self.fields[key], self._index(key, row.number)
            if fault := cells.faults.get(index):
                row.outcome, row.results = None, {}  # as for any row with a fault
                row.faulty_columns.add(cells.column.letter)
                row.faults += [word(fault)] * (word(fault) not in row.faults)
            elif stored := cells.values[index]:
                is_requests = field.level == OwnField.Level.REQUEST
                (row.of_request if is_requests else row.details.setdefault("own_fields", {}))[field.key] = stored

    def notes(self, rows: Sequence[Row]) -> Iterator[Finding]:
        claims = own.claims(self.table, [column.letter for column in self.columns.values()]) if self.columns else {}
        for key, column in self.columns.items():
            field = self.fields[key]
            if not any(each.is_same_unit and each.found.subject.key == key for each in claims.get(column.letter, ())):
                yield note("sheet.taken_for", column=column.label, name=str(field))
            if len({row.of_request.get(field.key) for row in rows}) > 1:
                yield note("import.request_for_each", column=column.label)

    def _index(self, key: str, number: int) -> int:
        indexes, texts = self.indexes[number], self.columns[key].texts
        return next((index for index in indexes if texts[index]), indexes[0])
