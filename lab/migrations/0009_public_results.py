from django.db import migrations, models


def _field(default):
    return models.BooleanField(
        default=default,
        help_text="Whoever holds a certificate can then check its figures. The client's name is never shown.",
        verbose_name="Show the results on the verification page",
    )


class Migration(migrations.Migration):
    dependencies = [("lab", "0008_verdicts")]

    # A lab that exists has promised its clients otherwise, so it starts with this off.
    operations = [
        migrations.AddField("lab", "shows_results_publicly", _field(False)),
        migrations.AlterField("lab", "shows_results_publicly", _field(True)),
    ]
