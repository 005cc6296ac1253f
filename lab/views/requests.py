from django.db.models import Exists, OuterRef, Prefetch
from django.db.models.functions import Lower
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from lab.access import LabRequest, role
from lab.filters import RequestFilter
from lab.forms.requests import NewRequestForm, RequestForm
from lab.models import Item, Role, TestRequest
from lab.services.requests import change_request
from lab.verdicts import FAILING
from lab.views.pages import page_of, record_page


@role(Role.VIEWER)
def request_list(request: LabRequest) -> HttpResponse:
    first_items = Prefetch("items", Item.objects.order_by("pk")[:4], to_attr="first_items")
    rows = TestRequest.objects.select_related("client").prefetch_related(first_items).order_by("-pk")
    # By the request's own few items: the database must not walk all that ever failed.
    failing = Item.objects.filter(request=OuterRef("pk")).alias(own=Lower("verdict")).filter(own__in=FAILING)
    urgent = Item.objects.filter(request=OuterRef("pk"), is_urgent=True).alias(own=Lower("status"))
    rows = rows.annotate(has_urgent=Exists(urgent.filter(own__in=Item.UNFINISHED)))
    filters = RequestFilter(request.GET, rows.annotate(is_off_specification=Exists(failing)))
    return render(
        request, "lab/requests/list.html", {"filters": filters, "page": page_of(request, filters.best_first())}
    )


@role(Role.VIEWER)
def request_detail(request: LabRequest, pk: int) -> HttpResponse:
    order = get_object_or_404(TestRequest.objects.select_related("client", "contact", "created_by"), pk=pk)
    items = order.items.select_related(*Item.with_kinds()).prefetch_related("tests__assigned_to").order_by("pk")
    in_hand = set(order.items.filter(status__in=Item.UNFINISHED).values_list("status", "is_urgent").distinct())
    context = {
        "has_open": any(status == Item.Status.OPEN for status, _is_urgent in in_hand),
        "has_urgent": any(is_urgent for _status, is_urgent in in_hand),
        "has_ordinary": not all(is_urgent for _status, is_urgent in in_hand),
    }
    return render(request, "lab/requests/detail.html", {"order": order, "page": page_of(request, items), **context})


@role(Role.ANALYST)
def request_edit(request: LabRequest, pk: int) -> HttpResponse:
    order = get_object_or_404(TestRequest, pk=pk)
    title = _("Edit request %(number)s") % {"number": order.number}
    return record_page(request, RequestForm, order, change_request, title=title, back=order.get_absolute_url())


@role(Role.ANALYST)
def client_fields(request: LabRequest) -> HttpResponse:
    """The part of a registration page that follows the choice of client."""
    form = NewRequestForm("", initial={"client": request.GET.get("client", "")[:12]})
    return render(request, "lab/requests/_client_fields.html", {"form": form})
