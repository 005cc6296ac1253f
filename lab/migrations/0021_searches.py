import django.db.models.functions.text
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("lab", "0020_attachments"),
    ]

    operations = [
        migrations.AddField(
            model_name="event",
            name="search_text",
            field=models.TextField(editable=False, null=True),
        ),
        migrations.AddIndex(
            model_name="test",
            index=models.Index(django.db.models.functions.text.Lower("method_key"), name="test_by_method"),
        ),
    ]
