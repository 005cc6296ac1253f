"""The life of an import: a draft to preview, then its samples, in one transaction or for a long table in parts."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import connection, transaction
from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from fuels import sheets
from fuels.imports import known, parts, planning
from fuels.imports.choices import Choices
from fuels.imports.parts import Group
from fuels.imports.planning import Plan, Row
from fuels.imports.writing import Writer, keep_rows
from fuels.models import Product, SampleImport
from fuels.models.imports import IMPORT_JOB
from fuels.services import specifications
from lab import jobs
from lab.access import require
from lab.errors import Refused
from lab.models import Client, Contact, Job, Lab, Role, TestRequest, User
from lab.reading.matching import Answers
from lab.reading.tables import Question, Table
from lab.services import clients, layouts, requests
from lab.wording import word
from standards.findings import Refusal

# Up to this many rows are imported while the user waits; more go to a job, with a progress page.
AT_ONCE_ROWS = 300
DRAFTS_KEPT = timedelta(days=7)
State = SampleImport.State


def upload(user: User, name: str, content: bytes) -> SampleImport:
    """Keep a table for its preview. What can be no table at all is refused."""
    require(user, Role.ANALYST)
    with suppress(Question):  # the preview asks it
        planning.read(content, {})
    with transaction.atomic():
        SampleImport.objects.filter(state=State.DRAFT, created_at__lt=timezone.now() - DRAFTS_KEPT).delete()
        return SampleImport.objects.create(name=name[-200:], content=content, created_by=user)


def earlier(digest: str) -> SampleImport | None:
    return SampleImport.objects.defer("content").filter(digest=digest, state=State.DONE).order_by("-pk").first()


def last_choices(headers: str) -> Choices | None:
    """Of the latest import of a table with these headers."""
    alike = SampleImport.objects.filter(state=State.DONE, choices__headers=headers).order_by("-pk")
    stored = alike.values_list("choices", flat=True).first()
    return Choices(**stored) if stored else None


def confirm(user: User, draft: SampleImport, choices: Choices) -> None:
    """Import it, or for a long table queue it. Confirming twice imports once."""
    require(user, Role.ANALYST)
    if draft.created_by_id != user.pk:
        raise PermissionDenied(_("Only the person who uploaded a table can import it."))
    table = planning.read(bytes(draft.content), choices.options)
    values = {"choices": choices.as_json(), "digest": planning.digest(table), "row_count": len(table), "problem": ""}
    if len(table) <= AT_ONCE_ROWS:
        with Lab.current().localised():
            _begin(draft.pk, State.DRAFT, table, planning.plan(table, choices), choices, values, is_one_part=True)
        return
    with transaction.atomic():
        queued = {**values, "state": State.QUEUED, "attempt": draft.attempt + 1, "rows_checked": 0}
        if SampleImport.objects.filter(pk=draft.pk, state=State.DRAFT, attempt=draft.attempt).update(**queued):
            jobs.enqueue(IMPORT_JOB, f"{draft.pk}:{draft.attempt + 1}")


def run(key: str) -> None:
    """The job. A refusal is no failure of it: the table goes back to its preview, with the reason.

    Once a part is stored there is no way back. After a crash it goes on, and after a refusal it says what is missing.
    """
    pk, attempt = map(int, key.split(":"))
    waiting = SampleImport.objects.filter(pk=pk, attempt=attempt, state=State.QUEUED)
    # What has changed meanwhile, such as a product, may need no more than a fresh plan.
    for is_last_try in (False, True):
        if (queued := waiting.select_related("created_by").first()) is None:
            return
        with translation.override(queued.created_by.language):
            try:
                _store_in_parts(queued, lambda done: waiting.update(rows_checked=done))
            except (Refused, Refusal, PermissionDenied) as error:
                problem = word(error) if isinstance(error, Refusal) else str(error)
                if not waiting.filter(begun__isnull=True).update(state=State.DRAFT, problem=problem) and is_last_try:
                    _stop(waiting, problem)


def has_failed(queued: SampleImport) -> Job | None:
    job = queued.job()
    return job if job and job.state == Job.State.FAILED else None


def _store_in_parts(queued: SampleImport, progress: Callable[[int], object]) -> None:
    choices, groups = Choices(**queued.choices), queued.begun
    table = planning.read(bytes(queued.content), choices.options)
    if groups is None:
        plan = planning.plan(table, choices, progress)
        progress(len(table))
        groups, rest = _begin(queued.pk, State.QUEUED, table, plan, choices, {"digest": queued.digest})
    else:
        plan = _plan_of_rest(queued, table, choices, groups)
        rest = list(parts.split(plan.rows, groups))
    for part in rest:
        if give_way := getattr(connection, "give_way", None):  # SQLite has one writer at a time
            give_way()
        with transaction.atomic():
            record = _locked(queued.pk)
            if record.state != State.QUEUED:
                return
            _check_products(plan)
            # A worker that was taken for dead may be storing these too.
            stored = set(record.rows.filter(number__in=[row.number for row in part]).values_list("number", flat=True))
            rows = [row for row in part if row.number not in stored]
            _write(record, plan, choices, rows, _requests_of(record, plan, choices, groups, rows))
            _finish_if_whole(record, groups)


def _plan_of_rest(record: SampleImport, table: Table, choices: Choices, groups: list[Group]) -> Plan:
    stored = dict(record.rows.values_list("sample", "number"))
    left = {number for group in groups for number in group["rows"]} - set(stored.values())
    plan = planning.plan(table, replace(choices, anew=sorted(left)))
    plan.rows = [row for row in plan.rows if row.number in left]
    if len(plan.rows) != len(left):
        raise Refused(_("The table is no longer read as it was."))
    _check_faults(plan)
    for row in plan.rows:
        # A row that is like one above it in the same table was not imported before.
        if (match := plan.matches.get(row.number)) and match.sample_id in stored:
            row.notes = [each for each in row.notes if each.code not in ("import.anew", "import.like")]
    return plan


@transaction.atomic
def _begin(
    pk: int, expected: str, table: Table, plan: Plan, choices: Choices, values: dict, *, is_one_part: bool = False
) -> tuple[list[Group], list[list[Row]]]:
    """Store the first part. Returns the rows' groups, and the other parts."""
    record = _locked(pk)
    if record.state != expected or record.rows.exists():
        return [], []
    _check_faults(plan)
    if not plan.rows:
        raise Refused(_imported_before(), "again")
    _check_products(plan)
    groups = list(_groups(record.created_by, plan, choices))
    first, *rest = [plan.rows] if is_one_part else parts.split(plan.rows, groups)
    orders = _requests_of(record, plan, choices, groups, first)
    # Only now: taking a request's number has queued this behind any other import of the same table.
    if not choices.again and not plan.known and earlier(values["digest"]):
        raise Refused(_imported_before(), "again")
    _check_still_new(plan, choices)
    _check_none_begun(groups, choices)
    _write(record, plan, choices, first, orders)
    if "column" in choices.options:
        layouts.remember(sheets.SAMPLES, table, Answers.parse(choices.options["column"]))
    begun = {"begun": groups, "notes": [finding.as_json() for finding in plan.notes]}
    SampleImport.objects.filter(pk=pk).update(**values | begun)
    _finish_if_whole(record, groups)
    return groups, rest


