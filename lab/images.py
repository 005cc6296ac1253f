"""Logos and signatures, judged by their content and stored as a fresh PNG."""

from io import BytesIO

from django.utils.translation import gettext as _
from PIL import Image, ImageOps

from lab.errors import Refused

MAX_BYTES = 5_000_000
MAX_PIXELS = 30_000_000
LONGEST_SIDE_PX = 600


def as_png(content: bytes) -> bytes:
    too_large = Refused(_("The image is too large. Use one under 5 MB and 30 megapixels."))
    if len(content) > MAX_BYTES:
        raise too_large
    try:
        with Image.open(BytesIO(content), formats=["PNG", "JPEG", "WEBP", "GIF", "BMP"]) as opened:
            if opened.width * opened.height > MAX_PIXELS:
                raise too_large
            image = ImageOps.exif_transpose(opened).convert("RGBA")
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, ValueError, SyntaxError):
        raise Refused(_("This file is not a PNG or JPEG image, or it is damaged.")) from None
    image.thumbnail((LONGEST_SIDE_PX, LONGEST_SIDE_PX))
    # On white, as the paper is: transparency prints badly and slows every certificate.
    flat = Image.new("RGB", image.size, "white")
    flat.paste(image, mask=image)
    png = BytesIO()
    flat.save(png, "PNG")
    return png.getvalue()
