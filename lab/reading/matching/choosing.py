"""Which column holds what: one for each subject, or a question."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from lab.reading import units
from lab.reading.matching import headings
from lab.reading.matching.answers import OPTION, Answers, ColumnQuestion
from lab.reading.matching.asking import Asker
from lab.reading.matching.matches import Match, is_borne_out, with_unit
from lab.reading.matching.vocabulary import Naming, Subject, Vocabulary
from lab.reading.tables import Column, Table, words
from lab.reading.tables.heads import Part
from lab.reading.tables.values import roughly
from lab.reading.text import fold
from standards.findings import Finding, Refusal, note

# Subject → what is said of it round the table.
_Remarks = dict[Subject | None, list[headings.Heading]]


@dataclass(frozen=True)
class Matching:
    matches: list[Match]
    questions: list[ColumnQuestion]
    # Every column that is named as a subject, whether it was taken or not.
    candidates: list[Match] = field(default_factory=list)

    def get(self, key: str) -> Match | None:
        return next((match for match in self.matches if match.subject.key == key), None)

    def settled(self) -> "Matching":
        if self.questions:
            raise self.questions[0]
        return self

    @property
    def notes(self) -> list[Finding]:
        assumed = (match for match in self.matches if match.is_assumed and match.unit)
        return [note("match.assumed_unit", column=m.column.label, unit=m.unit.symbol) for m in assumed if m.unit]


def match(
    table: Table, vocabulary: Vocabulary, answers: Answers | None = None, *, wanted: Collection[str] | None = None
) -> Matching:
    """The answers are by default those in the table's options. Subjects that are not `wanted` raise no question."""
    if answers is None:
        answers = Answers.parse(table.columns[0].context.options.column if table.columns else "")
    if unknown := set(answers.given) - {column.letter for column in table.columns}:
        raise Refusal(OPTION, "match.no_such_column", letter=min(unknown))
    beside, remarks = _units_beside(table, vocabulary), _remarks(table, vocabulary)
    candidates: list[Match] = []
    for column in table.columns:
        own = beside.get(column.index, [])
        if column.letter not in answers.given:
            namings = vocabulary.namings(column.heading or (Part(column.name),), any(own))
            found = [_candidate(column, naming, own, remarks) for naming in namings if _suits(column, naming.subject)]
            found = [each for each in found if wanted is None or each.subject.key in wanted]
            candidates += [each for each in found if not each.doubt] or found[:1]
        elif answers.given[column.letter]:
            subject, unit = answers.meaning(column.letter, vocabulary)
            naming = vocabulary.named_by_user(subject, column.heading)
            told = _candidate(column, naming, own, remarks, is_answered=True)
            if unit and (unit != told.unit or told.doubt):
                # The answer is the last word, also where every cell says otherwise.
                told = replace(told, unit=unit, doubt="", beside=own if len(set(own) - {""}) > 1 else ())
            candidates.append(replace(told, is_assumed=told.is_assumed and not unit))
    return _choose(candidates, Asker(answers))


def _suits(column: Column, subject: Subject) -> bool:
    if subject.kind != "number" or column.kind == "empty":
        return True
    return column.kind not in ("date", "moment") and not _holds_units(column)


def _candidate(
    column: Column, naming: Naming, beside: Sequence[str], remarks: _Remarks, is_answered: bool = False
) -> Match:
    about = remarks.get(naming.subject, [])
    if not naming.stated and not any(beside):
        naming = replace(naming, stated=tuple(unit for each in about for unit in each.units[:1]))
    at = (replace(each, units=(), methods=()) for each in about if each.temperature is not None)
    naming = replace(naming, headings=(*at, *naming.headings))
    general = [unit for each in remarks.get(None, []) for unit in each.units]
    found = with_unit(Match(column, naming, beside=beside, is_answered=is_answered), general)
    if found.doubt or is_answered or is_borne_out(found):
        return found
    return replace(found, doubt="match.not_borne_out")


def _holds_units(column: Column) -> bool:
    texts = {text for text in column.texts[:500] if text and text not in words.NOTHING}
    is_named = bool(words.UNIT_LABEL.search(fold(column.name)))
    known = sum(roughly(text) is None and bool(units.unit_of(text)) for text in texts)
    return (
        column.kind == "text"
        and bool(texts)
        and (2 * known >= len(texts) if is_named else known == len(texts) and not column.name)
    )


