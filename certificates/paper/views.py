from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from certificates.paper import preview
from certificates.paper.forms import PaperForm
from lab.access import LabRequest, role
from lab.methods import METHODS
from lab.models import Lab, Role
from lab.services.laboratory import change_settings
from lab.views.pages import file_response, form_page, posted

_IDLE_MARK = gettext_lazy("No test is ticked as accredited, so no certificate will carry the mark.")


@role(Role.ADMINISTRATOR)
def paper_settings(request: LabRequest) -> HttpResponse:
    def save(form: PaperForm) -> None:
        lab = form.unsaved_lab()
        preview.check_printable(lab.form_code, lab.form_revision, lab.accreditation_number, *lab.statements.values())
        if _has_idle_mark(change_settings(request.user, form.values(), form.seen_version())):
            messages.warning(request, _IDLE_MARK)

    return form_page(
        request,
        _form(request),
        save,
        title=_("Certificate form"),
        back=reverse("certificates:paper"),
        template="certificates/paper/settings.html",
        history_of=request.lab,
    )


@role(Role.ADMINISTRATOR)
@require_POST
def paper_preview(request: LabRequest) -> HttpResponse:
    """Of the unsaved form: as pictures within its page, or as a PDF to try on the printed paper."""
    form, pages, is_idle = _form(request), [], False
    if form.is_valid():
        with form.showing_refusals():
            lab = form.unsaved_lab()
            pdf = preview.pdf(lab, form.cleaned_data["shown_in"] or lab.language, form.cleaned_data["image"])
            if "as_pdf" in request.GET:
                return file_response(pdf, "application/pdf", "draft.pdf")
            pages, is_idle = preview.pictures(pdf), _has_idle_mark(lab, is_new=bool(form.cleaned_data["image"]))
    template = "certificates/paper/refused.html" if "as_pdf" in request.GET else "certificates/paper/_preview.html"
    context = {"form": form, "pages": pages, "title": _("Preview"), "warning": _IDLE_MARK if is_idle else ""}
    return render(request, template, context)


def _form(request: LabRequest) -> PaperForm:
    return PaperForm(posted(request), request.FILES or None, instance=Lab.current())


def _has_idle_mark(lab: Lab, *, is_new: bool = False) -> bool:
    in_scope = (key not in lab.unaccredited_methods and each.is_accredited({}) for key, each in METHODS.items())
    return (is_new or lab.has_mark) and not any(in_scope)
