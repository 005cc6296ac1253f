"""From a snapshot to a PDF/A-3 file with that snapshot attached."""

import json
import os
import re
import threading
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from multiprocessing.util import Finalize
from pathlib import Path
from shutil import rmtree
from typing import Any

import segno
from django.conf import settings
from django.contrib.staticfiles import finders
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.translation import gettext as _
from weasyprint import CSS, HTML, Attachment, Document
from weasyprint.text.fonts import FontConfiguration
from weasyprint.urls import URLFetcher, URLFetcherResponse

from certificates import lead_table, measuring, snapshots
from lab import decimal_comma
from lab.bulk import collector_paused
from lab.errors import Refused
from lab.methods import Json
from lab.models import StoredFile

BASE_URL = "asset:///"
# Pango's font map, which the renders share, is not safe across threads.
_one_at_a_time = threading.Lock()
# WeasyPrint's temporary copies of the fonts. Once they are gone, it leaves letters out with no error.
_font_files: list[Path] = []
_RTL = "\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc"
_OPENS_WITHOUT_LETTER = re.compile(f"(\u2066|&#x2066;|\u2068(?=[^{_RTL}\u2066-\u2069]*\u2069))(?![A-Za-z\u2069])")


class AssetFetcher(URLFetcher):
    """Serves a fixed list of assets, where WeasyPrint's own fetcher would read any file or address."""

    def __init__(self, assets: Mapping[str, bytes]) -> None:
        super().__init__(allowed_protocols=())
        self.assets = assets

    def fetch(self, url: str, headers: Any = None) -> URLFetcherResponse:
        if url not in self.assets:
            raise ValueError(f"Not one of this document's assets: {url}")
        return URLFetcherResponse(url, self.assets[url])


def render_pdf(
    snapshot: Json, template: str = "certificates/pdf/certificate.html", assets: Mapping[str, bytes] | None = None
) -> bytes:
    images = StoredFile.objects.filter(pk__in=snapshots.image_ids(snapshot))
    assets = {f"{BASE_URL}image/{image.pk}": bytes(image.content) for image in images} | dict(assets or {})
    data = json.dumps(snapshot, ensure_ascii=False, indent=1)
    densities: Sequence[str | None] = lead_table.densities(snapshot) if "table" in snapshot else [None]
    html, *tighter = (partial(render_html, snapshot, template, density) for density in densities)
    return html_to_pdf(html(), assets, snapshot_json=data, tighter=tighter, pdf_variant="pdf/a-3b")


def render_html(snapshot: Json, template: str = "certificates/pdf/certificate.html", density: str | None = None) -> str:
    issue = snapshot["issue"]
    sections = [
        {**section, "has_deviation": any(finding["level"] == "deviation" for finding in section.get("findings", []))}
        for section in snapshot["sections"]
    ]
    context = {
        **snapshot,
        "sections": sections,
        "annexed": [section for section in sections if section.get("annex_template")],
        "signatures": snapshots.signature_lines(snapshot),
        "qr": _qr_svg(issue),
        # Boilers and calibrations have no table, nor has a sample's snapshot of version 0.1.0.
        **(lead_table.context(snapshot, density) if "table" in snapshot else {}),
    }
    with translation.override(snapshot["language"]), decimal_comma.as_frozen(snapshot):
        html = decimal_comma.in_html(render_to_string(template, {**context, "rtl": translation.get_language_bidi()}))
    return decimal_comma.settled(html)


def html_to_pdf(
    html: str,
    assets: Mapping[str, bytes] | None = None,
    *,
    snapshot_json: str = "",
    tighter: Sequence[Callable[[], str]] = (),
    **options: Any,
) -> bytes:
    """Any of the product's PDFs, with its fonts and print stylesheets. A PDF/A is refused if it lacks a letter.

    Each of `tighter` gives the same document set closer. The first that saves it a second page is used.
    """
    # A layout is many small objects that all live to its end.
    with _one_at_a_time, collector_paused():
        # The second time with fresh fonts: ours may have been cleaned away, or the system may have gained some.
        for is_last in (False, True):
            if not _fonts_are_in_place():
                _styles.cache_clear()
            if snapshot_json:  # an attachment can be read only once
                options["attachments"] = [
                    Attachment(string=snapshot_json, name="certificate.json", relationship="Data")
                ]
            document = _laid_out(html, assets or {}, options)
            if tighter and not _is_signed_on_first_page(document):
                others = (_laid_out(other(), assets or {}, options) for other in tighter)
                document = next(filter(_is_signed_on_first_page, others), document)
            pdf = document.write_pdf(**options)
            # WeasyPrint draws a box for each, and raises nothing.
            missing = {code for font in document.fonts.values() for code in font.missing}
            del document  # garbage by the time that collections resume
            if _fonts_are_in_place() and not (missing and "pdf_variant" in options):
                return pdf
            if not is_last:
                _styles.cache_clear()
    if not missing:
        raise OSError("The temporary folder was emptied while the PDF was being drawn.")
    letters = ", ".join(
        f"{chr(code) if chr(code).isprintable() else ''} U+{code:04X}".strip() for code in sorted(missing)[:20]
    )
    advice = _(
        "No font on the server has these letters: %(letters)s. Have a font for them installed, or correct the text."
    )
    raise Refused(advice % {"letters": letters})


def _laid_out(html: str, assets: Mapping[str, bytes], options: Mapping[str, Any]) -> Document:
    fonts, sheets = _styles()
    html = decimal_comma.in_document(html)
    source = HTML(string=_anchored(html), base_url=BASE_URL, url_fetcher=AssetFetcher(assets))
    return source.render(fonts, stylesheets=sheets, **options)


def _is_signed_on_first_page(document: Document) -> bool:
    return "signatures" in document.pages[0].anchors


def _anchored(html: str) -> str:
    """Pango lets a right-to-left isolate set the direction of the next one, and -21 °C comes out as 21- °C.

    A left-to-right mark at the start of that one prevents it.
    """
    return _OPENS_WITHOUT_LETTER.sub("\\1\u200e", html) if re.search(f"[{_RTL}]", html) else html


def qr_text(issue: Json) -> str:
    return issue["verify_url"] or f"{issue['number']} {issue['code']}"


def _qr_svg(issue: Json) -> str:
    if "code" not in issue:
        return ""
    # Any mask is valid, and trying all eight for the best takes longer than the rest of the code.
    return segno.make_qr(qr_text(issue), error="m", mask=2).svg_inline(border=0, omitsize=True, lineclass=None)


def _fonts_are_in_place() -> bool:
    return all(path.exists() for path in _font_files)


@cache
def _styles() -> tuple[FontConfiguration, list[CSS]]:
    def read(name: str) -> bytes:
        return Path(str(finders.find(name))).read_bytes()

    fonts = FontConfiguration()
    fetcher = AssetFetcher({f"{BASE_URL}{url}": read(name) for url, name in settings.PRINT_FONTS.items()})
    sheets = [
        CSS(string=read(name).decode(), base_url=BASE_URL, url_fetcher=fetcher, font_config=fonts)
        for name in settings.PRINT_STYLESHEETS
    ]
    _font_files[:] = fonts._folder.iterdir()
    # A forked worker ends without running the `__del__` that would remove them.
    Finalize(fonts, rmtree, args=[fonts._folder, True], exitpriority=0)
    return fonts, sheets


def _leave_fonts_to_parent() -> None:
    """Pango's threads do not survive a fork, so a child needs fonts of its own, and must not remove its parent's."""
    if _styles.cache_info().currsize:
        _styles()[0]._folder = None
        _styles.cache_clear()


measuring.install()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_leave_fonts_to_parent)
