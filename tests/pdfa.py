"""Run by `make test-pdfa`: veraPDF on one of each kind of PDF that claims PDF/A-3, signed as it is issued."""

import subprocess
from datetime import timedelta
from io import BytesIO

from django.core.management import call_command
from django.utils import timezone
from pypdf import PdfReader

from certificates import keys, rendering, services, snapshots, stamping
from certificates.models import Certificate
from fuels import receipts
from fuels.models import Sample
from fuels.services import rejections
from lab.models import Item, Lab
from labsite import demo
from quality.models import Report
from quality.services import reports
from tests.certificates.test_pdf import stored_image
from tests.certificates.test_time_stamps import authority as authority


def kind_of(certificate):
    sections = certificate.snapshot["sections"]
    parts = {(section["template"], section.get("annex_template", "")) for section in sections}
    return certificate.language, certificate.revision > 1, bool(certificate.summarised_id), frozenset(parts)


def font_families(pdf):
    fonts = (font for page in PdfReader(BytesIO(pdf)).pages for font in page["/Resources"]["/Font"].values())
    return {font.get_object()["/BaseFont"].partition("+")[2].partition("-")[0] for font in fonts}


def test_every_kind_of_pdf_is_valid_pdfa(db, authority, tmp_path):
    built = demo.build("https://lab.example.org")
    logo = stored_image("navy")
    pdfs = {"draft": rendering.render_pdf(services.draft(Item.objects.filter(status="submitted").first()))}
    notice = rejections.document(Sample.objects.filter(status="rejected").first(), Lab.current())
    pdfs["notice"] = rendering.render_pdf(notice, "fuels/custody/notice_pdf.html")
    pdfs["receipt"] = receipts.pdf(Sample.objects.filter(status="rejected").first().request, Lab.current())
    assert any(each.summarised_id for each in Certificate.objects.all())
    with built.lab.localised():
        today = timezone.localdate()
        signed = reports.sign(built.supervisor, today - timedelta(days=365), today, "fa", demo.PASSWORD)
    reports.render_and_store(signed.pk)
    pdfs["quality"] = bytes(Report.objects.get(pk=signed.pk).file.content)
    for certificate in {kind_of(each): each for each in Certificate.objects.all()}.values():
        certificate.snapshot["lab"]["logo"] = logo.pk
        assert logo.pk in snapshots.image_ids(certificate.snapshot)
        pdfs[certificate.number], why_unstamped = stamping.sign(
            rendering.render_pdf(certificate.snapshot), keys.current()
        )
        assert why_unstamped == ""
    # Our own words must not need a font that a server may lack.
    assert {name: other for name, pdf in pdfs.items() if (other := font_families(pdf) - {"Plex", "Fallback"})} == {}
    smoothed = f'<title>x</title><img src="{rendering.BASE_URL}a" style="image-rendering: auto">'
    pdfs["broken"] = rendering.html_to_pdf(
        smoothed, {f"{rendering.BASE_URL}a": bytes(logo.content)}, pdf_variant="pdf/a-3b"
    )
    for name, pdf in pdfs.items():
        (tmp_path / f"{name}.pdf").write_bytes(pdf)
    call_command("validate", tmp_path / "validation.pdf")

    files = sorted(tmp_path.glob("*.pdf"))
    command = ["verapdf", "--flavour", "3b", "--format", "text", "--verbose", *files]
    report = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    assert len(files) > 10
    assert [path.stem for path in files if f"PASS {path}" not in report] == ["broken"], report