def _units_beside(table: Table, vocabulary: Vocabulary) -> dict[int, list[str]]:
    """For each column that has any, the unit of each row: from the cell, or else from a column of units."""
    numeric = [c for c in table.columns if c.outline and c.kind in ("number", "text")]
    found = {column.index: column.cell_units for column in numeric if any(column.cell_units)}
    lists = [column for column in table.columns if _holds_units(column)]
    subjects = (
        {c.index: {n.subject for n in vocabulary.namings(c.heading, True)} for c in table.columns} if lists else {}
    )
    indexes = {column.index for column in numeric}
    # An unknown first column only numbers the rows.
    measured = indexes - {c.index for c in table.columns[:1] if not subjects.get(c.index)}

    def misfits(step: int) -> int:
        """How many lists would then belong to no numbers, or to a subject that cannot have their unit."""
        return sum(c.index + step not in measured or _is_foreign(c, subjects[c.index + step]) for c in lists)

    # They follow their numbers, unless they fit those after them better.
    step = 1 if misfits(1) < misfits(-1) else -1
    for column in lists:
        name = words.UNIT_LABEL.sub(" ", fold(column.name))
        named = vocabulary.recognise(name) if name.strip() else None
        owners = [i for i in indexes if named in subjects[i]] if named else [column.index + step]
        stated = [(units.unit_of(text) or text) if text not in words.NOTHING else "" for text in column.texts]
        for index in owners:
            own = found.get(index) or [""] * len(stated)
            found[index] = [
                other if one == "%" and other.startswith("%") else one or other
                for one, other in zip(own, stated, strict=True)
            ]
    return found


def _is_foreign(listed: Column, subjects: set[Subject]) -> bool:
    unit = next(filter(None, map(units.unit_of, listed.texts)), "")
    return bool(unit and subjects) and not any(subject.unit_for(unit) for subject in subjects)


def _remarks(table: Table, vocabulary: Vocabulary) -> _Remarks:
    """Such as "Sulfur in mg/kg" in a note. With a number it is a limit or a product's name, and says nothing."""
    found: _Remarks = defaultdict(list)
    for clause in (clause for text in table.remarks for clause in re.split(r"[;؛|]|[,،.] ", text)):
        heading = headings.read(clause)
        if (heading.units or heading.temperature is not None) and not heading.has_number:
            named = [subject for subject in vocabulary.subjects if vocabulary.is_named(subject, clause)]
            for subject in named if len(heading.units) < 2 else ():
                found[subject].append(heading)
            if not named or len(heading.units) > 1:
                found[None].append(heading)
    return found


def _choose(candidates: list[Match], asker: Asker) -> Matching:
    rivals: dict[Subject, list[Match]] = defaultdict(list)
    for candidate in candidates:
        rivals[candidate.subject].append(candidate)
    matches: list[Match] = []
    questions: list[ColumnQuestion] = []
    for subject, own in rivals.items():
        for best in _best(subject, own):
            if len(best) > 1 and (subject.kind == "number" or best[0].is_answered):
                questions.append(asker.which_column(best))
            elif best[0].doubt:
                questions.append(asker.about(best[0]))
            else:
                matches.append(best[0])
    for column in dict.fromkeys(each.column for each in matches):
        if len(meanings := [each for each in matches if each.column is column]) > 1:
            matches = [each for each in matches if each.column is not column]
            questions.append(asker.which_subject(meanings))
    return Matching(sorted(matches, key=lambda each: each.column.index), questions, candidates)


def _best(subject: Subject, own: list[Match]) -> list[list[Match]]:
    """The candidates that nothing tells apart; one such list for each unit where those are no rivals."""
    for is_better in (
        lambda each: each.is_answered,
        lambda each: each.column.kind != "empty",
        lambda each: subject.kind != "number" or bool(each.column.outline),
        # A column in a foreign unit, or with impossible values, is something else. One that lacks a unit is a rival.
        lambda each: each.is_answered or each.doubt in ("", "match.which_unit"),
        lambda each: bool(each.qualifiers & subject.prefers),
    ):
        own = [each for each in own if is_better(each)] or own
    if subject.kind != "number":
        return [sorted(own, key=lambda each: each.naming.rank)]
    by_unit: dict[object, list[Match]] = defaultdict(list)
    is_plain = subject.each_unit and all(each.is_answered or not (each.doubt or each.is_assumed) for each in own)
    for each in own:
        by_unit[each.unit if is_plain else None].append(each)
    # Columns with the same cells are one, whatever they are called.
    return [
        [each for each in alike if each is alike[0] or each.is_answered or not _is_copy(each, alike[0])]
        for alike in by_unit.values()
    ]


def _is_copy(one: Match, other: Match) -> bool:
    return (
        one.unit == other.unit
        and one.column.texts == other.column.texts
        and bool(one.naming.other_words) != bool(other.naming.other_words)
    )
