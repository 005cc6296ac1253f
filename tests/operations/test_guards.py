import pytest
from django.core.management import call_command
from django.db import IntegrityError, connection, transaction

from certificates import services
from lab import guards
from lab.models import Event, StoredFile
from tests import steps

TABLES = ["certificates_certificate", "certificates_signedpdf", "certificates_signer", "lab_event", "lab_storedfile"]


@pytest.fixture
def certificate(analyst, supervisor, customer):
    StoredFile.keep("trace.csv", b"1,2")
    steps.pdf_of(certificate := steps.certified(analyst, supervisor, steps.new_sample(analyst, customer)))
    return certificate


def is_refused(statement):
    try:
        with transaction.atomic(), connection.cursor() as cursor:
            if connection.vendor == "postgresql":
                cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")  # or TRUNCATE is refused for the pending checks
            cursor.execute(statement)
    except IntegrityError as error:
        return "permanent" in str(error)
    return False


def test_the_database_refuses_to_change_what_is_permanent(certificate):
    wipe = "TRUNCATE {0} CASCADE" if connection.vendor == "postgresql" else "REPLACE INTO {0} SELECT * FROM {0}"
    statements = [
        *(form.format(table) for table in TABLES for form in ("DELETE FROM {}", wipe)),
        "UPDATE lab_event SET reason = 'x'",
        "UPDATE lab_storedfile SET name = 'x'",
        "UPDATE certificates_signedpdf SET sha256 = 'x'",
        "UPDATE certificates_signer SET fingerprint = 'x'",
        "UPDATE certificates_certificate SET snapshot = '{}'",
        "UPDATE certificates_certificate SET item_id = NULL",
        "UPDATE certificates_certificate SET status = 'withdrawn', number = 'x'",
    ]
    assert [statement for statement in statements if not is_refused(statement)] == []


def test_a_certificate_can_end_once_and_never_come_back(certificate, supervisor):
    services.withdraw(supervisor, certificate, "Wrong tank")
    assert is_refused("UPDATE certificates_certificate SET status = 'valid'")
    assert is_refused("UPDATE certificates_certificate SET end_reason = 'x'")


def test_migrating_puts_back_guards_that_were_lost(transactional_db, lab):
    guards.remove()
    assert set(TABLES) <= set(guards.unguarded_tables())
    assert Event.objects.update(reason="without the guards this works")
    call_command("migrate", verbosity=0)
    assert guards.unguarded_tables() == [] and is_refused("DELETE FROM lab_event")
