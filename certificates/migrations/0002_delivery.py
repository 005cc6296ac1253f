import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import lab.models.base


class Migration(migrations.Migration):
    dependencies = [
        ("certificates", "0001_initial"),
        ("lab", "0002_access"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Delivery",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[("certificate", "Certificate"), ("notice", "Notice that it no longer stands")],
                        max_length=12,
                    ),
                ),
                ("email", models.EmailField(max_length=254)),
                ("language", models.CharField(choices=lab.models.base.languages, max_length=2)),
                ("requested_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "outcome",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("sent", "Sent"),
                            ("refused", "Refused by the mail server"),
                            ("dropped", "Not sent, as it no longer stood"),
                        ],
                        max_length=10,
                    ),
                ),
                ("settled_at", models.DateTimeField(null=True)),
                ("server_reply", models.CharField(blank=True, max_length=500)),
                (
                    "certificate",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="deliveries",
                        to="certificates.certificate",
                    ),
                ),
                (
                    "contact",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name="+", to="lab.contact"),
                ),
                (
                    "requested_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Subscription",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("is_active", models.BooleanField(default=True)),
                (
                    "contact",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="subscription", to="lab.contact"
                    ),
                ),
            ],
        ),
    ]
