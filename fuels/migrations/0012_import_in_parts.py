from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("fuels", "0011_own_fields"),
    ]

    operations = [
        migrations.AddField(
            model_name="sampleimport",
            name="begun",
            field=models.JSONField(null=True),
        ),
    ]
