"""The few shapes that the report's templates draw."""

from lab.methods import Json
from lab.wording import Text

BLANK = "—"


def fact(label: Text, value: Text | None, unit: str = "", *, ltr: bool = True) -> list[Json]:
    """A labelled line, as a list so that one without a value can drop out."""
    return [{"label": str(label), "value": f"{value} {unit}".strip(), "ltr": ltr}] if value else []


def row(label: Text, cells: list[str], unit: Text = "", *, strong: bool = False) -> Json:
    """A table row whose cells are all numbers."""
    return {"label": str(label), "unit": str(unit), "cells": cells, "strong": strong}


def heading(label: Text, unit: Text = "") -> Json:
    return {"label": str(label), "unit": str(unit)}
