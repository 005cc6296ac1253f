"""Formulas whose saved result is no reading. Nothing here supplies a number: a workbook's sums are its own."""

import ast
import operator
import re
from collections.abc import Callable
from contextlib import suppress

from lab.reading.tables.books.sheet import Formula, Sheet, column_index
from lab.reading.tables.cells import Stored, Uncalculated, column_letter

_CELL = r"(\$?)([A-Z]{1,3})(\$?)([0-9]{1,7})"
_REFERENCE = re.compile(rf"\"[^\"]*\"|(?<![\w.\]])(?:('(?:[^']|'')+'|[\w.\[\]]+)!)?{_CELL}(?::{_CELL})?(?![\w(])")
_LONGEST = 500  # characters of a formula, and cells that it refers to
_MOST_LOOKUPS = 2_000_000
_DEEPEST = 20
_ARITHMETIC: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_Place = tuple[Sheet, int, int]


def settle(sheets: list[Sheet]) -> None:
    """Blank the formulas that only draw on empty cells, and mark those that were never calculated."""
    book = _Book(sheets)
    for sheet in sheets:
        for (row, column), formula in sheet.formulas.items() if sheet.visible else ():
            if book.is_empty((sheet, row, column)):
                sheet.remove(row, column)
            elif not formula.calculated and not (sheet.get(row, column) and book.gives_zero(sheet, formula)):
                sheet.put(row, column, Uncalculated(f"={formula.text[:_LONGEST]}"))


def moved(text: str, rows: int, columns: int) -> str:
    """A formula as it reads when copied that far.

    >>> moved("Raw!B2/$C$1", 3, 1)
    'Raw!C5/$C$1'
    """

    def move(cell: re.Match[str]) -> str:
        letters = cell[2] if cell[1] else column_letter(max(column_index(cell[2]) + columns, 0))
        return f"{cell[1]}{letters}{cell[3]}{int(cell[4]) + (0 if cell[3] else rows)}"

    return re.sub(rf"(?<![\w']){_CELL}(?![\w(!'])", move, text) if len(text) <= _LONGEST else ""


class _Book:
    def __init__(self, sheets: list[Sheet]) -> None:
        self.sheets = {sheet.name.casefold(): sheet for sheet in sheets}
        self.known: dict[tuple[str, int, int], bool] = {}
        self.lookups = 0

    def is_empty(self, place: _Place, depth: int = 0) -> bool:
        sheet, row, column = place
        formula = sheet.formulas.get((row, column))
        if formula is None:
            return not sheet.get(row, column)
        if (key := (sheet.name, row, column)) not in self.known:
            self.known[key] = False  # until shown otherwise, which also ends a circle
            sources = self._sources(sheet, formula.text) if depth < _DEEPEST else []
            self.known[key] = bool(sources) and all(self.is_empty(source, depth + 1) for source in sources)
        return self.known[key]

    def gives_zero(self, sheet: Sheet, formula: Formula) -> bool:
        """Programs that write formulas without calculating them save a zero. Plain arithmetic can bear it out."""

        def value(reference: re.Match[str]) -> str:
            ((source, row, column),) = self._places(sheet, reference)
            cell, own = source.get(row, column), source.formulas.get((row, column))
            return f"({float(cell.exact)})" if isinstance(cell, Stored) and (not own or own.calculated) else "?"

        with suppress(ValueError, SyntaxError, LookupError, ArithmeticError, RecursionError):
            if len(formula.text) <= _LONGEST:
                return _evaluated(ast.parse(_REFERENCE.sub(value, formula.text), mode="eval").body) == 0
        return False

    def _sources(self, sheet: Sheet, text: str) -> list[_Place]:
        """The cells that a formula draws on; none if they cannot all be told."""
        if len(text) > _LONGEST or re.search(
            r"[\[\]:!]|\b[^\W\d]\w*\b(?<!TRUE)(?<!FALSE)(?![(.])", _REFERENCE.sub("", text)
        ):
            return []  # a named range, a whole column, a table or another workbook
        try:
            return [place for match in _REFERENCE.finditer(text) if match[3] for place in self._places(sheet, match)]
        except LookupError:
            return []

    def _places(self, sheet: Sheet, reference: re.Match[str]) -> list[_Place]:
        name, _, left, _, top, _, right, _, bottom = reference.groups()
        if not left:
            raise LookupError
        source = self.sheets[name.strip("'").replace("''", "'").casefold()] if name else sheet
        rows = range(int(top), int(bottom or top) + 1)
        columns = range(column_index(left), column_index(right or left) + 1)
        if len(rows) * len(columns) > _LONGEST or self.lookups > _MOST_LOOKUPS:
            raise LookupError
        self.lookups += len(rows) * len(columns)
        return [(source, row, column) for row in rows for column in columns]


def _evaluated(node: ast.expr) -> float:
    if isinstance(node, ast.Constant) and isinstance(node.value, int | float):
        return float(node.value)
    if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.UAdd | ast.USub):
        return _evaluated(node.operand) * (-1 if isinstance(node.op, ast.USub) else 1)
    if isinstance(node, ast.BinOp):
        return _ARITHMETIC[type(node.op)](_evaluated(node.left), _evaluated(node.right))
    raise ValueError
