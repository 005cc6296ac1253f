"""Logos and signatures, judged by their content and stored as a fresh PNG."""

from contextlib import suppress
from io import BytesIO

from django.utils.translation import gettext as _
from PIL import Image, ImageCms, ImageMath, ImageOps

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
            image = _as_rgba(ImageOps.exif_transpose(opened))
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


def _as_rgba(image: Image.Image) -> Image.Image:
    """As it looks. Pillow's own conversion clips 16-bit grey to white, and passes over a colour profile."""
    profile, clear = image.info.get("icc_profile"), image.info.get("transparency")
    if image.mode.startswith("I"):
        deep = image.convert("I")
        image = ImageMath.lambda_eval(lambda given: (given["deep"] + 128) / 257, deep=deep).convert("L")
        image.info.pop("transparency", None)
        if clear is not None:
            image.putalpha(ImageMath.lambda_eval(lambda given: (given["deep"] != clear) * 255, deep=deep).convert("L"))
    plain = image.convert("RGBA")
    if profile:
        # A damaged profile, or one for another mode, leaves the colours as a browser would show them.
        with suppress(ImageCms.PyCMSError, OSError):
            colours = image.convert({"CMYK": "CMYK", "L": "L", "LA": "L"}.get(image.mode, "RGB"))
            shown = ImageCms.profileToProfile(
                colours, BytesIO(profile), ImageCms.createProfile("sRGB"), outputMode="RGB"
            )
            if shown:
                shown.putalpha(plain.getchannel("A"))
                return shown
    return plain
