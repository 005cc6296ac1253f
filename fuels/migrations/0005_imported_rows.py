import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("fuels", "0004_observed_density"),
    ]

    operations = [
        migrations.AddField(
            model_name="sampleimport",
            name="notes",
            field=models.JSONField(default=list),
        ),
        migrations.CreateModel(
            name="ImportedRow",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.PositiveIntegerField()),
                ("series", models.BigIntegerField(db_index=True)),
                ("name_key", models.CharField(db_index=True, max_length=200)),
                ("values", models.JSONField()),
                ("corrected_key", models.CharField(db_index=True, max_length=200, null=True)),
                ("corrected_values", models.JSONField(null=True)),
                ("as_shown", models.BooleanField(default=True)),
                ("notes", models.JSONField(default=list)),
                (
                    "record",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="rows", to="fuels.sampleimport"
                    ),
                ),
                (
                    "sample",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="imported", to="fuels.sample"
                    ),
                ),
            ],
        ),
    ]
