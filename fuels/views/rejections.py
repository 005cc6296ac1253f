from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from certificates.delivery.forms import usual_recipients
from certificates.delivery.views import contacts_page
from fuels.models import Sample
from fuels.services import rejections
from lab.access import LabRequest, role
from lab.errors import Refused
from lab.models import Role
from lab.views.pages import file_response, reason_page


@role(Role.SUPERVISOR)
def take_back(request: LabRequest, pk: int) -> HttpResponse:
    sample = get_object_or_404(Sample, pk=pk)
    return reason_page(
        request,
        sample,
        rejections.take_back,
        title=_("Take back the rejection of %(number)s") % {"number": sample.number},
        intro=_("Its tests open again as they were. Whoever was emailed the rejection is told."),
        button=_("Take back the rejection"),
        done=_("Rejection taken back"),
        back=sample.get_absolute_url(),
    )


@role(Role.VIEWER)
def notice_pdf(request: LabRequest, pk: int) -> HttpResponse:
    from certificates.rendering import render_pdf  # slow to load

    sample = get_object_or_404(Sample, pk=pk)
    try:
        pdf = render_pdf(rejections.document(sample, request.lab), "fuels/custody/notice_pdf.html")
    except Refused as refused:
        messages.error(request, refused.message)
        return redirect(sample)
    return file_response(pdf, "application/pdf", f"notice-{sample.number}.pdf")


@role(Role.ANALYST)
def notice_email(request: LabRequest, pk: int) -> HttpResponse:
    sample = get_object_or_404(Sample, pk=pk)
    return contacts_page(
        request,
        sample.request.client,
        {"contacts": usual_recipients(sample.request)},
        lambda data: rejections.email_notice(request.user, sample, data["contacts"]),
        title=_("Email the notice on %(number)s") % {"number": sample.number},
        intro=_("Each gets it in their language, with the reason."),
        done=_("Queued for sending. The sample's page shows the outcome."),
        back=sample.get_absolute_url(),
    )
