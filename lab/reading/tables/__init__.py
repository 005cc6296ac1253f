"""The one reader for tables: CSV, TSV, space-padded text, pasted text and XLSX.

`read_table` finds the table. Its columns are then read as numbers, dates or times, each column as a whole. What
cannot be told from the file raises a `Question`, which a page asks and answers through `Options`.
"""

from lab import wording
from lab.reading.tables.columns import Cells, Column
from lab.reading.tables.limits import MAX_BYTES, MAX_ROWS
from lab.reading.tables.messages import MESSAGES
from lab.reading.tables.options import Options, Question
from lab.reading.tables.table import Table, read_table

__all__ = ["MAX_BYTES", "MAX_ROWS", "Cells", "Column", "Options", "Question", "Table", "read_table"]

wording.register(MESSAGES)
