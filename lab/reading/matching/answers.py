"""What the user says that columns hold, and the question that asks for it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from lab.quantities import Unit
from lab.reading.matching.vocabulary import Subject, Vocabulary
from lab.reading.tables import Column, Question
from standards.findings import Refusal, Value

OPTION = "column"


@dataclass(frozen=True)
class Answers:
    """By column letter: `subject:unit`; `subject`, whose unit then follows the file; or blank to leave it out."""

    given: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def parse(cls, text: str, option: str = OPTION) -> "Answers":
        """
        >>> str(Answers.parse("c=sulfur:mg_kg, D="))
        'C=sulfur:mg_kg;D='
        """
        given = {}
        for answer in re.findall(r"(?:[^;,\s]|,(?=[0-9]))+", text):
            if not (parts := re.fullmatch(r"([A-Za-z]{1,3})=(.*)", answer)):
                raise Refusal(option, "input.not_a_choice", text=answer[:40], choices="A=…, B=…, C=…")
            given[parts[1].upper()] = parts[2]
        return cls(given)

    def __str__(self) -> str:
        return ";".join(f"{letter}={answer}" for letter, answer in self.given.items())

    def and_also(self, more: Mapping[str, str]) -> "Answers":
        return Answers({**self.given, **more})

    def meaning(self, letter: str, vocabulary: Vocabulary) -> tuple[Subject, Unit | None]:
        answer = self.given[letter]
        for subject in vocabulary.subjects:
            if answer == subject.key:
                return subject, None
            for unit in subject.units:
                if answer in (spelt(subject, unit), f"{subject.key}_{unit.key}", f"{subject.key}:{unit.symbol}"):
                    return subject, unit
        known = vocabulary.subject(answer.partition(":")[0])
        choices = [spelt(known, unit) for unit in known.units] if known else [s.key for s in vocabulary.subjects]
        raise Refusal(OPTION, "input.not_a_choice", text=answer[:40], choices=", ".join(choices))


def spelt(subject: Subject, unit: Unit | None = None) -> str:
    return f"{subject.key}:{unit.key}" if unit else subject.key


class ColumnQuestion(Question):
    """Each of its choices is a whole new value for the option, the earlier answers included."""

    def __init__(
        self, code: str, subject: Subject, about: Sequence[Column], examples: Mapping[str, str], /, **values: Value
    ) -> None:
        super().__init__(OPTION, code, examples, **values)
        self.subject, self.columns = subject, about
