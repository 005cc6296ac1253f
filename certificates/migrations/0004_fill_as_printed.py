"""Copy from each snapshot what lists show, and have every valid certificate compared with the records."""

from django.db import migrations


def fill(apps, schema_editor):
    certificates = apps.get_model("certificates", "Certificate").objects
    discrepancy = apps.get_model("certificates", "Discrepancy")
    ids = list(certificates.order_by("pk").values_list("pk", flat=True))
    statement = (
        "UPDATE certificates_certificate SET client_id = %s, client_name = %s, reference = %s, summary = %s"
        " WHERE id = %s"
    )
    for start in range(0, len(ids), 200):
        rows = []
        for pk, snapshot in certificates.filter(pk__in=ids[start : start + 200]).values_list("pk", "snapshot"):
            printed = {row["key"]: row["value"] for party in snapshot["parties"] for row in party["rows"]}
            summary = " · ".join(printed[key] for key in ("product", "boiler", "name", "description") if key in printed)
            rows.append(
                [snapshot.get("client_id"), printed.get("client", ""), printed.get("reference", ""), summary, pk]
            )
        with schema_editor.connection.cursor() as cursor:
            cursor.executemany(statement, rows)
    if valid := list(certificates.filter(status="valid").values_list("pk", flat=True)):
        due = (discrepancy(certificate_id=pk, is_due=True) for pk in valid)
        discrepancy.objects.bulk_create(due, 2000, ignore_conflicts=True)
        apps.get_model("lab", "Job").objects.get_or_create(kind="certificates.compare", key="upgrade")


class Migration(migrations.Migration):
    dependencies = [("certificates", "0003_as_printed")]

    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]
