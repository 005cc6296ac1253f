"""The lab's signing key: a PKCS#12 file in the data directory, made on first use."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from cryptography.x509.oid import NameOID
from django.conf import settings
from pyhanko.sign.signers import SimpleSigner

from lab.models import Lab
from lab.private_files import read_or_create

# RSA, as ECDSA would raise the file to PDF 2.0, which PDF/A-3 does not allow.
KEY_BITS = 3072
LIFETIME = timedelta(days=30 * 365)


@dataclass(frozen=True)
class SigningKey:
    signer: SimpleSigner
    der: bytes
    fingerprint: str


def key_path() -> Path:
    return settings.DATA_DIR / "keys" / "signing.p12"


def current() -> SigningKey:
    return _loaded(read_or_create(key_path(), lambda: self_signed(Lab.current().name)))


@lru_cache(maxsize=1)
def _loaded(content: bytes) -> SigningKey:
    signer = SimpleSigner.load_pkcs12_data(content, other_certs=[])
    return SigningKey(signer, signer.signing_cert.dump(), signer.signing_cert.sha256.hex())


def self_signed(lab_name: str) -> bytes:
    key = rsa.generate_private_key(public_exponent=65537, key_size=KEY_BITS)
    # X.509 allows a name 64 bytes.
    common_name = lab_name.encode()[:64].decode(errors="ignore").strip() or "Joulebook"
    name = x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, common_name)])
    usage = x509.KeyUsage(
        digital_signature=True,
        content_commitment=True,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        key_cert_sign=False,
        crl_sign=False,
        encipher_only=False,
        decipher_only=False,
    )
    now = datetime.now(UTC)
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), x509.random_serial_number())
        .not_valid_before(now - timedelta(days=1))
        .not_valid_after(now + LIFETIME)
        .add_extension(usage, critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .sign(key, hashes.SHA256())
    )
    return pkcs12.serialize_key_and_certificates(None, key, certificate, None, serialization.NoEncryption())
