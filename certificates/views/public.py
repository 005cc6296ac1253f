"""What anyone who holds a certificate may learn: its status and issuer, and its results if the lab says so."""

import hashlib
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt

from certificates import codes
from certificates.forms import CodeForm, CopyForm
from certificates.models import Certificate, SignedPdf
from certificates.summaries.services import cited_numbers
from lab import rate_limits
from lab.access import LabRequest, public
from lab.days import print_day
from lab.methods import Json
from lab.views.pages import file_response, posted
from lab.views.people import speak_as_asked

REQUESTS_PER_MINUTE = 60
# Enough to tell that true results were not copied onto paper for another item.
_PUBLIC_FACTS = ("number", "product", "description", "serial_number")


def _is_flooding(request: LabRequest) -> bool:
    rate_limits.count(request, "verify")
    return rate_limits.used(request, "verify") > REQUESTS_PER_MINUTE


@public
def look_up(request: LabRequest) -> HttpResponse:
    speak_as_asked(request)
    if _is_flooding(request):
        return rate_limits.too_many(request)
    form = CodeForm(request.GET if "code" in request.GET else None)
    if form.is_valid():
        # A scanner gives the whole address, or the number and then the code.
        code = codes.read_code(form.cleaned_data["code"])[-codes.LENGTH :]
        if Certificate.objects.filter(code=code).exists():
            return redirect(f"{reverse('certificates:verify', args=[code])}?lang={get_language()}")
        form.add_error("code", _("This laboratory has issued no certificate with that code. Check your typing."))
    return render(request, "certificates/look_up.html", {"form": form})


@public
@csrf_exempt  # comparing a file changes nothing, and must work without cookies
def verify(request: LabRequest, code: str) -> HttpResponse:
    if _is_flooding(request):
        speak_as_asked(request)
        return rate_limits.too_many(request)
    certificate = Certificate.objects.filter(code=codes.read_code(code)).first()
    speak_as_asked(request, certificate.language if certificate else None)
    if certificate is None:
        return render(request, "certificates/look_up.html", {"form": CodeForm(), "unknown": True}, status=404)
    form = CopyForm(posted(request), request.FILES or None)
    context: dict[str, Any] = {"certificate": certificate, "form": form, "issued_on": print_day(certificate.issued_at)}
    signed = SignedPdf.objects.filter(certificate=certificate)
    context["fingerprint"] = signed.values_list("signer__fingerprint", flat=True).first()
    if certificate.status == Certificate.Status.OUTDATED:
        cited = Certificate.objects.filter(number__in=cited_numbers(certificate))
        context["ended"] = cited.exclude(ended_at=None).only("number", "status").order_by("item_id")
    if certificate.status in (Certificate.Status.SUPERSEDED, Certificate.Status.OUTDATED):
        # By its number alone: its code goes only to those whom the lab sends it to.
        later = Certificate.objects.filter(subject=certificate.subject, revision__gt=certificate.revision)
        context["replacement"] = later.defer("snapshot").order_by("-revision").first()
    elif certificate.status == Certificate.Status.VALID and request.lab.shows_results_publicly:
        context |= _results(certificate.snapshot)
    if form.is_valid():
        digest = hashlib.sha256()
        for chunk in form.cleaned_data["file"].chunks():
            digest.update(chunk)
        context["copy"] = "same" if digest.hexdigest() == certificate.sha256() else "different"
    return render(request, "certificates/verify.html", context)


def _results(snapshot: Json) -> Json:
    facts = (row for party in snapshot["parties"] for row in party["rows"])
    findings = (finding for section in snapshot["sections"] for finding in section.get("findings", []))
    return {
        "shows_results": any(section.get("figures") for section in snapshot["sections"]),
        "item_facts": [row for row in facts if row["key"] in _PUBLIC_FACTS],
        "has_deviation": any(finding["level"] == "deviation" for finding in findings),
    }


@public
def signer(request: LabRequest, code: str) -> HttpResponse:
    """The X.509 certificate of the key that signed this one, for a PDF reader to trust."""
    if _is_flooding(request):
        return rate_limits.too_many(request)
    found = get_object_or_404(SignedPdf.objects.defer("content"), certificate__code=codes.read_code(code))
    return file_response(found.signer.der, "application/pkix-cert", "laboratory.cer", download=True)
