"""The background job that turns a frozen certificate into its signed PDF."""

import hashlib

from django.db import transaction

from certificates.models import Certificate, SignedPdf, Signer
from certificates.signals import certificate_signed
from lab import history
from lab.services import records

UNSTAMPED = "signed_unstamped"


def render_and_store(key: str) -> None:
    """Safe to run twice, even at once: the first PDF to be stored is the certificate."""
    # WeasyPrint and pyHanko are slow to load, and most processes never need them.
    from certificates import keys, rendering, stamping

    certificate = Certificate.objects.get(pk=key)
    if certificate.sha256():
        return
    signing_key = keys.current()
    content, why_unstamped = stamping.sign(rendering.render_pdf(certificate.snapshot), signing_key)
    with transaction.atomic():
        certificate = records.locked(certificate)
        if certificate.sha256():
            return
        signer, _created = Signer.objects.get_or_create(
            fingerprint=signing_key.fingerprint, defaults={"der": signing_key.der}
        )
        sha256 = hashlib.sha256(content).hexdigest()
        SignedPdf.objects.create(certificate=certificate, content=content, sha256=sha256, signer=signer)
        if why_unstamped:
            history.log(None, UNSTAMPED, certificate, reason=why_unstamped)
        certificate_signed.send(Certificate, certificate=certificate)
