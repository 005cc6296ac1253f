"""Steps through the real services, for tests that need a sample at some stage."""

from io import BytesIO

from pypdf import PdfReader

from certificates.models import Certificate
from fuels.models import Product
from fuels.services.samples import register_sample
from lab import jobs
from lab.models import Test
from lab.services import entry, requests, review

PASSWORD = "correct horse battery"
DIESEL = {"density_kg_m3": "845.3", "sulfur_pct": "0.05", "water_pct": "0.05", "ash_pct": "0.01"}


def new_sample(analyst, customer, *method_keys, product="Diesel", language="en", **values):
    request = requests.open_request(analyst, {"client": customer, "language": language})
    values = {"product": Product.objects.get(name=product), **values}
    return register_sample(analyst, request, values, method_keys or ["heat-estimate"])


def submitted(analyst, sample, **inputs):
    """The sample's heat estimate, entered as a diesel but for `inputs`."""
    test = sample.tests.get(method_key="heat-estimate", state=Test.State.OPEN)
    return entry.submit(analyst, entry.enter(analyst, test, DIESEL | inputs))


def approved(supervisor, *tests):
    current = [Test.objects.get(pk=test.pk) for test in tests]
    approvals = [review.Approval(test, test.version, range(len(test.deviations))) for test in current]
    return review.approve(supervisor, approvals, PASSWORD)[0]


def certified(analyst, supervisor, sample, **inputs):
    """The sample's certificate, not yet rendered."""
    approved(supervisor, submitted(analyst, sample, **inputs))
    return sample.certificates.get(status=Certificate.Status.VALID)


def pdf_of(certificate):
    jobs.run_due()
    assert certificate.render_job().error == ""
    return bytes(Certificate.objects.get(pk=certificate.pk).pdf.content)


def pages_of(pdf):
    """Each page's text. Extraction garbles Persian: there, assert on numbers and on the snapshot."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(pdf)).pages]


def entry_form(test, **fields):
    """What the heat estimate's page posts for a diesel."""
    values = {"density": "845.3", "sulfur": "0.05", "water": "0.05", "ash": "0.01"}
    methods = {"density": "ASTM D4052", "sulfur": "ASTM D4294", "water": "ASTM D1796", "ash": "ASTM D482"}
    return {"version": test.version, **values, **{f"{name}_method": text for name, text in methods.items()}, **fields}
