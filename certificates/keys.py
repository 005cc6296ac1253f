"""The lab's signing key: a PKCS#12 file in the data directory, made on first use."""

import hashlib
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from ipaddress import ip_network
from pathlib import Path
from typing import TYPE_CHECKING

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from cryptography.x509.oid import NameOID
from django.conf import settings

from lab import private_files
from lab.models import Lab

if TYPE_CHECKING:
    from pyhanko.sign.signers import SimpleSigner

# RSA, as ECDSA would raise the file to PDF 2.0, which PDF/A-3 does not allow.
KEY_BITS = 3072
LEAST_KEY_BITS = 2048
LIFETIME = timedelta(days=30 * 365)
NEAR_EXPIRY = timedelta(days=90)
_NO_NAMES = (x509.DNSName("invalid"), x509.RFC822Name("invalid"), x509.IPAddress(ip_network("0.0.0.0/32")))
_SIGNING_PURPOSES = {
    "2.5.29.37.0",  # any
    "1.3.6.1.5.5.7.3.3",  # code signing
    "1.3.6.1.5.5.7.3.4",  # email protection
    "1.3.6.1.5.5.7.3.36",  # document signing, RFC 9336
    "1.2.840.113583.1.1.5",  # Adobe's authentic documents
    "1.3.6.1.4.1.311.10.3.12",  # Microsoft's document signing
}


class UnusableKey(Exception):
    """The message says why."""


@dataclass(frozen=True)
class SigningKey:
    signer: "SimpleSigner"
    der: bytes
    fingerprint: str


@dataclass(frozen=True)
class Identity:
    """The public side of a key."""

    subject: str
    expires_at: datetime
    der: bytes

    @property
    def fingerprint(self) -> str:
        return hashlib.sha256(self.der).hexdigest()


def key_path() -> Path:
    return settings.DATA_DIR / "keys" / "signing.p12"


def current() -> SigningKey:
    content = private_files.read_or_create(key_path(), lambda: self_signed(Lab.current().name))
    expires_at = _identity(content).expires_at
    if expires_at < datetime.now(UTC):
        raise UnusableKey(f"The signing key expired on {expires_at:%Y-%m-%d}. Replace it with `import_signing_key`.")
    return _loaded(content)


def identity() -> Identity | None:
    """Of the present key, if there is one that can be read."""
    try:
        return _identity(key_path().read_bytes())
    except (FileNotFoundError, UnusableKey):
        return None


def own_fingerprints() -> set[str]:
    """Of the present key, and of each that it replaced."""
    retired = {hashlib.sha256(path.read_bytes()).hexdigest() for path in key_path().parent.glob("retired-*.der")}
    return retired | ({present.fingerprint} if (present := identity()) else set())


def replace(content: bytes) -> Identity:
    """Only the old key's public side is kept, which is all that checking its signatures needs."""
    if old := identity():
        private_files.replace(key_path().with_name(f"retired-{old.fingerprint}.der"), old.der)
    private_files.replace(key_path(), content)
    return _identity(content)


def unlocked(content: bytes, password: str) -> bytes:
    """A lab's own PKCS#12 file without its password, which a server that signs unattended could not be asked for."""
    try:
        key, certificate, chain = pkcs12.load_key_and_certificates(content, password.encode() or None)
    except ValueError:
        raise UnusableKey("The password is wrong, or this is not a PKCS#12 file.") from None
    if key is None or certificate is None:
        raise UnusableKey("The file must hold both the private key and its certificate.")
    if not isinstance(key, rsa.RSAPrivateKey) or key.key_size < LEAST_KEY_BITS:
        raise UnusableKey(f"The key must be RSA, of at least {LEAST_KEY_BITS} bits.")
    start, end = certificate.not_valid_before_utc, certificate.not_valid_after_utc
    if not start <= datetime.now(UTC) < end:
        raise UnusableKey(f"The key's certificate is valid only from {start:%Y-%m-%d} to {end:%Y-%m-%d}.")
    usages = [each.value for each in certificate.extensions if isinstance(each.value, x509.KeyUsage)]
    if not any(usage.digital_signature or usage.content_commitment for usage in usages):
        raise UnusableKey("The key's certificate must have the key usage digitalSignature or nonRepudiation.")
    for purposes in (each.value for each in certificate.extensions if isinstance(each.value, x509.ExtendedKeyUsage)):
        if _SIGNING_PURPOSES.isdisjoint(purpose.dotted_string for purpose in purposes):
            raise UnusableKey(
                "The key's certificate is not meant for signing documents: its extended key usage is for something "
                "else, such as a web server, and PDF readers would reject its signatures."
            )
    return pkcs12.serialize_key_and_certificates(None, key, certificate, chain, serialization.NoEncryption())


def warnings_for(content: bytes) -> list[str]:
    """What will trouble a key that `unlocked` gave."""
    _key, certificate, chain = pkcs12.load_key_and_certificates(content, None)
    assert certificate
    found = []
    if certificate.issuer not in (each.subject for each in (certificate, *chain)):
        found.append(
            f"The file lacks the certificate of its issuer, {certificate.issuer.rfc4514_string()}. Readers that do "
            "not hold it will call the signer unknown: export the file again with its whole chain."
        )
    first = min((certificate, *chain), key=lambda each: each.not_valid_after_utc)
    if first.not_valid_after_utc - datetime.now(UTC) < NEAR_EXPIRY:
        name, day = first.subject.rfc4514_string(), first.not_valid_after_utc
        found.append(f"The certificate of {name} expires soon, on {day:%Y-%m-%d}.")
    return found


@lru_cache(maxsize=1)
def _identity(content: bytes) -> Identity:
    try:
        certificate = pkcs12.load_key_and_certificates(content, None)[1]
    except ValueError:
        certificate = None
    if certificate is None:
        raise UnusableKey(f"{key_path()} is damaged. Take it from a backup, or run `import_signing_key`.")
    der = certificate.public_bytes(serialization.Encoding.DER)
    return Identity(certificate.subject.rfc4514_string(), certificate.not_valid_after_utc, der)


@lru_cache(maxsize=1)
def _loaded(content: bytes) -> SigningKey:
    from certificates.loaded_signer import LoadedSigner  # pyHanko is slow to load

    public = _identity(content)
    return SigningKey(LoadedSigner(content), public.der, public.fingerprint)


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
        key_cert_sign=True,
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
        # NSS, which many readers use, trusts only an authority. This one can vouch for no site and no address.
        .add_extension(x509.BasicConstraints(ca=True, path_length=0), critical=True)
        .add_extension(x509.NameConstraints(_NO_NAMES, None), critical=False)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .sign(key, hashes.SHA256())
    )
    return pkcs12.serialize_key_and_certificates(None, key, certificate, None, serialization.NoEncryption())
