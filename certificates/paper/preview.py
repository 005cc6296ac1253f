"""A specimen certificate on the lab's paper. It reads no sample, takes no number and stores nothing."""

import threading
from base64 import b64encode
from io import BytesIO

from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext as _

from certificates import snapshots
from lab import days
from lab.methods import Json
from lab.models import Item, Lab
from lab.models.base import Fact
from lab.result_table import Row

_NEW_MARK = -1  # the id of no stored file
_PIXELS_PER_POINT = 1.6
# PDFium is not safe across threads.
_one_at_a_time = threading.Lock()


def pdf(lab: Lab, language: str, new_mark: bytes | None = None) -> bytes:
    from certificates.rendering import BASE_URL, render_pdf  # slow to load

    with snapshots.printing_in(language, lab):
        snapshot = _specimen(lab, lab.claims_accreditation or bool(new_mark))
    if not new_mark:
        return render_pdf(snapshot)
    snapshot["mark"] = {"image": _NEW_MARK, "number": lab.accreditation_number}
    return render_pdf(snapshot, assets={f"{BASE_URL}image/{_NEW_MARK}": new_mark})


def pictures(content: bytes) -> list[str]:
    """Each page as a data address. A phone's browser shows no PDF within a page."""
    import pypdfium2  # slow to load

    found = []
    with _one_at_a_time, pypdfium2.PdfDocument(content) as document:
        for page in document:
            bitmap, png = page.render(scale=_PIXELS_PER_POINT), BytesIO()
            bitmap.to_pil().save(png, "PNG", compress_level=3)
            bitmap.close()
            found.append(f"data:image/png;base64,{b64encode(png.getvalue()).decode()}")
    return found


def check_printable(*texts: str) -> None:
    """Refuses a letter that no font has, which would stop every certificate."""
    from certificates.rendering import html_to_pdf  # slow to load

    if not (text := " ".join(texts)).isascii():
        html_to_pdf(format_html("<title>-</title><p>{}</p>", text), pdf_variant="pdf/a-3b")


def _specimen(lab: Lab, is_accredited: bool) -> Json:
    today, example = days.print_day(timezone.now()), _("Example")
    titles = [_("An accredited test"), _("A test outside the accreditation")] if is_accredited else [_("Test")]
    section = {
        "template": "",
        "rows": snapshots.rows([Fact("tested_on", _("Date of test"), today, ltr=True)]),
        "additions": [],
        "findings": [],
        "statements": [],
        "signatures": [snapshots.signature(role, None, None) for role in (_("Tested by"), _("Approved by"))],
    }
    entries = [
        {
            "title": title,
            "designation": example,
            "is_grouped": False,
            "is_subcontracted": False,
            "subcontractor": "",
            "is_unaccredited": position > 0,
            "rows": [vars(Row("example", title, "000", "—"))],
        }
        for position, title in enumerate(titles)
    ]
    return {
        **snapshots.of_record(lab, str(Item.document_title)),
        **snapshots.own_paper(lab, has_mark=True),
        "parties": [
            snapshots.block(_("Client"), [Fact("client", _("Name"), example)]),
            snapshots.block(_("Sample"), [Fact("description", _("Description"), example)]),
        ],
        "sections": [section] * len(entries),
        "table": {"tests": entries, "conformity": None},
        "statements": [_("The results apply only to the items tested.")],
        "is_draft": True,
        "issue": {"number": ""},
    }
