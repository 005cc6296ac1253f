from typing import Any

from django.db import migrations

import lab.alphabet


def fill(apps: Any, _editor: Any) -> None:
    for name in ("Client", "Instrument", "User"):
        for row in apps.get_model("lab", name).objects.all():
            row.save(update_fields=["sort_key"])


class Migration(migrations.Migration):
    dependencies = [
        ("lab", "0009_public_results"),
    ]

    operations = [
        migrations.AlterModelOptions(
            name="client",
            options={"ordering": ["sort_key", "pk"], "verbose_name": "Client"},
        ),
        migrations.AlterModelOptions(
            name="instrument",
            options={"ordering": ["kind", "sort_key", "pk"], "verbose_name": "Instrument"},
        ),
        migrations.AddField(
            model_name="client",
            name="sort_key",
            field=lab.alphabet.SortKeyField(source="name"),
        ),
        migrations.AddField(
            model_name="instrument",
            name="sort_key",
            field=lab.alphabet.SortKeyField(source="name"),
        ),
        migrations.AddField(
            model_name="user",
            name="sort_key",
            field=lab.alphabet.SortKeyField(source="full_name"),
        ),
        migrations.RunPython(fill, migrations.RunPython.noop),
    ]
