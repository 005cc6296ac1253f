"""An XLSX sheet's conditional formatting, where it sets a number format by comparing a cell with a number."""

import re
from typing import NamedTuple
from xml.etree.ElementTree import Element

from lab.reading.tables.books.formats import COMPARE
from lab.reading.tables.books.parts import elements, local
from lab.reading.tables.books.sheet import column_index

_MOST_RULES = 100
_NUMBER = r"-?[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?"
_SIGNS = {
    "lessThan": ["<"],
    "lessThanOrEqual": ["<="],
    "equal": ["="],
    "notEqual": ["<>"],
    "greaterThanOrEqual": [">="],
    "greaterThan": [">"],
    "between": [">=", "<="],
}


class Rule(NamedTuple):
    priority: int
    code: str
    tests: list[tuple[str, float]]
    top: int
    left: int
    bottom: int
    right: int

    def holds(self, row: int, column: int, value: float) -> bool:
        is_within = self.top <= row <= self.bottom and self.left <= column <= self.right
        return is_within and all(COMPARE[sign](value, limit) for sign, limit in self.tests)


def codes(styles: bytes) -> dict[str, str]:
    return {
        str(index): part.get("formatCode", "")
        for _, group in elements(styles, "dxfs")
        for index, style in enumerate(group)
        for part in style
        if local(part.tag) == "numFmt"
    }


def read(xml: bytes, codes: dict[str, str]) -> list[Rule]:
    """The first that holds counts. They stand after the cells, so they take a pass of their own."""
    rules: list[Rule] = []
    for name, group in elements(xml, "conditionalFormatting", "row") if codes else ():
        ranges = re.findall(r"([A-Z]+)([0-9]+)(?::([A-Z]+)([0-9]+))?", group.get("sqref", ""))[:_MOST_RULES]
        for rule in group if name != "row" and ranges else ():
            if (code := codes.get(rule.get("dxfId", ""))) and (tests := _tests(rule, "".join(ranges[0][:2]))):
                about = int(rule.get("priority", 0)), code, tests
                rules += [
                    Rule(*about, int(top), column_index(left), int(bottom or top), column_index(right or left))
                    for left, top, right, bottom in ranges
                    if len(rules) < _MOST_RULES
                ]
    return sorted(rules)


def _tests(rule: Element, first_cell: str) -> list[tuple[str, float]]:
    formulas = [(part.text or "").replace(" ", "") for part in rule if local(part.tag) == "formula"]
    signs = _SIGNS.get(rule.get("operator", ""), []) if rule.get("type") == "cellIs" else []
    if signs and len(signs) == len(formulas) and all(re.fullmatch(_NUMBER, text) for text in formulas):
        return list(zip(signs, sorted(map(float, formulas)), strict=True))
    own = re.fullmatch(rf"\$?{first_cell}(<=|>=|<>|<|>|=)({_NUMBER})", "".join(formulas))
    return [(own[1], float(own[2]))] if own and rule.get("type") == "expression" else []
