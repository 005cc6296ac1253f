"""How an imported sample was read, for whoever reviews its tests."""

from typing import Any

from fuels.imports.wording import ABOUT_OTHERS, MESSAGES
from fuels.models import SampleImport
from lab import slots, wording
from lab.access import LabRequest
from lab.models import Item
from lab.reading.tables.cells import column_letter


def register() -> None:
    wording.register(MESSAGES)
    slots.add_panel("test", "fuels/imports/_origin.html", lambda request, test: _origin(request, test.item), order=5)
    slots.add_panel("review.item", "fuels/imports/_origin.html", _origin, order=5)


def _origin(request: LabRequest, item: Item) -> dict[str, Any] | None:
    row = getattr(item.specific, "imported", None)
    if row is None:
        return None
    # A queue's samples mostly come from one import.
    records: dict[int, SampleImport] = vars(request).setdefault("sample_imports", {})
    if row.record_id not in records:
        records[row.record_id] = SampleImport.objects.only("name", "notes").get(pk=row.record_id)
    record = records[row.record_id]
    is_turned = any(finding.code == "table.shape.columns" for finding in record.findings)
    return {
        "record": record,
        "row": row,
        "column": column_letter(row.number - 1) if is_turned else "",
        "notes": [finding for finding in record.findings if finding.code not in ABOUT_OTHERS],
    }
