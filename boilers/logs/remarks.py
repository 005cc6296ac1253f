"""What the lines above and below a log's table say of it: its day, its O2's basis, its gas volumes' reference."""

import re
from contextlib import suppress
from datetime import date

from lab.reading.matching import headings
from lab.reading.tables import Table, times
from lab.reading.text import fold
from standards.findings import Refusal

# Only the day of the readings: not that of a calibration, or of the export.
_DAY = re.compile(
    fold(
        "(?:(?:test|log|start|measurement) )?date|fecha(?: del? (?:la )?(?:ensayo|prueba|medición|inicio))?|"
        "تاریخ(?: (?:آزمون|آزمایش|شروع|اندازه ?گیری))?"
    )
)
_DATE = re.compile(r"[0-9]{1,4}[-/.](?:[0-9]{1,2}|[a-z]{3,10})[-/.][0-9]{1,4}")
_O2 = re.compile(fold(r"\b(?:o2|oxygen|oxígeno|اکسیژن)\b"))
_WET = re.compile(fold(r"\b(?:wet|húmed[oa]s?|مرطوب)\b"))
_DRY = re.compile(fold(r"\b(?:dry|sec[oa]s?|خشک|not|no)\b"))
_OF_VOLUMES = re.compile(
    fold(
        r"\b(?:(?:reference|standard|base|normal) (?:conditions?|state|temperature)|gas volumes?|[ns]m3|scf\w*|"
        r"condiciones (?:de referencia|estándar|base|normales)|volúmenes|شرایط (?:مرجع|استاندارد|نرمال|پایه))\b"
    )
)


def day_of(table: Table, order: str) -> date | None:
    """None also where day and month could be either way round."""
    days = set()
    for row in table.titles:
        cells = [fold(cell) for cell in row.cells if cell]
        for cell, following in zip(cells, [*cells[1:], ""], strict=True):
            label, _colon, rest = cell.partition(":")
            if _DAY.fullmatch(label.strip()) and (written := _DATE.match(rest.strip() or following)):
                orders, doubtful = ([order], "") if order else times.possible_orders([written[0]])
                with suppress(Refusal):
                    days.add(None if doubtful else times.moment(written[0], orders[0]).date())
    return days.pop() if len(days) == 1 else None


def says_wet_o2(table: Table) -> bool:
    clauses = (fold(clause) for text in table.remarks for clause in re.split(r"[;؛]|[,،.] ", text))
    return any(_O2.search(each) and _WET.search(each) and not _DRY.search(each) for each in clauses)


def volumes_reference(table: Table) -> str:
    """The one remark that states a temperature for the gas volumes, or blank."""
    about = {text for text in table.remarks if _OF_VOLUMES.search(fold(text))}
    stated = [text for text in about if headings.read(text).temperature is not None]
    return stated[0] if len(stated) == 1 else ""
