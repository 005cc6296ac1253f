"""The lab's own entries in the menus and on the home page."""

from collections.abc import Sequence
from operator import attrgetter
from typing import Any

from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from lab import slots
from lab.access import LabRequest
from lab.jobs import HANDLERS
from lab.models import Instrument, Item, Job, Lab, Role, Test, User
from lab.models.instruments import DUE_SOON

SHOWN = 8
Context = dict[str, Any] | None


def register() -> None:
    slots.add_link("work", _("Review"), "lab:review", least_role=Role.SUPERVISOR, order=40)
    slots.add_link("lab", _("Test requests"), "lab:requests", order=5)
    slots.add_link(
        "lab", _("Open tests"), "lab:open_tests", least_role=Role.ANALYST, order=6, only_if=attrgetter("assigns_tests")
    )
    slots.add_link("lab", _("Clients"), "lab:clients", order=10)
    slots.add_link("lab", _("Instruments"), "lab:instruments", order=30)
    slots.add_link("lab", _("Own fields"), "lab:own_fields", least_role=Role.SUPERVISOR, order=75, only_if=_has_fields)
    slots.add_link("lab", _("Users and roles"), "lab:users", least_role=Role.ADMINISTRATOR, order=80)
    slots.add_link("lab", _("Lab settings"), "lab:settings", least_role=Role.ADMINISTRATOR, order=90)
    slots.add_link("settings", _("Laboratory"), "lab:settings", least_role=Role.ADMINISTRATOR, order=10)
    slots.add_link("settings", _("Numbering"), "lab:numbers", least_role=Role.ADMINISTRATOR, order=20)
    slots.add_link("settings", _("Own fields"), "lab:own_fields", least_role=Role.ADMINISTRATOR, order=45)
    slots.add_link("account", _("My account"), "lab:account", order=10)
    slots.add_link("account", _("Change password"), "lab:password", order=20)
    slots.add_panel("home", "lab/home/_first_steps.html", first_steps, least_role=Role.ADMINISTRATOR, order=0)
    slots.add_panel("home", "lab/home/_failed_jobs.html", failed_jobs, least_role=Role.SUPERVISOR, order=5)
    slots.add_panel("home", "lab/home/_assigned.html", assigned, least_role=Role.ANALYST, order=7)
    slots.add_panel("home", "lab/home/_decisions.html", decisions, least_role=Role.SUPERVISOR, order=10)
    slots.add_panel("home", "lab/home/_to_review.html", to_review, least_role=Role.SUPERVISOR, order=20)
    slots.add_panel("home", "lab/home/_to_enter.html", to_enter, least_role=Role.ANALYST, order=30)
    slots.add_panel("home.side", "lab/home/_instruments.html", instruments_due, least_role=Role.ANALYST, order=20)


def _has_fields(lab: Lab) -> bool:
    return bool(lab.own_fields_stamp)


def first_steps(request: LabRequest) -> Context:
    alone = not User.objects.exclude(pk=request.user.pk).exists() and not request.lab.allow_self_approval
    return {} if alone else None


def failed_jobs(request: LabRequest) -> Context:
    failed = [(HANDLERS[job.kind].title, job) for job in Job.objects.filter(state=Job.State.FAILED)[:SHOWN]]
    return {"jobs": failed} if failed else None


def decisions(request: LabRequest) -> Context:
    changed = _listed(Test.objects.filter(state=Test.State.APPROVED, changed_basis__gt="")[:50])
    uncertified = list(Item.objects.filter(status=Item.Status.APPROVED).order_by("pk")[:SHOWN])
    return {"changed": changed, "uncertified": uncertified} if changed or uncertified else None


def to_review(request: LabRequest) -> Context:
    waiting = Test.objects.filter(state=Test.State.SUBMITTED)
    return {"tests": _listed(waiting.order_by("-item__is_urgent", "pk")[:SHOWN]), "count": waiting.count()}


def assigned(request: LabRequest) -> Context:
    own = Test.objects.filter(state=Test.State.OPEN, assigned_to=request.user)
    count = request.lab.assigns_tests and own.count()
    return {"tests": _first_to_enter(own, Test.BY_URGENCY), "count": count} if count else None


def to_enter(request: LabRequest) -> Context:
    """All but the user's own. What is nobody's comes before a colleague's, unless that is urgent."""
    waiting, order = Test.objects.filter(state=Test.State.OPEN), list(Test.BY_URGENCY)
    if request.lab.assigns_tests:
        waiting = waiting.exclude(assigned_to=request.user).alias(is_taken=Q(assigned_to__isnull=False))
        order.insert(1, "is_taken")
    return {"tests": _first_to_enter(waiting, order), "count": waiting.count()}


def _first_to_enter(waiting: QuerySet[Test], order: Sequence[Any]) -> list[Test]:
    """The urgent ones, then those that came back, then the rest."""
    came_back = ~Q(reason="") | ~Q(changed_basis="")
    parts = (part.order_by(*order)[:SHOWN] for part in (waiting.filter(came_back), waiting.exclude(came_back)))
    return sorted(_listed(*parts), key=lambda test: not test.item.is_urgent)


def instruments_due(request: LabRequest) -> Context:
    due = Instrument.objects.filter(is_active=True, due_on__lt=timezone.localdate() + DUE_SOON).order_by("due_on")
    return {"instruments": due} if due else None


def _listed(*choices: QuerySet[Test]) -> list[Test]:
    return Test.for_lists([pk for chosen in choices for pk in chosen.values_list("pk", flat=True)])
