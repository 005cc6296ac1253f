from cryptography.hazmat.primitives.asymmetric import padding, rsa
from cryptography.hazmat.primitives.serialization import load_der_private_key
from pyhanko.sign.general import get_pyca_cryptography_hash
from pyhanko.sign.signers import SimpleSigner


class LoadedSigner(SimpleSigner):
    """Loads its RSA key once. pyHanko's own does so for each signature, which takes far longer than signing."""

    def __init__(self, pkcs12: bytes) -> None:
        plain = SimpleSigner.load_pkcs12_data(pkcs12, other_certs=[])
        super().__init__(plain.signing_cert, plain.signing_key, plain.cert_registry)
        key = load_der_private_key(plain.signing_key.dump(), password=None)
        if not isinstance(key, rsa.RSAPrivateKey):
            raise ValueError("The signing key must be RSA.")
        self.key = key

    def sign_raw(self, data: bytes, digest_algorithm: str) -> bytes:
        return self.key.sign(data, padding.PKCS1v15(), get_pyca_cryptography_hash(digest_algorithm))
