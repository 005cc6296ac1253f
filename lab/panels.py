"""The lab's own entries in the menus and on the home page."""

from typing import Any

from django.db.models import F, Q, QuerySet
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
    slots.add_link("lab", _("Clients"), "lab:clients", order=10)
    slots.add_link("lab", _("Instruments"), "lab:instruments", order=30)
    slots.add_link("lab", _("Own fields"), "lab:own_fields", least_role=Role.SUPERVISOR, order=75, only_if=_has_fields)
    slots.add_link("lab", _("Users and roles"), "lab:users", least_role=Role.ADMINISTRATOR, order=80)
    slots.add_link("lab", _("Lab settings"), "lab:settings", least_role=Role.ADMINISTRATOR, order=90)
    slots.add_link("settings", _("Laboratory"), "lab:settings", least_role=Role.ADMINISTRATOR, order=10)
    slots.add_link("settings", _("Numbering"), "lab:numbers", least_role=Role.ADMINISTRATOR, order=20)
    slots.add_link("account", _("My account"), "lab:account", order=10)
    slots.add_link("account", _("Change password"), "lab:password", order=20)
    slots.add_panel("home", "lab/home/_first_steps.html", first_steps, least_role=Role.ADMINISTRATOR, order=0)
    slots.add_panel("home", "lab/home/_failed_jobs.html", failed_jobs, least_role=Role.SUPERVISOR, order=5)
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
    return {"tests": _listed(waiting[:SHOWN]), "count": waiting.count()}


def to_enter(request: LabRequest) -> Context:
    waiting = Test.objects.filter(state=Test.State.OPEN)
    came_back = ~Q(reason="") | ~Q(changed_basis="")
    by_urgency = waiting.exclude(came_back).order_by(F("item__request__due_on").asc(nulls_last=True), "pk")
    return {"tests": _listed(waiting.filter(came_back)[:SHOWN], by_urgency[:SHOWN]), "count": waiting.count()}


def instruments_due(request: LabRequest) -> Context:
    due = Instrument.objects.filter(is_active=True, due_on__lt=timezone.localdate() + DUE_SOON).order_by("due_on")
    return {"instruments": due} if due else None


def _listed(*choices: QuerySet[Test]) -> list[Test]:
    """By id first: PostgreSQL takes longer to plan the joins than to run them, so they are made once or not at all."""
    ids = [pk for chosen in choices for pk in chosen.values_list("pk", flat=True)]
    if not ids:
        return []
    tests = Test.objects.select_related(*Item.with_kinds("item__")).defer("entry", "inputs", "results").in_bulk(ids)
    return [tests[pk] for pk in dict.fromkeys(ids)]
