"""The rows among the data that are none: statistics, headings, notes, signatures and lines not yet filled in."""

import itertools
import math
import re
from collections.abc import Callable, Collection, Sequence
from statistics import fmean

from lab.reading.tables import words
from lab.reading.tables.cells import Row, kind_of, latin
from lab.reading.tables.heads import label_kind
from lab.reading.tables.values import cell, is_value, roughly, values_in
from lab.reading.text import fold

_STATISTICS: list[tuple[re.Pattern[str], Callable[[Sequence[float]], float] | None]] = [
    (words.SPREAD, None),
    (words.MEAN, fmean),
    (words.TOTAL, math.fsum),
    (words.HIGHEST, max),
    (words.LOWEST, min),
]
_ANY_WORD = re.compile("|".join(p.pattern for p in (*(pair[0] for pair in _STATISTICS), words.LIMIT_LABEL)))
_LAST_ROWS = 30


def sort_out(
    rows: list[Row], head: list[Row], valued: list[int], kept: Collection[int] = ()
) -> tuple[list[Row], list[Row]]:
    """The data, and the rows that are passed over. `kept` are the numbers of rows that the user wants as data."""
    body = _Body(rows, valued)
    repeated = {_filled(row) for row in head}
    data: list[Row] = []
    skipped: list[Row] = []
    since = 0  # where the rows that the next statistic may sum up begin
    for at, row in enumerate(rows):
        if body.has_values[at]:
            is_remark = body.sums_up(at, data, since)
        else:
            is_remark = _filled(row) in repeated or body.is_remark(at)
        if is_remark and row.number not in kept:
            skipped.append(row)
        else:
            since = len(data) if skipped and skipped[-1] is rows[at - 1] else since
            data.append(row)
    return data, skipped


def _filled(row: Row) -> tuple[tuple[int, str], ...]:
    return tuple((index, text) for index, text in enumerate(row.cells) if text)


def _shape(name: str) -> str:
    return re.sub("[0-9]+", "9", latin(name))


