"""Tables of samples, one a row: which column means what, and each row's values or faults. No database is needed."""

from fuels.sheets.estimates import assumptions, heat_estimate_inputs, methods_named
from fuels.sheets.mapping import Mapping, check, guess
from fuels.sheets.messages import MESSAGES
from fuels.sheets.rows import SheetRow, read_rows, read_sheet
from fuels.sheets.targets import TARGETS
from fuels.sheets.vocabulary import SAMPLES
from lab import wording

__all__ = [
    "SAMPLES",
    "TARGETS",
    "Mapping",
    "SheetRow",
    "assumptions",
    "check",
    "guess",
    "heat_estimate_inputs",
    "methods_named",
    "read_rows",
    "read_sheet",
]

wording.register(MESSAGES)
