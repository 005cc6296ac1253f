from copy import deepcopy

import django.utils.timezone
from django.db import migrations, models

NAMES = ("username", "full_name", "job_title", "translations", "signature_id")


def read_history(apps, schema_editor):
    """Work back from each person's present names through the changes that the history holds."""
    for user in apps.get_model("lab", "User").objects.all():
        names, earlier = {name: getattr(user, name) for name in NAMES}, []
        events = apps.get_model("lab", "Event").objects.filter(model="lab.user", record_id=user.pk, action="changed")
        for event in events.order_by("-pk"):
            before = deepcopy(names)
            for path, (old, _new) in event.changes.items():
                name, *inner = path.split(".")
                if name == "translations" and len(inner) == 2:
                    before[name].setdefault(inner[0], {})[inner[1]] = old or ""
                elif name in NAMES and name != "translations":
                    before[name] = old if name == "signature_id" else old or ""
            if before != names:
                earlier.insert(0, {**before, "until": event.at.isoformat()})
            names = before
        user.earlier_names = earlier
        user.save(update_fields=["earlier_names"])


class Migration(migrations.Migration):
    dependencies = [
        ("lab", "0011_instrument_and_time"),
    ]

    operations = [
        migrations.CreateModel(
            name="SentForm",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("sha256", models.CharField(max_length=64, unique=True)),
                ("page_sha256", models.CharField(max_length=64)),
                ("leads_to", models.TextField()),
                ("sent_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
            ],
        ),
        migrations.AddField(
            model_name="user",
            name="earlier_names",
            field=models.JSONField(default=list, editable=False),
        ),
        migrations.RunPython(read_history, migrations.RunPython.noop),
    ]
