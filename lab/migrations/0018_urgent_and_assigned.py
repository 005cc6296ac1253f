import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("lab", "0017_decimal_comma"),
    ]

    operations = [
        migrations.AddField(
            model_name="item",
            name="is_urgent",
            field=models.BooleanField(db_default=False, default=False, editable=False, verbose_name="Urgent"),
        ),
        migrations.AddField(
            model_name="lab",
            name="assigns_tests",
            field=models.BooleanField(default=False, editable=False),
        ),
        migrations.AddField(
            model_name="test",
            name="assigned_to",
            field=models.ForeignKey(
                db_index=False,
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
                verbose_name="Assigned to",
            ),
        ),
        migrations.AddIndex(
            model_name="item",
            index=models.Index(condition=models.Q(("is_urgent", True)), fields=["id"], name="item_urgent"),
        ),
        migrations.AddIndex(
            model_name="test",
            index=models.Index(
                condition=models.Q(("state", "open")), fields=["assigned_to", "id"], name="test_open_by_person"
            ),
        ),
    ]
