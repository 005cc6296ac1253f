"""An answer about a table's columns is remembered for the next table with the same headers."""

import hashlib
import json

from lab.models import ColumnAnswers
from lab.reading.matching import Answers, Vocabulary
from lab.reading.tables import Table
from lab.reading.text import fold


def recall(vocabulary: Vocabulary, table: Table) -> Answers:
    found = ColumnAnswers.objects.filter(vocabulary=vocabulary.name, digest=_digest(table)).first()
    return Answers.parse(found.answers if found else "")


def remember(vocabulary: Vocabulary, table: Table, answers: Answers) -> None:
    """Without a header there is nothing to know the next table by."""
    if table.head:
        ColumnAnswers.objects.update_or_create(
            {"answers": str(answers)}, vocabulary=vocabulary.name, digest=_digest(table)
        )


def _digest(table: Table) -> str:
    """Units in the cells count too: an answer about a column that had none does not hold for one that has."""
    headers = [
        (column.index, [fold(part.text) for part in column.heading], sorted(set(column.cell_units) - {""}))
        for column in table.columns
    ]
    return hashlib.sha256(json.dumps(headers).encode()).hexdigest()
