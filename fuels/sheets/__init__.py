"""Tables of samples, one a row: which column means what, and each row's values or faults. No database is needed."""

from fuels.sheets.mapping import Mapping, check, guess
from fuels.sheets.messages import MESSAGES
from fuels.sheets.rows import SheetRow, heat_estimate_inputs, read_rows, read_sheet
from fuels.sheets.targets import TARGETS
from lab import wording

__all__ = ["TARGETS", "Mapping", "SheetRow", "check", "guess", "heat_estimate_inputs", "read_rows", "read_sheet"]

wording.register(MESSAGES)
