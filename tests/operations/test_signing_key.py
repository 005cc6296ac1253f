from io import StringIO

import pytest
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID as Purpose
from django.core.management import CommandError, call_command

from certificates import keys, signing
from certificates.models import Signer
from lab import history, jobs
from labsite.operations.verifying import verify
from tests import steps
from tests.operations.authority import AUTHORITY, bundle

pytestmark = pytest.mark.usefixtures("own_keys")


@pytest.fixture
def import_key(lab, tmp_path, monkeypatch):
    def run(content):
        (tmp_path / "own.p12").write_bytes(content)
        monkeypatch.setattr("sys.stdin", StringIO("secret\n"))
        call_command("import_signing_key", tmp_path / "own.p12")

    return run


def test_the_labs_own_key_signs_from_then_on_and_old_certificates_still_verify(
    import_key, lab, analyst, supervisor, customer
):
    def new_pdf():
        return steps.pdf_of(steps.certified(analyst, supervisor, steps.new_sample(analyst, customer)))

    old = new_pdf()
    import_key(bundle())
    new = new_pdf()
    authority = [AUTHORITY.public_bytes(serialization.Encoding.DER)]
    assert [signing.is_signed_by(pdf, authority) for pdf in (old, new)] == [False, True]
    assert (verify().faults, Signer.objects.count()) == ([], 2)
    assert history.of(lab).first().action == "signing_key_replaced"
    assert keys.key_path().stat().st_mode & 0o077 == 0


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: bundle(password=b"another"), "password is wrong"),
        (lambda: b"-----BEGIN CERTIFICATE-----", "not a PKCS#12 file"),
        (lambda: bundle(days=-1), "valid only from"),
        (lambda: bundle(signs=False), "key usage"),
        (lambda: bundle(purposes=[Purpose.SERVER_AUTH, Purpose.CLIENT_AUTH]), "not meant for signing"),
        (lambda: bundle(ec.generate_private_key(ec.SECP256R1())), "must be RSA"),
    ],
)
def test_a_key_that_could_not_sign_is_refused(import_key, make, message):
    with pytest.raises(CommandError, match=message):
        import_key(make())
    assert keys.identity() is None


@pytest.mark.parametrize(
    ("options", "warning"),
    [
        ({"purposes": [Purpose.CLIENT_AUTH, Purpose.EMAIL_PROTECTION]}, ""),
        ({"chain": None}, "lacks the certificate of its issuer, CN=Test Authority"),
        ({"days": 20}, "CN=Our Lab expires soon"),
    ],
)
def test_a_key_that_will_give_trouble_is_taken_with_a_warning(import_key, capsys, options, warning):
    import_key(bundle(**options))
    said = capsys.readouterr().err
    assert keys.identity().subject == "CN=Our Lab" and warning in said and bool(said) == bool(warning)


def test_the_administrator_is_warned_before_the_key_expires(import_key, administrator, as_user):
    for days, is_warned in ((31, False), (29, True)):
        import_key(bundle(days=days))
        assert ("signing key needs replacing" in as_user(administrator).get("/").text) == is_warned


def test_an_expired_key_signs_nothing(analyst, supervisor, customer):
    keys.replace(bundle(password=None, days=-1))
    certificate = steps.certified(analyst, supervisor, steps.new_sample(analyst, customer))
    jobs.run_due()
    assert certificate.sha256() is None and "The signing key expired" in certificate.render_job().error

    call_command("import_signing_key", "--self-signed")
    assert keys.identity().subject == "CN=Test Laboratory"