def _locked(pk: int) -> SampleImport:
    return SampleImport.objects.select_for_update().defer("content", "begun").get(pk=pk)


def _write(record: SampleImport, plan: Plan, choices: Choices, rows: list[Row], orders: dict[int, TestRequest]) -> None:
    writer = Writer(record.created_by, record.name, choices.submit, plan.outcomes)
    keep_rows(record, plan, writer.write([(orders[row.number], row) for row in rows]), rows)


def _finish_if_whole(record: SampleImport, groups: list[Group]) -> None:
    if (stored := record.rows.count()) == sum(len(group["rows"]) for group in groups):
        SampleImport.objects.filter(pk=record.pk).update(state=State.DONE, row_count=stored, begun=None)


@transaction.atomic
def _stop(waiting: QuerySet[SampleImport], cause: str) -> None:
    """Without its digest, so that the same table can be loaded again."""
    if record := waiting.select_for_update().defer("content").first():
        stored, total = record.rows.count(), sum(len(group["rows"]) for group in record.begun or ())
        said = _("Only %(done)s of %(total)s rows were imported. Load the table again to import the rest.")
        problem = f"{said % {'done': stored, 'total': total}} {cause.removeprefix(_('Nothing was imported.')).strip()}"
        waiting.update(state=State.DONE, row_count=stored, begun=None, digest="", problem=problem)


def _check_faults(plan: Plan) -> None:
    if faulty := plan.faulty:
        raise Refused(f"{_('Nothing was imported.')} {faulty[0].faults[0]}")


