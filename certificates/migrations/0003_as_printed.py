import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("certificates", "0002_delivery"),
        ("lab", "0012_earlier_names_and_sent_forms"),
    ]

    operations = [
        migrations.AddField(
            model_name="certificate",
            name="client",
            field=models.ForeignKey(
                blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="lab.client"
            ),
        ),
        migrations.AddField(
            model_name="certificate",
            name="client_name",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="certificate",
            name="reference",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="certificate",
            name="summary",
            field=models.TextField(blank=True),
        ),
        migrations.CreateModel(
            name="Discrepancy",
            fields=[
                (
                    "certificate",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="discrepancy",
                        serialize=False,
                        to="certificates.certificate",
                    ),
                ),
                ("printed", models.JSONField(default=dict)),
                ("digest", models.CharField(blank=True, max_length=64)),
                ("kept_digest", models.CharField(blank=True, max_length=64)),
                ("is_open", models.BooleanField(default=False)),
                ("is_due", models.BooleanField(default=False)),
            ],
            options={
                "indexes": [
                    models.Index(
                        condition=models.Q(("is_open", True)), fields=["certificate"], name="discrepancy_open"
                    ),
                    models.Index(condition=models.Q(("is_due", True)), fields=["certificate"], name="discrepancy_due"),
                ],
            },
        ),
    ]
