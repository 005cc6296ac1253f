from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from certificates import differences, discrepancies, services
from certificates.filters import CertificateFilter
from certificates.forms import IssueForm, KeepForm
from certificates.models import Certificate, SignedPdf
from lab.access import LabRequest, role
from lab.errors import Refused
from lab.models import Item, Role
from lab.views.pages import file_response, form_page, page_of, posted, reason_page


@role(Role.VIEWER)
def certificate_list(request: LabRequest) -> HttpResponse:
    rows = discrepancies.with_flags(Certificate.objects.select_related("item").defer("snapshot").order_by("-pk"))
    filters = CertificateFilter(request.GET, rows)
    return render(
        request, "certificates/list.html", {"filters": filters, "page": page_of(request, filters.best_first())}
    )


@role(Role.VIEWER)
def certificate_detail(request: LabRequest, pk: int) -> HttpResponse:
    certificate = get_object_or_404(Certificate, pk=pk)
    revisions = Certificate.objects.filter(subject=certificate.subject).defer("snapshot").order_by("-revision")
    return render(request, "certificates/detail.html", {"certificate": certificate, "revisions": list(revisions)})


@role(Role.VIEWER)
def certificate_progress(request: LabRequest, pk: int) -> HttpResponse:
    """The download button, which asks again until the PDF is there."""
    return render(request, "certificates/_download.html", {"certificate": get_object_or_404(Certificate, pk=pk)})


@role(Role.VIEWER)
def certificate_pdf(request: LabRequest, pk: int) -> HttpResponse:
    certificate = get_object_or_404(Certificate, pk=pk)
    pdf = SignedPdf.objects.filter(certificate=certificate).first()
    if pdf is None:
        return redirect(certificate)
    return file_response(pdf.content, "application/pdf", certificate.file_name)


@role(Role.VIEWER)
def draft_pdf(request: LabRequest, pk: int) -> HttpResponse:
    from certificates.rendering import render_pdf  # slow to load

    item = get_object_or_404(Item, pk=pk)
    try:
        return file_response(render_pdf(services.draft(item)), "application/pdf", f"draft-{item.number}.pdf")
    except Refused as refused:
        messages.error(request, refused.message)
        return redirect(item)


@role(Role.SUPERVISOR)
def issue(request: LabRequest, pk: int) -> HttpResponse:
    """A partial certificate, or a new revision."""
    item = get_object_or_404(Item, pk=pk)
    try:
        proposal = services.propose(item, request.lab)
    except Refused as refused:
        messages.error(request, refused.message)
        return redirect(item)
    previous = proposal.previous
    form = IssueForm(posted(request), initial={"digest": proposal.digest}, is_revision=previous is not None)

    def sign(form: IssueForm) -> Certificate:
        data = form.cleaned_data
        # Should this be refused as stale, the page shows the new content and may then be signed.
        form.data = {**request.POST.dict(), "digest": proposal.digest}
        return services.issue(request.user, item, data["password"], data.get("reason", ""), data["digest"])

    title = _("Amend certificate %(number)s") if previous else _("Issue a certificate for %(number)s")
    return form_page(
        request,
        form,
        sign,
        title=title % {"number": (previous or item).number},
        button=_("Sign and issue"),
        done=_("Certificate issued."),
        back=item.get_absolute_url(),
        template="certificates/issue.html",
        item=item,
        proposal=proposal,
    )


@role(Role.SUPERVISOR)
def withdraw(request: LabRequest, pk: int) -> HttpResponse:
    certificate = get_object_or_404(Certificate, pk=pk)
    return reason_page(
        request,
        certificate,
        services.withdraw,
        title=_("Withdraw certificate %(number)s") % {"number": certificate.number},
        intro=_("Anyone who checks it is told that it is withdrawn. This cannot be undone; a new revision can follow."),
        button=_("Withdraw the certificate"),
        danger=True,
        done=_("Certificate withdrawn."),
        back=certificate.get_absolute_url(),
    )


@role(Role.SUPERVISOR)
def keep(request: LabRequest, pk: int) -> HttpResponse:
    certificate = get_object_or_404(Certificate, pk=pk)
    found = differences.of(certificate, request.lab) if certificate.status == Certificate.Status.VALID else []
    if not found:
        messages.info(request, _("%(number)s needs no such decision.") % {"number": certificate.number})
        return redirect(certificate)
    digest, others = discrepancies.digest(found), discrepancies.alike(certificate, found).count()

    def act(form: KeepForm) -> Certificate:
        data = form.cleaned_data
        # Should this be refused as stale, the page shows the new differences and may then be sent.
        form.data = {**request.POST.dict(), "digest": digest}
        seen, and_alike = data["digest"] or None, data.get("and_alike", False)
        return discrepancies.keep(request.user, certificate, data["reason"], seen, and_alike=and_alike)

    return form_page(
        request,
        KeepForm(posted(request), initial={"digest": digest}, others=others),
        act,
        title=_("Keep certificate %(number)s") % {"number": certificate.number},
        intro=_("It stays valid as it was issued. Say why it needs no amendment."),
        button=_("Keep it as issued"),
        back=certificate.get_absolute_url(),
        template="certificates/keep.html",
        found=found,
    )
