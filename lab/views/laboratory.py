from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from lab.access import LabRequest, role
from lab.forms.laboratory import SettingsForm
from lab.forms.numbers import NumbersForm
from lab.models import Event, Lab, Role, Series, StoredFile
from lab.services import series
from lab.services.laboratory import change_settings
from lab.views.pages import file_response, form_page, posted, record_page


@role(Role.ADMINISTRATOR)
def lab_settings(request: LabRequest) -> HttpResponse:
    return record_page(
        request,
        SettingsForm,
        Lab.current(),
        lambda user, _lab, values, version: change_settings(user, values, version),
        title=_("Lab settings"),
        back=reverse("lab:settings"),
        template="lab/settings.html",
    )


@role(Role.ADMINISTRATOR)
def numbers(request: LabRequest) -> HttpResponse:
    return form_page(
        request,
        NumbersForm(posted(request)),
        lambda form: series.change(request.user, form.wishes(), form.cleaned_data["version"]),
        title=_("Numbering"),
        back=reverse("lab:numbers"),
        template="lab/numbers.html",
        events=Event.objects.filter(model=Series._meta.label_lower).select_related("user").order_by("-pk"),
    )


@role(Role.ADMINISTRATOR)
@require_POST
def numbers_preview(request: LabRequest) -> HttpResponse:
    return render(request, "lab/_next_numbers.html", {"form": NumbersForm(request.POST)})


@role(Role.VIEWER)
def logo(request: LabRequest) -> HttpResponse:
    return _image(request.lab.logo)


@role(Role.VIEWER)
def own_signature(request: LabRequest) -> HttpResponse:
    return _image(request.user.signature)


def _image(file: StoredFile | None) -> HttpResponse:
    if file is None:
        raise Http404
    return file_response(file.content, file.content_type, file.name)