class _Body:
    def __init__(self, rows: list[Row], valued: list[int]) -> None:
        self.rows, self.valued = rows, valued
        self.width = max((len(row.cells) for row in rows), default=0)
        self.counter = valued[0] if len(valued) > 2 and _counts(rows, valued[0]) else None
        self.measured = [index for index in valued if index != self.counter]
        self.has_values = [any(is_value(cell(row, i)) for i in self.measured) for row in rows]
        full = [row for row, has in zip(rows, self.has_values, strict=True) if has][:300]
        self.last = max((at for at, has in enumerate(self.has_values) if has), default=len(rows))
        # The columns of text that the data nearly always fills, and what they hold.
        columns = {i: [cell(row, i) for row in full] for i in range(self.width) if i not in valued}
        self.named = {
            i: {*map(_shape, texts)} for i, texts in columns.items() if 2 * sum(map(bool, texts)) > len(texts)
        }
        self.has_levels = any(words.LEVEL.search(fold(name)) for names in self.named.values() for name in names)

    def is_remark(self, at: int) -> bool:
        """Of a row without values. One that lacks them and is otherwise like the others stays, to be filled in."""
        row = self.rows[at]
        filled = [(i, text) for i, text in _filled(row) if i != self.counter and text not in ("#ERROR", *words.NOTHING)]
        if row.cells[0].startswith(("# ", "//")):
            return True
        if not self.valued or not any(self.has_values):
            return False
        if not filled:
            return self.counter is not None or at > self.last
        if len(filled) == 1 and at > self.last:
            return True
        if any(_shape(text) in self.named.get(i, ()) for i, text in filled):
            return False
        if len(filled) == 1:
            # In a table of one column, to leave a reading out would shift the times of all that follow.
            is_first_reading = at == 0 and filled[0][0] in self.valued
            return self.width > 1 and not is_first_reading and (row.filled == 1 or self.counter is None)
        is_apart = at > self.last and row.number - self.rows[self.last].number > at - self.last
        return is_apart or _closes(row) or bool(label_kind(filled[0][1]))

    def sums_up(self, at: int, data: list[Row], since: int) -> bool:
        """Of a row with values: whether they are statistics or limits, or only the date of a signature."""
        row = self.rows[at]
        if not self.named and self.counter is None and is_value(cell(row, self.valued[0])):
            return False
        texts = [(i, text) for i, text in _filled(row) if not is_value(text)]
        figures = {i: value for i in values_in(row, self.measured) if (value := roughly(row.cells[i])) is not None}
        groups = [data[since:], *([data] if len(self.rows) - at < _LAST_ROWS else [])] if len(texts) < 3 else []
        if not texts:
            if self.named and not any(figures.values()) and at >= self.last - _LAST_ROWS and len(figures) > 1:
                return True  # formulas that wait for their inputs
            if at == 0 and self._bounds_the_named(figures):
                return True
            is_last = self.named and at == self.last and not cell(row, self.counter or 0)
            return bool(is_last) and _is_statistic(row, list(figures), groups, fmean, least=2)
        if len(figures) * 2 <= len(self.measured) and _closes(row) and not self._is_named(texts):
            return True
        label = fold(re.sub("^[xX][\u0304\u0305]$", "mean", texts[0][1]))
        if len(texts) == 1 and (not data or at == self.last) and self._is_standard(row, *texts[0]):
            return True
        if not _ANY_WORD.search(label):
            return False
        if label_kind(texts[0][1]) == "limits":
            return True
        for pattern, statistic in _STATISTICS:
            if word := pattern.search(label):
                is_bare = not re.search(r"\w", words.PERIOD.sub("", pattern.sub("", label)))
                has_details = any(i in self.named for i, _text in texts[1:])
                if word[0] in ("media", "medio") and label == word[0] and (has_details or self.has_levels):
                    return False
                # Total is also a supplier's name, and CV-2 a vessel's: there the figures must bear it out.
                is_clear = is_bare and label not in ("total", "media", "medio") and not re.search(r"[-0-9]", label)
                if (is_clear or (is_bare and statistic is fmean and label != word[0])) and not has_details:
                    return True
                return statistic is not None and _is_statistic(row, list(figures), groups, statistic)
        return False

    def _bounds_the_named(self, figures: dict[int, float]) -> bool:
        """A first row with no name, over named ones that all stay below it, holds their limits."""
        others = [row for row, has in zip(self.rows[1:300], self.has_values[1:], strict=False) if has]
        return (
            len(figures) > 2
            and len(others) > 1
            and not (self.counter is not None and cell(self.rows[0], self.counter))
            and all(any(cell(row, i) for i in self.named) for row in others)
            and all((roughly(cell(row, i)) or 0) <= most for row in others for i, most in figures.items())
            and any(all((roughly(cell(row, i)) or 0) < most for row in others) for i, most in figures.items())
        )

    def _is_standard(self, row: Row, index: int, label: str) -> bool:
        """Such as "EN 590", unless the samples too are named so."""
        if not words.STANDARD.fullmatch(fold(label)) or len(self.rows) < 2:
            return False
        return not any(words.STANDARD.fullmatch(fold(cell(other, index))) for other in self.rows if other is not row)

    def _is_named(self, texts: list[tuple[int, str]]) -> bool:
        index, text = texts[0]
        return not text.endswith(":") and not words.CLOSING.match(fold(text)) and index in self.named


def _closes(row: Row) -> bool:
    return any(
        text.endswith(":") or words.CLOSING.match(fold(text)) for text in row.cells if text and not kind_of(text)
    )


def _counts(rows: list[Row], index: int) -> bool:
    """Whether a column only numbers the rows."""
    numbers = [int(text) for row in rows[:300] if (text := latin(cell(row, index))).isdecimal() and len(text) < 9]
    steps = [later - earlier for earlier, later in itertools.pairwise(numbers)]
    return len(numbers) > 1 and 3 * steps.count(1) > 2 * len(steps)


def _agrees(
    row: Row, columns: list[int], above: list[Row], statistic: Callable[[Sequence[float]], float]
) -> list[bool]:
    """For each column in which the rows above differ: whether the row holds that statistic, to its last digit."""
    agreeing = []
    for index in columns:
        values = [value for other in above if (value := roughly(cell(other, index))) is not None]
        if len(set(values)) > 1 or (len(values) > 1 and statistic is math.fsum):
            decimals = re.search("[.,٫/]([0-9]+)", latin(row.cells[index]))
            step = 10 ** -len(decimals[1]) if decimals else 1
            figure, expected = roughly(row.cells[index]) or 0, statistic(values)
            agreeing.append(math.isclose(figure, expected, rel_tol=1e-9, abs_tol=min(0.51 * step, abs(expected) / 5)))
    return agreeing


def _is_statistic(
    row: Row, columns: list[int], groups: list[list[Row]], statistic: Callable[[Sequence[float]], float], least: int = 1
) -> bool:
    """A total is often given for one column alone."""
    verdicts = (_agrees(row, columns, above, statistic) for above in groups)
    return any(any(each) if statistic is math.fsum else len(each) >= least and all(each) for each in verdicts)
