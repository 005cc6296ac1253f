"""Files on requests, items and tests: their panel, and the pages that attach, open and remove one."""

import re
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from lab import file_kinds, history_wording, slots, wording
from lab.access import LabRequest, role
from lab.forms.attachments import AttachForm, RemovalForm
from lab.models import Attachment, Item, Role, Test, TestRequest
from lab.models.attachments import Holder
from lab.services import attachments
from lab.templatetags.lab import words
from lab.views.pages import file_response, form_page, next_url, posted

_PANEL = "lab/attachments/_panel.html"


def register() -> None:
    slots.add_panel("request.side", _PANEL, lambda _request, order, **_others: _panel(order), order=75)
    slots.add_panel("item", _PANEL, lambda _request, item, **_others: _panel(item), order=75)
    slots.add_panel("test.side", _PANEL, lambda _request, test, **_others: _panel(test))
    history_wording.UNLISTED.append(re.compile("^attachment_sha256$"))
    wording.register(
        {
            f"history.{attachments.ATTACHED}": _("File attached"),
            f"history.{attachments.ATTACHED_LATE}": _("File attached after approval"),
            f"history.{attachments.REMOVED}": _("File removed"),
            "field.attachment": _("File"),
        }
    )


def _panel(holder: Holder) -> dict[str, Any]:
    files = list(attachments.of(holder))
    kind = "request" if isinstance(holder, TestRequest) else "test" if isinstance(holder, Test) else "item"
    return {
        "files": [file for file in files if not file.removed_at],
        "removed_files": [file for file in files if file.removed_at],
        "names_holders": kind == "item",
        "attach_url": reverse(f"lab:{kind}_attach", args=[holder.pk]),
    }


@role(Role.ANALYST)
def attach(request: LabRequest, pk: int, model: type[Holder]) -> HttpResponse:
    holder: Holder = get_object_or_404(model, pk=pk)  # type: ignore[assignment]
    form, back = AttachForm(holder, posted(request), request.FILES or None), next_url(request, _page_of(holder))
    if form.is_valid():
        with form.showing_refusals():
            data = form.cleaned_data
            outcomes = attachments.attach(request.user, form.holder(), data["uploads"], data["note"])
            if count := sum(is_new for _file, is_new in outcomes):
                messages.success(request, _("Files attached: %(count)s.") % {"count": count})
            for file in (file for file, is_new in outcomes if not is_new):
                messages.info(request, _("%(name)s was already attached.") % {"name": words(file.name)})
            return redirect(back)
    context = {
        **_panel(holder),
        "attach_url": "",
        "form": form,
        "title": _("Attach files to %(record)s") % {"record": holder},
        "is_approved": attachments.is_approved(holder),
        "button": _("Attach"),
        "back": back,
    }
    return render(request, "lab/attachments/attach.html", context)


@role(Role.VIEWER)
@require_safe
def download(request: LabRequest, pk: int) -> HttpResponse:
    file = get_object_or_404(Attachment, pk=pk)
    is_shown = file.content_type in file_kinds.SHOWN_INLINE
    return file_response(
        attachments.content_of(request.user, file), file.content_type, file.name, download=not is_shown
    )


@role(Role.ANALYST)
def remove(request: LabRequest, pk: int) -> HttpResponse:
    file = get_object_or_404(Attachment, pk=pk)
    return form_page(
        request,
        RemovalForm(posted(request)),
        lambda form: attachments.remove(request.user, file, form.cleaned_data["reason"]) and None,
        title=_("Remove %(name)s") % {"name": words(file.name)},
        intro=_("It leaves the list. The history keeps your reason, and a supervisor can still open the file."),
        button=_("Remove the file"),
        danger=True,
        done=_("File removed"),
        back=_page_of(file.holder),
    )


def _page_of(holder: Holder) -> str:
    """An item's page lists its tests' files too."""
    shown_on: Item | TestRequest = holder.item if isinstance(holder, Test) else holder
    return shown_on.get_absolute_url()
