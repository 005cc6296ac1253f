from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from certificates.forms import IssueForm
from certificates.models import Certificate
from certificates.summaries import services
from lab.access import LabRequest, role
from lab.errors import Refused
from lab.models import Role, TestRequest
from lab.views.pages import form_page, posted


@role(Role.SUPERVISOR)
def summarise(request: LabRequest, pk: int) -> HttpResponse:
    order = get_object_or_404(TestRequest, pk=pk)
    try:
        proposal = services.propose(order, request.lab)
    except Refused as refused:
        messages.error(request, refused.message)
        return redirect(order)
    if proposal.previous and services.says_the_same(proposal):
        messages.info(request, _("Summary %(number)s already says all this.") % {"number": proposal.previous.number})
        return redirect(proposal.previous)

    def sign(form: IssueForm) -> Certificate:
        data = form.cleaned_data
        # Should this be refused as stale, the page shows the new content and may then be signed.
        form.data = {**request.POST.dict(), "digest": proposal.digest}
        return services.sign(request.user, order, data["password"], data["digest"])

    return form_page(
        request,
        IssueForm(posted(request), initial={"digest": proposal.digest}, is_revision=False),
        sign,
        title=_("Summary of results for %(number)s") % {"number": order.number},
        intro=_("It gets the next certificate number. A later summary of this request is a revision of it."),
        button=_("Sign and issue"),
        done=_("Summary issued."),
        back=order.get_absolute_url(),
        template="certificates/summary/sign.html",
        content=proposal.content,
    )
