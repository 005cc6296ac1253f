"""The matcher's questions, each with the answers that it offers."""

from collections.abc import Iterable
from statistics import median

from lab.quantities import Unit
from lab.reading.matching.answers import Answers, ColumnQuestion, spelt
from lab.reading.matching.matches import Match
from lab.reading.matching.vocabulary import Subject
from lab.wording import MESSAGES
from standards.rounding import plain


class Asker:
    def __init__(self, answers: Answers) -> None:
        self.answers = answers

    def _with(self, more: dict[str, str]) -> str:
        return str(self.answers.and_also(more))

    def again(self, question: ColumnQuestion) -> ColumnQuestion:
        """A question that was put with answers of the caller's own, which the user need not repeat."""
        letters = [column.letter for column in question.columns]
        examples = {
            self._with({letter: Answers.parse(answer).given[letter] for letter in letters}): label
            for answer, label in question.examples.items()
        }
        return ColumnQuestion(question.code, question.subject, question.columns, examples, **question.values)

    def which_column(self, rivals: list[Match]) -> ColumnQuestion:
        subject, columns = rivals[0].subject, [each.column for each in rivals]
        left_out = {column.letter: "" for column in columns}
        examples = {self._with(left_out | {column.letter: subject.key}): column.label for column in columns}
        labels = _listed(column.label for column in columns)
        return ColumnQuestion("match.which_column", subject, columns, examples, name=str(subject.label), columns=labels)

    def which_subject(self, meanings: list[Match]) -> ColumnQuestion:
        column = meanings[0].column
        examples = {
            self._with({column.letter: spelt(each.subject, each.unit)}): _title(each.subject, each.unit)
            for each in meanings
        }
        names = _listed(examples.values())
        examples[self._with({column.letter: ""})] = str(MESSAGES["match.leave_out"])
        return ColumnQuestion(
            "match.which_subject", meanings[0].subject, [column], examples, column=column.label, names=names
        )

    def about(self, doubtful: Match) -> ColumnQuestion:
        subject, column = doubtful.subject, doubtful.column
        examples = {
            self._with({column.letter: spelt(subject, unit)}): _title(subject, unit)
            for unit in subject.units or (None,)
        }
        examples[self._with({column.letter: ""})] = str(MESSAGES["match.leave_out"])
        return ColumnQuestion(
            doubtful.doubt,
            subject,
            [column],
            examples,
            column=column.label,
            name=str(subject.label),
            units=_listed(unit.symbol for unit in subject.units),
            value=plain(median(column.outline), 5) if column.outline else "",
        )


def _title(subject: Subject, unit: Unit | None) -> str:
    return f"{subject.label} (\u2066{unit.symbol}\u2069)" if unit else str(subject.label)


def _listed(texts: Iterable[str]) -> str:
    return ", ".join(dict.fromkeys(texts))
