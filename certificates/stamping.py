"""An optional RFC 3161 time stamp. While its authority is out, PDFs are signed without, and the lab is told."""

import logging
import time
from typing import TYPE_CHECKING
from urllib.parse import unquote, urlsplit

from django.conf import settings

if TYPE_CHECKING:
    from certificates.keys import SigningKey

logger = logging.getLogger(__name__)

TIMEOUT_S = 10
# A batch must not wait out the timeout for each of its certificates.
PAUSE_S = 60
_outage = (0.0, "")


def sign(pdf: bytes, key: "SigningKey") -> tuple[bytes, str]:
    """The signed file, and why it has no stamp if it should have had one."""
    global _outage
    from pyhanko.sign.timestamps import HTTPTimeStamper

    from certificates import signing

    if not settings.TIME_STAMP_URL:
        return signing.sign(pdf, key), ""
    until, cause = _outage
    if time.monotonic() >= until:
        try:
            url = urlsplit(settings.TIME_STAMP_URL)
            login = (unquote(url.username), unquote(url.password or "")) if url.username else None
            address = url._replace(netloc=url.netloc.rpartition("@")[2]).geturl()
            return signing.sign(pdf, key, HTTPTimeStamper(address, timeout=TIMEOUT_S, auth=login)), ""
        except Exception as error:  # a wrong answer can fail anywhere in the parser
            logger.warning("The time-stamp authority failed", exc_info=True)
            origin = error.__cause__ or error
            cause = f"{type(origin).__name__}: {origin}".strip(": ")[:300].replace("\0", "")
            _outage = time.monotonic() + PAUSE_S, cause
    return signing.sign(pdf, key), cause
