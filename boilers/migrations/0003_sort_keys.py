from typing import Any

from django.db import migrations

import lab.alphabet


def fill(apps: Any, _editor: Any) -> None:
    for row in apps.get_model("boilers", "Boiler").objects.all():
        row.save(update_fields=["sort_key"])


class Migration(migrations.Migration):
    dependencies = [
        ("lab", "0010_sort_keys"),
        ("boilers", "0002_thermal_oil_and_rating_unit"),
    ]

    operations = [
        migrations.AlterModelOptions(
            name="boiler",
            options={"ordering": ["client__sort_key", "client_id", "sort_key", "pk"], "verbose_name": "Boiler"},
        ),
        migrations.AddField(
            model_name="boiler",
            name="sort_key",
            field=lab.alphabet.SortKeyField(source="name"),
        ),
        migrations.RunPython(fill, migrations.RunPython.noop),
    ]
