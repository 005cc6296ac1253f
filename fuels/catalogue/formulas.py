"""A lab's own formulas: arithmetic in Decimal, with a fixed list of functions.

Nothing in one can repeat, and numbers have 34 digits and a bounded exponent, so the limit on size limits time too.
"""

import ast
import operator
import re
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Context, Decimal, InvalidOperation, Overflow, localcontext
from functools import lru_cache, partial, reduce
from typing import Any

from simpleeval import SimpleEval

from fuels.catalogue.bounds import Bounded, NoDirection, one_sided, through
from lab.reading.text import latin_digits, without_marks
from standards.findings import Refusal

MAX_CHARACTERS, MAX_PARTS = 300, 100
_LARGEST = Decimal("1e15")
# Division by zero gives infinity, which a bound may reach and a value may not.
_CONTEXT = Context(prec=34, Emax=99, Emin=-99, traps=[InvalidOperation, Overflow])
_WRITTEN = str.maketrans(
    {"×": "*", "·": "*", "÷": "/", "−": "-", "–": "-", "^": "**", "²": "**2", "³": "**3", "٫": ".", "،": ","}
    | {"≤": "<=", "≥": ">="}
)
_LITERAL = re.compile(r"([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]{1,2})?")


def _divide(top: Bounded, bottom: Bounded) -> Bounded:
    # A reach of zero is approached from the side of the value.
    return through(lambda a, b: a / b.copy_sign(bottom.value), top, one_sided(bottom))


def _power(base: Bounded, exponent: Bounded) -> Bounded:
    if base.ends[0] < 0 and (exponent.sign or (base.sign and exponent.value < 0)):
        raise NoDirection
    return through(operator.pow, one_sided(base), exponent)


def _compare(holds: Callable[[Decimal, Decimal], bool], left: Bounded, right: Bounded) -> bool:
    answers = {holds(a, b) for a in left.ends for b in right.ends}
    if len(answers) > 1:
        raise NoDirection
    return answers.pop()


_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: partial(through, operator.add),
    ast.Sub: partial(through, operator.sub),
    ast.Mult: partial(through, operator.mul),
    ast.Div: _divide,
    ast.Pow: _power,
    ast.USub: partial(through, operator.neg),
    ast.UAdd: partial(through, operator.pos),
    ast.Lt: partial(_compare, operator.lt),
    ast.LtE: partial(_compare, operator.le),
    ast.Gt: partial(_compare, operator.gt),
    ast.GtE: partial(_compare, operator.ge),
}
FUNCTIONS: dict[str, Callable[..., Bounded]] = {
    "sqrt": partial(through, Decimal.sqrt),
    "ln": partial(through, Decimal.ln),
    "log10": partial(through, Decimal.log10),
    "exp": partial(through, Decimal.exp),
    "abs": lambda number: through(abs, one_sided(number)),
    "min": lambda *numbers: reduce(partial(through, min), numbers),
    "max": lambda *numbers: reduce(partial(through, max), numbers),
}


@dataclass(frozen=True)
class Formula:
    text: str  # as it is evaluated, with `**` for a power
    tree: ast.expr
    names: tuple[str, ...]

    def __call__(self, values: Mapping[str, Bounded]) -> Bounded:
        """Raises a `Refusal`, with no field, where there is no answer."""
        evaluator = SimpleEval(_OPERATORS, FUNCTIONS, values)
        # simpleeval would take a literal as a float.
        evaluator.nodes[ast.Constant] = lambda node: Bounded.of(Decimal(_part(self.text, node)))
        try:
            with localcontext(_CONTEXT):
                answer: Bounded = evaluator.eval(self.text, self.tree)
        except NoDirection:
            bounds = ", ".join(f"{name} {values[name]}" for name in self.names if values[name].sign)
            raise Refusal("", "formula.no_direction", bounds=bounds) from None
        except Overflow:
            raise Refusal("", "formula.too_large") from None
        except ArithmeticError:
            raise Refusal("", "formula.undefined") from None
        if abs(answer.value) >= _LARGEST:
            raise Refusal("", "formula.too_large")
        return answer

    def filled(self, values: Mapping[str, Bounded]) -> str:
        """With the numbers in place of the names."""

        def number(found: re.Match[str]) -> str:
            value = values.get(found[0])
            return found[0] if value is None else f"({value})" if value.sign or value.value < 0 else str(value)

        return re.sub(r"\b[a-z]\w*", number, self.text).replace("**", "^")


@lru_cache(maxsize=512)
def read(typed: str) -> Formula:
    """Raises a `Refusal`, with no field, for anything but a formula."""
    text = " ".join(latin_digits(without_marks(typed)).translate(_WRITTEN).lower().split())
    if len(typed) > MAX_CHARACTERS:
        raise Refusal("", "formula.too_long", characters=MAX_CHARACTERS, parts=MAX_PARTS)
    if re.search(r"\b[0-9]+,[0-9]", text):
        raise Refusal("", "formula.comma")
    if stray := re.search(r"[^a-z0-9_+\-*/(),.<>= ]", text):
        raise Refusal("", "formula.not_allowed", part=stray[0].replace("\0", "?"))
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(text, mode="eval").body
    except (SyntaxError, MemoryError):
        raise Refusal("", "formula.unreadable") from None
    if sum(isinstance(node, ast.expr) for node in ast.walk(tree)) > MAX_PARTS:
        raise Refusal("", "formula.too_long", characters=MAX_CHARACTERS, parts=MAX_PARTS)
    return Formula(text, tree, tuple(dict.fromkeys(_names(text, tree))))


def _names(text: str, node: ast.expr) -> list[str]:
    """Those in a part that must give a number."""
    parts: list[ast.expr]
    match node:
        case ast.Name(name) if name not in FUNCTIONS:
            return [name]
        case ast.Constant() if _LITERAL.fullmatch(_part(text, node)):
            return []
        case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
            parts = [left, right]
        case ast.UnaryOp(sign, operand) if type(sign) in _OPERATORS:
            parts = [operand]
        case ast.IfExp(ast.Compare(left, signs, others), body, orelse) if set(map(type, signs)) <= _OPERATORS.keys():
            parts = [body, left, *others, orelse]
        case ast.Call(ast.Name(name), parts, []):
            if name not in FUNCTIONS:
                raise Refusal("", "formula.unknown_function", name=name, functions=", ".join(FUNCTIONS))
            if not parts or (len(parts) > 1) != (name in ("min", "max")):
                raise Refusal("", "formula.arguments", name=name)
        case _:
            raise Refusal("", "formula.not_allowed", part=_part(text, node)[:40])
    return [name for part in parts for name in _names(text, part)]


def _part(text: str, node: ast.expr) -> str:
    return text[node.col_offset : node.end_col_offset]
