"""Outside the range that an equation is stated for, it still gives a result, with a deviation."""

from decimal import Decimal

from standards.findings import Finding, deviation, term


def outside(name: str, value: Decimal, span: tuple[str, str], unit: str, equation: str) -> list[Finding]:
    low, high = span
    if Decimal(low) <= value <= Decimal(high):
        return []
    shown = {"value": f"{value:f} {unit}".strip(), "low": low, "high": high, "equation": equation}
    return [deviation("calculated.outside_range", quantity=term(f"field.{name}"), **shown)]
