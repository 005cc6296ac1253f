import django.db.models.deletion
from django.db import migrations, models

import lab.models.base


class Migration(migrations.Migration):
    dependencies = [
        ("lab", "0012_earlier_names_and_sent_forms"),
    ]

    operations = [
        migrations.CreateModel(
            name="InstrumentCalibration",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                (
                    "calibration_certificate",
                    models.CharField(blank=True, max_length=150, verbose_name="Calibration certificate"),
                ),
                ("calibrated_on", models.DateField(blank=True, null=True, verbose_name="Calibrated on")),
                ("due_on", models.DateField(blank=True, null=True, verbose_name="Calibration due")),
                (
                    "error_c",
                    lab.models.base.TypedDecimalField(blank=True, max_length=64, null=True, verbose_name="Temperature"),
                ),
                (
                    "error_g",
                    lab.models.base.TypedDecimalField(blank=True, max_length=64, null=True, verbose_name="Mass"),
                ),
                (
                    "error_kpa",
                    lab.models.base.TypedDecimalField(blank=True, max_length=64, null=True, verbose_name="Pressure"),
                ),
                (
                    "error_o2_points",
                    lab.models.base.TypedDecimalField(blank=True, max_length=64, null=True, verbose_name="O₂"),
                ),
                (
                    "error_co2_points",
                    lab.models.base.TypedDecimalField(blank=True, max_length=64, null=True, verbose_name="CO₂"),
                ),
                (
                    "error_co_pct_of_range",
                    lab.models.base.TypedDecimalField(blank=True, max_length=64, null=True, verbose_name="CO"),
                ),
                (
                    "error_pct_of_reading",
                    lab.models.base.TypedDecimalField(
                        blank=True, max_length=64, null=True, verbose_name="Flow or other reading"
                    ),
                ),
                ("renewed_on", models.DateField(editable=False, null=True)),
                ("is_struck_out", models.BooleanField(default=False, verbose_name="Entered by mistake: strike it out")),
                (
                    "file",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="lab.storedfile",
                        verbose_name="Certificate file",
                    ),
                ),
                (
                    "instrument",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="calibrations",
                        to="lab.instrument",
                        verbose_name="Instrument",
                    ),
                ),
            ],
            options={
                "verbose_name": "Calibration of an instrument",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="OutOfService",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("starts_at", models.DateTimeField(verbose_name="Out of service from")),
                ("ends_at", models.DateTimeField(blank=True, null=True, verbose_name="Back in service")),
                ("cause", models.CharField(blank=True, max_length=200, verbose_name="Cause")),
                ("is_struck_out", models.BooleanField(default=False, verbose_name="Entered by mistake: strike it out")),
                (
                    "instrument",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="spells",
                        to="lab.instrument",
                        verbose_name="Instrument",
                    ),
                ),
            ],
            options={
                "verbose_name": "Spell out of service",
                "ordering": ["starts_at", "pk"],
            },
        ),
    ]
