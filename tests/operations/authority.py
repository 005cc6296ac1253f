"""A made-up certificate authority, and the PKCS#12 files that it gives a lab."""

from datetime import UTC, datetime, timedelta

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import pkcs12

AUTHORITY_KEY = rsa.generate_private_key(65537, 2048)
LAB_KEY = rsa.generate_private_key(65537, 2048)


def issued(name, key, days=365, *, signs=True, purposes=()):
    """By the authority, whose own is the one of its key."""
    is_authority, now = key is AUTHORITY_KEY, datetime.now(UTC)
    subject, issuer = (x509.Name.from_rfc4514_string(f"CN={each}") for each in (name, "Test Authority"))
    usage = x509.KeyUsage(signs, False, True, False, False, is_authority, is_authority, False, False)
    builder = (
        x509.CertificateBuilder(issuer, subject, key.public_key(), x509.random_serial_number())
        .not_valid_before(now - timedelta(days=30))
        .not_valid_after(now + timedelta(days=days))
        .add_extension(usage, critical=True)
        .add_extension(x509.BasicConstraints(is_authority, None), critical=True)
    )
    if purposes:
        builder = builder.add_extension(x509.ExtendedKeyUsage(purposes), critical=False)
    return builder.sign(AUTHORITY_KEY, hashes.SHA256())


AUTHORITY = issued("Test Authority", AUTHORITY_KEY)


def bundle(key=LAB_KEY, password=b"secret", chain=(AUTHORITY,), **options):
    lock = serialization.BestAvailableEncryption(password) if password else serialization.NoEncryption()
    return pkcs12.serialize_key_and_certificates(None, key, issued("Our Lab", key, **options), chain, lock)
