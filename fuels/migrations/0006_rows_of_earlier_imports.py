"""Recovers from the history what each earlier import's rows said, so that a running sheet's old rows are known."""

import re
from datetime import datetime, timedelta
from itertools import groupby
from zoneinfo import ZoneInfo

from django.db import migrations

from lab.reading.text import fold

DETAILS = ("sampled_on", "sampling_method", "sampling_place", "sampler", "condition", "storage_place")
VALUE = re.compile(r"(duplicate\.)?(density|sulfur|water|ash|hydrogen)_(kg_m3|g_cm3|pct|mg_kg|vol_pct)|tested_on")
# An import wrote a sample's events in one go. What came later was typed.
AT_ONCE = timedelta(seconds=5)


def add_rows(apps, _editor):
    ImportedRow, Event = apps.get_model("fuels", "ImportedRow"), apps.get_model("lab", "Event")
    lab = apps.get_model("lab", "Lab").objects.first()
    for record in list(
        apps.get_model("fuels", "SampleImport").objects.filter(state="done", rows=None).defer("content")
    ):
        samples = apps.get_model("fuels", "Sample").objects.filter(request__imports=record, imported=None)
        products = dict(samples.values_list("pk", "product"))
        events = Event.objects.filter(item__request__imports=record, action__in=("registered", "changed", "entered"))
        rows = []
        for pk, own in groupby(events.order_by("item", "pk"), lambda event: event.item_id):
            first, *others = own
            # Samples that were added to the request by hand name no row.
            if pk in products and first.action == "registered" and (place := re.search(r"#([0-9]+)$", first.reason)):
                values = values_of(record, first, others, ZoneInfo(lab.time_zone)) | {"product": str(products[pk])}
                name_key = fold(values.get("sample", "")).replace(" ", "")[:200]
                about = {"record": record, "number": int(place[1]), "series": record.pk, "as_shown": False}
                rows.append(ImportedRow(sample_id=pk, name_key=name_key, values=values, **about))
        ImportedRow.objects.bulk_create(rows, batch_size=500)


def values_of(record, registered, others, zone):
    given = {name: new for name, (_old, new) in registered.changes.items()}
    values = {name: given.get(name) for name in DETAILS} | {"sample": given.get("description")}
    received = datetime.fromisoformat(given["received_at"]).astimezone(zone)
    # With no date of receipt in the table, or only today's, the moment of the import was taken.
    if received < record.created_at - timedelta(seconds=1):
        values["received_at"] = f"{received:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
    elif "received_at" in (record.choices.get("mapping") or {}).values():
        values["received_at"] = f"{received:%Y-%m-%d}"
    for event in others:
        if event.at - registered.at < AT_ONCE:
            values |= {name: new for name, (old, new) in event.changes.items() if not old and VALUE.fullmatch(name)}
    return {name: value for name, value in values.items() if value}


class Migration(migrations.Migration):
    dependencies = [("fuels", "0005_imported_rows")]

    operations = [migrations.RunPython(add_rows, migrations.RunPython.noop)]
