"""How large a table may be. For a workbook the limits hold after unpacking too."""

from standards.findings import Refusal

MAX_MEGABYTES = 20
MAX_BYTES = MAX_MEGABYTES * 1024 * 1024
MAX_ROWS = 200_000
MAX_COLUMNS = 500
# Rows times columns, empty cells included: a few far-flung cells would otherwise fill the memory.
MAX_CELLS = 4_000_000


def check_size(size_bytes: int, code: str = "table.too_large") -> None:
    if size_bytes > MAX_BYTES:
        raise Refusal("file", code, megabytes=MAX_MEGABYTES)


def check_shape(rows: int, columns: int) -> None:
    if rows > MAX_ROWS:
        raise Refusal("file", "table.too_many_rows", rows=MAX_ROWS)
    if columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise Refusal("file", "table.too_many_cells", columns=MAX_COLUMNS, cells=MAX_CELLS)