def _check_none_begun(groups: list[Group], choices: Choices) -> None:
    others = SampleImport.objects.filter(state=State.QUEUED, begun__isnull=False).values_list("begun", flat=True)
    marks = set() if choices.again else {mark for begun in others for group in begun or () for mark in group["marks"]}
    if any(not marks.isdisjoint(group["marks"]) for group in groups):
        raise Refused(_("Some of these rows belong to an import that has not finished yet."))


def _imported_before() -> str:
    return _("This table has been imported before. Tick the box to import it again.")


def _check_still_new(plan: Plan, choices: Choices) -> None:
    if choices.again or known.last_row_id() == plan.last_row_id:
        return
    if {number for number, match in planning.recognise(plan).items() if match.is_same} - plan.known.keys():
        raise Refused(_("Some of these rows were imported meanwhile. Check the preview again."))


def _check_products(plan: Plan) -> None:
    used = {row.product.pk: row.product.version for row in plan.rows if row.product}
    if dict(Product.objects.select_for_update(no_key=True).filter(pk__in=used).values_list("pk", "version")) != used:
        raise Refused(_("A product was changed meanwhile. Check the preview again."))


def _groups(user: User, plan: Plan, choices: Choices) -> Iterator[Group]:
    """A client's rows share a request, unless they differ in one of its own fields, such as the order number."""
    by_client = defaultdict(list)
    for row in plan.rows:
        client = row.client if row.client and row.client.pk != (choices.client or -1) else None
        by_client[id(client)].append((client, row))
    for own in by_client.values():
        values, alike = _request_values(user, own[0][0], choices), defaultdict(list)
        for _client, row in own:
            alike[frozenset((choices.own_fields | row.of_request).items())].append(row)
        for given, rows in alike.items():
            request = values | {"own_fields": dict(sorted(given))}
            yield Group(request=request, rows=[row.number for row in rows], marks=[parts.mark(plan, r) for r in rows])


def _requests_of(
    record: SampleImport, plan: Plan, choices: Choices, groups: list[Group], rows: list[Row]
) -> dict[int, TestRequest]:
    """By the row's number. A group's request is opened with its first row."""
    orders: dict[int, TestRequest] = {}
    wanted, by_number = {row.number for row in rows}, {row.number: row for row in plan.rows}
    for group in (group for group in groups if not wanted.isdisjoint(group["rows"])):
        if group["rows"][0] in wanted:
            order = _open_request(record, choices, group["request"], [by_number[each] for each in group["rows"]])
        else:
            order = TestRequest.objects.get(
                pk=record.rows.values_list("sample__request").get(number=group["rows"][0])[0]
            )
        orders |= dict.fromkeys(wanted.intersection(group["rows"]), order)
    return orders


def _open_request(record: SampleImport, choices: Choices, values: dict[str, Any], rows: list[Row]) -> TestRequest:
    user, due_on = record.created_by, date.fromisoformat(choices.due_on) if choices.due_on else None
    contact = Contact.objects.filter(pk=values["contact"]).first() if values["contact"] else None
    parties = {"client": Client.objects.get(pk=values["client"]), "contact": contact}
    order = requests.open_request(user, values | parties | {"due_on": due_on})
    planned: specifications.Planned = defaultdict(set)
    for row in rows:
        assert row.product
        planned[row.product].update(row.method_keys)
    specifications.choose(user, order, choices.specification, choices.rule, planned)
    record.requests.add(order)
    return order


def _request_values(user: User, named: Client | None, choices: Choices) -> dict[str, Any]:
    """For a client that the table names, or else for the import's own."""
    language, contact = choices.language, None
    if named is not None:
        if named.pk is None:
            named = clients.save_client(user, Client(), {"name": named.name, "language": language or user.language})
        client, language, contact = named, named.language, clients.usual_contact(named)
    elif choices.client:
        client = Client.objects.get(pk=choices.client)
        contact = Contact.objects.filter(pk=choices.contact).first() if choices.contact else None
    elif choices.new_client.get("name"):
        client, contact = clients.add_with_contact(user, language=language or user.language, **choices.new_client)
    else:
        raise Refused(_("Pick a client, or give the name of a new one."), "client_name")
    language = language or client.language
    return {
        "client": client.pk,
        "contact": contact and contact.pk,
        "language": language,
        "reference": choices.reference,
        "heat_unit": choices.heat_unit,
        "designations": {key: chosen for key, chosen in choices.designations.items() if chosen},
    }
