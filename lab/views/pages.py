"""The few shapes that most pages take."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from django.contrib import messages
from django.db.models import Model, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import content_disposition_header, url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _

from lab import resending
from lab.access import LabRequest
from lab.forms.base import LabForm, ReasonForm, RecordForm
from lab.models.base import Record
from lab.number_patterns import as_file_name
from lab.search import Tiered
from lab.wording import Text

F = TypeVar("F", bound=LabForm)
PAGE_SIZE = 50
_LAST_PAGE = 1_000_000


@dataclass(frozen=True)
class Page:
    rows: list[Any]
    number: int
    has_next: bool


def page_of(request: HttpRequest, rows: QuerySet[Any] | Tiered, size: int = PAGE_SIZE) -> Page:
    """The page that the request asks for. There is no total: counting is what makes long lists slow."""
    asked = request.GET.get("page", "")[:7]
    number = min(max(int(asked), 1), _LAST_PAGE) if asked.isdecimal() else 1
    found = list(rows[(number - 1) * size : number * size + 1])
    return Page(found[:size], number, len(found) > size)


def page_by_ids(request: HttpRequest, rows: QuerySet[Any], size: int = PAGE_SIZE) -> Page:
    """For an order that no index gives: the database sorts bare ids, and joins only the page's rows."""
    page = page_of(request, rows.prefetch_related(None).values_list("pk", flat=True), size)
    return replace(page, rows=list(rows.filter(pk__in=page.rows)))


def posted(request: HttpRequest) -> Any:
    """A form's `data`: None unless the form was sent."""
    return request.POST if request.method == "POST" else None


def next_url(request: HttpRequest, default: str) -> str:
    asked = request.POST.get("next") or request.GET.get("next", "")
    return asked if asked.startswith("/") and url_has_allowed_host_and_scheme(asked, None) else default


def form_page(
    request: LabRequest,
    form: F,
    act: Callable[[F], Any],
    *,
    title: Text,
    back: str,
    done: Text = "",
    template: str = "lab/form_page.html",
    once: bool = False,
    **context: Any,
) -> HttpResponse:
    """Show a form; once it is valid, `act` on it and go to the record or address that this returns, or `back`.

    Say `once` if it makes a record. The template also takes `button`, `intro`, `danger` and `history_of`.
    """

    def acted() -> str:
        result = act(form)
        target = result.get_absolute_url() if hasattr(result, "get_absolute_url") else result
        return target if isinstance(target, str) else back

    if form.is_valid():
        with form.showing_refusals():
            address, is_new = resending.once(request, acted) if once else (acted(), True)
            if is_new:
                messages.success(request, done or _("Saved."))
            else:
                messages.info(request, _("This was already saved, so nothing was added."))
            return redirect(next_url(request, address))
    return render(request, template, {"form": form, "title": title, "back": next_url(request, back), **context})


def record_page(
    request: LabRequest,
    form_class: type[RecordForm],
    record: Model,
    service: Callable[..., Any],
    **options: Any,
) -> HttpResponse:
    """Add or edit a record through `service(user, record, values, version)`."""
    form = form_class(posted(request), request.FILES or None, instance=record)
    return form_page(
        request,
        form,
        lambda form: service(request.user, record, form.values(), form.seen_version()),
        history_of=record if record.pk else None,
        once=record.pk is None,
        **options,
    )


def reason_page(request: LabRequest, record: Record, service: Callable[..., Any], **options: Any) -> HttpResponse:
    """Ask why, then call `service(user, record, reason, version)`."""
    form = ReasonForm(posted(request), initial={"version": record.version})
    return form_page(
        request,
        form,
        lambda form: service(request.user, record, form.cleaned_data["reason"], form.cleaned_data["version"]),
        **options,
    )


def file_response(content: bytes | memoryview, content_type: str, name: str, *, download: bool = False) -> HttpResponse:
    disposition = content_disposition_header(download, " ".join(as_file_name(name).split())) or "inline"
    return HttpResponse(bytes(content), content_type=content_type, headers={"Content-Disposition": disposition})
