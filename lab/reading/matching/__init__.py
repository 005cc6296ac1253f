"""The one column matcher. Sample sheets, traces and boiler logs each give it a `Vocabulary`, as data.

    table = read_table(content, options, recognise=vocabulary.recognise)
    matching = match(table, vocabulary)
    matching.settled()              # raises the first `ColumnQuestion`; `Options.column` answers it
    matching.get("flue_c").numbers()

A column's meaning is all that stands round it, and every word counts. Its values must bear its name out. Two
candidates, or a unit that is unknown, is a question; what was assumed is a note.
"""

from lab import wording
from lab.reading.matching.answers import Answers, ColumnQuestion
from lab.reading.matching.choosing import Matching, match
from lab.reading.matching.headings import Heading
from lab.reading.matching.matches import Match
from lab.reading.matching.messages import MESSAGES
from lab.reading.matching.vocabulary import Subject, Vocabulary

__all__ = ["Answers", "ColumnQuestion", "Heading", "Match", "Matching", "Subject", "Vocabulary", "match"]

wording.register(MESSAGES)
