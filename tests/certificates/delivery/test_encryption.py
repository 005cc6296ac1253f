import ssl
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from certificates.delivery import services
from certificates.models import EMAIL_JOB
from lab.models import Job
from tests.certificates.delivery.test_delivery import work


@pytest.fixture
def server_pem(tmp_path):
    """A key and its self-signed certificate for 127.0.0.1."""
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name.from_rfc4514_string("CN=Test mail server")
    signed = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, now - timedelta(days=1), now + timedelta(days=1))
        .add_extension(x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))]), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem, path = serialization.Encoding.PEM, tmp_path / "server.pem"
    private = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    path.write_bytes(private + signed.public_bytes(pem))
    return path


def test_starttls_sends_only_once_the_server_is_trusted(
    start_smtp, server_pem, settings, monkeypatch, analyst, certificate, contact
):
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain(server_pem)
    smtp = start_smtp(tls_context=context, require_starttls=True)
    settings.EMAIL_USE_TLS = True
    services.email_certificate(analyst, certificate, [contact])
    work(1)
    assert "CERTIFICATE_VERIFY_FAILED" in Job.objects.get(kind=EMAIL_JOB).error
    monkeypatch.setenv("SSL_CERT_FILE", str(server_pem))
    work(1)
    assert smtp.recipients == [contact.email]
