"""The life of an import: a draft to preview, then all of its samples in one transaction, or none."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date, timedelta
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from fuels import sheets
from fuels.imports import known, planning
from fuels.imports.choices import Choices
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
            _save(draft.pk, State.DRAFT, table, planning.plan(table, choices), choices, values)
        return
    with transaction.atomic():
        queued = {**values, "state": State.QUEUED, "attempt": draft.attempt + 1, "rows_checked": 0}
        if SampleImport.objects.filter(pk=draft.pk, state=State.DRAFT, attempt=draft.attempt).update(**queued):
            jobs.enqueue(IMPORT_JOB, f"{draft.pk}:{draft.attempt + 1}")


def run(key: str) -> None:
    """The job. A refusal is no failure of it: the table goes back to its preview, with the reason."""
    pk, attempt = map(int, key.split(":"))
    waiting = SampleImport.objects.filter(pk=pk, attempt=attempt, state=State.QUEUED)
    if (queued := waiting.select_related("created_by").first()) is None:
        return
    choices = Choices(**queued.choices)
    with translation.override(queued.created_by.language):
        try:
            table = planning.read(bytes(queued.content), choices.options)
            plan = planning.plan(table, choices, lambda done: waiting.update(rows_checked=done))
            waiting.update(rows_checked=len(table))
            _save(pk, State.QUEUED, table, plan, choices, {"digest": queued.digest})
        except (Refused, Refusal, PermissionDenied) as error:
            waiting.update(state=State.DRAFT, problem=word(error) if isinstance(error, Refusal) else str(error))


def has_failed(queued: SampleImport) -> Job | None:
    job = queued.job()
    return job if job and job.state == Job.State.FAILED else None


@transaction.atomic
def _save(pk: int, expected: str, table: Table, plan: Plan, choices: Choices, values: dict) -> None:
    record = SampleImport.objects.select_for_update().defer("content").get(pk=pk)
    if record.state != expected:
        return
    if faulty := plan.faulty:
        raise Refused(f"{_('Nothing was imported.')} {faulty[0].faults[0]}")
    if not plan.rows:
        raise Refused(_imported_before(), "again")
    _check_products(plan)
    user, by_client = record.created_by, defaultdict(list)
    for row in plan.rows:
        client = row.client if row.client and row.client.pk != (choices.client or -1) else None
        by_client[id(client)].append((client, row))
    orders = {}
    for order, own in _open_requests(user, by_client.values(), choices):
        planned: specifications.Planned = defaultdict(set)
        for row in own:
            assert row.product
            planned[row.product].update(row.method_keys)
            orders[row.number] = order
        specifications.choose(user, order, choices.specification, choices.rule, planned)
        record.requests.add(order)
    # Only now: taking a request's number has queued this behind any other import of the same table.
    if not choices.again and not plan.known and earlier(values["digest"]):
        raise Refused(_imported_before(), "again")
    _check_still_new(plan, choices)
    samples = Writer(user, record.name, choices.submit, plan.outcomes).write(
        [(orders[row.number], row) for row in plan.rows]
    )
    keep_rows(record, plan, samples)
    if "column" in choices.options:
        layouts.remember(sheets.SAMPLES, table, Answers.parse(choices.options["column"]))
    done = {"state": State.DONE, "row_count": len(samples), "notes": [finding.as_json() for finding in plan.notes]}
    SampleImport.objects.filter(pk=pk).update(**values | done)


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


def _open_requests(
    user: User, by_client: Iterable[list[tuple[Client | None, Row]]], choices: Choices
) -> Iterator[tuple[TestRequest, list[Row]]]:
    """A client's rows share a request, unless they differ in one of its own fields, such as the order number."""
    for own in by_client:
        values, alike = _request_values(user, own[0][0], choices), defaultdict(list)
        for _client, row in own:
            alike[frozenset((choices.own_fields | row.of_request).items())].append(row)
        for given, rows in alike.items():
            yield requests.open_request(user, values | {"own_fields": dict(sorted(given))}), rows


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
        "client": client,
        "contact": contact,
        "language": language,
        "reference": choices.reference,
        "heat_unit": choices.heat_unit,
        "due_on": date.fromisoformat(choices.due_on) if choices.due_on else None,
        "designations": {key: chosen for key, chosen in choices.designations.items() if chosen},
    }
