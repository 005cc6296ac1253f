from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from lab import jobs
from lab.access import LabRequest, role
from lab.models import Job, Role
from lab.views.pages import next_url


@role(Role.SUPERVISOR)
@require_POST
def job_retry(request: LabRequest, pk: int) -> HttpResponse:
    jobs.retry(request.user, get_object_or_404(Job, pk=pk))
    messages.success(request, _("Trying again."))
    return redirect(next_url(request, reverse("home")))
