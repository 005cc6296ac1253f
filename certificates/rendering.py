"""From a snapshot to a PDF/A-3 file with that snapshot attached."""

import json
import threading
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import segno
from django.conf import settings
from django.contrib.staticfiles import finders
from django.template.loader import render_to_string
from django.utils import translation
from weasyprint import CSS, HTML, Attachment
from weasyprint.text.fonts import FontConfiguration
from weasyprint.urls import URLFetcher, URLFetcherResponse

from certificates import lead_table, snapshots
from lab.methods import Json
from lab.models import StoredFile

BASE_URL = "asset:///"
# Pango's font map, which the renders share, is not safe across threads.
_one_at_a_time = threading.Lock()


class AssetFetcher(URLFetcher):
    """Serves a fixed list of assets, where WeasyPrint's own fetcher would read any file or address."""

    def __init__(self, assets: Mapping[str, bytes]) -> None:
        super().__init__(allowed_protocols=())
        self.assets = assets

    def fetch(self, url: str, headers: Any = None) -> URLFetcherResponse:
        if url not in self.assets:
            raise ValueError(f"Not one of this document's assets: {url}")
        return URLFetcherResponse(url, self.assets[url])


def render_pdf(snapshot: Json, template: str = "certificates/pdf/certificate.html") -> bytes:
    images = StoredFile.objects.filter(pk__in=snapshots.image_ids(snapshot))
    assets = {f"{BASE_URL}image/{image.pk}": bytes(image.content) for image in images}
    data = json.dumps(snapshot, ensure_ascii=False, indent=1)
    attachment = Attachment(string=data, name="certificate.json", relationship="Data")
    return html_to_pdf(render_html(snapshot, template), assets, attachments=[attachment], pdf_variant="pdf/a-3b")


def render_html(snapshot: Json, template: str = "certificates/pdf/certificate.html") -> str:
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
        **(lead_table.context(snapshot) if "table" in snapshot else {}),
    }
    with translation.override(snapshot["language"]):
        return render_to_string(template, {**context, "rtl": translation.get_language_bidi()})


def html_to_pdf(html: str, assets: Mapping[str, bytes] | None = None, **options: Any) -> bytes:
    """Any of the product's PDFs, with its fonts and print stylesheets."""
    with _one_at_a_time:
        fonts, stylesheets = _styles()
        document = HTML(string=html, base_url=BASE_URL, url_fetcher=AssetFetcher(assets or {}))
        return document.write_pdf(stylesheets=stylesheets, font_config=fonts, **options)


def qr_text(issue: Json) -> str:
    return issue["verify_url"] or f"{issue['number']} {issue['code']}"


def _qr_svg(issue: Json) -> str:
    if "code" not in issue:
        return ""
    # Any mask is valid, and trying all eight for the best takes longer than the rest of the code.
    return segno.make_qr(qr_text(issue), error="m", mask=2).svg_inline(border=0, omitsize=True, lineclass=None)


@cache
def _styles() -> tuple[FontConfiguration, list[CSS]]:
    def read(name: str) -> bytes:
        return Path(str(finders.find(name))).read_bytes()

    fonts = FontConfiguration()
    fetcher = AssetFetcher({f"{BASE_URL}{url}": read(name) for url, name in settings.PRINT_FONTS.items()})
    return fonts, [
        CSS(string=read(name).decode(), base_url=BASE_URL, url_fetcher=fetcher, font_config=fonts)
        for name in settings.PRINT_STYLESHEETS
    ]
