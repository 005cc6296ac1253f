from django.http import Http404, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from lab.access import LabRequest, role
from lab.forms.laboratory import SettingsForm
from lab.models import Lab, Role, StoredFile
from lab.services.laboratory import change_settings
from lab.views.pages import file_response, record_page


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
