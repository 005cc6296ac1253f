from typing import Any

from django.db import migrations

import lab.alphabet


def fill(apps: Any, _editor: Any) -> None:
    for row in apps.get_model("fuels", "Specification").objects.all():
        row.save(update_fields=["sort_key"])


class Migration(migrations.Migration):
    dependencies = [
        ("fuels", "0008_limits"),
    ]

    operations = [
        migrations.AlterModelOptions(
            name="specification",
            options={"ordering": ["sort_key", "pk"], "verbose_name": "Specification"},
        ),
        migrations.AddField(
            model_name="specification",
            name="sort_key",
            field=lab.alphabet.SortKeyField(source="name"),
        ),
        migrations.RunPython(fill, migrations.RunPython.noop),
    ]
