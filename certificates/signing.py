"""PAdES signatures on PDFs."""

import logging
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from io import BytesIO

from asn1crypto import x509
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign import PdfSignatureMetadata, sign_pdf
from pyhanko.sign.fields import SigSeedSubFilter
from pyhanko.sign.timestamps import TimeStamper
from pyhanko.sign.validation import KeyUsageConstraints, SignatureCoverageLevel, validate_pdf_signature
from pyhanko_certvalidator import ValidationContext

from certificates.keys import SigningKey

logger = logging.getLogger(__name__)

# Either will do. pyHanko's default asks for the second, which many a lab's own certificate lacks.
_MAY_SIGN = KeyUsageConstraints(key_usage={"digital_signature", "non_repudiation"})
# Public authorities' tokens, with their chains, take 4 to 8 kB.
_STAMP_BYTES = 16_384


def sign(pdf: bytes, key: SigningKey, stamper: TimeStamper | None = None) -> bytes:
    metadata = PdfSignatureMetadata(field_name="Laboratory", subfilter=SigSeedSubFilter.PADES, md_algorithm="sha256")
    # Sized from the certificates, which spares pyHanko a trial signature. The PDF holds it in hexadecimal.
    chain_bytes = sum(len(certificate.dump()) for certificate in key.signer.cert_registry)
    reserved = 2 * (len(key.der) + chain_bytes + 2048 + (_STAMP_BYTES if stamper else 0))
    writer = IncrementalPdfFileWriter(BytesIO(pdf))
    return sign_pdf(writer, metadata, signer=key.signer, timestamper=stamper, bytes_reserved=reserved).getvalue()


def is_signed_by(pdf: bytes, signer_ders: Iterable[bytes], at: datetime | None = None) -> bool:
    """Whether one of these signers, as valid `at` that time, has signed the whole file as it stands."""
    context = ValidationContext(trust_roots=[x509.Certificate.load(bytes(der)) for der in signer_ders], moment=at)
    try:
        (signature,) = PdfFileReader(BytesIO(pdf)).embedded_signatures
        status = validate_pdf_signature(signature, context, key_usage_settings=_MAY_SIGN)
    except Exception:  # a damaged PDF can fail anywhere in the parser
        logger.debug("Unreadable signature", exc_info=True)
        return False
    # Whom to trust for the time is the reader's choice: here a stamp need only belong to this signature.
    if (stamp := status.timestamp_validity) and not (stamp.intact and stamp.valid):
        return False
    status = replace(status, timestamp_validity=None)
    # `valid` alone stays true after tampering.
    return status.bottom_line and status.coverage == SignatureCoverageLevel.ENTIRE_FILE


def attachment(pdf: bytes) -> bytes:
    """The one file inside a certificate, which is its snapshot."""
    _name, file = PdfFileReader(BytesIO(pdf)).root["/Names"]["/EmbeddedFiles"]["/Names"]
    return file.get_object()["/EF"]["/F"].data
