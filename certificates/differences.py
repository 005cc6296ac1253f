"""How what a certificate prints differs from what the records say now."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.conf import settings
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from certificates import revisions, snapshots
from certificates.models import Certificate
from lab import VERSION, days, history, history_wording, own_fields, past, result_table
from lab.methods import Json
from lab.models import Event, Item, Lab, OwnField, Test
from lab.models.base import Record
from standards.findings import Refusal

# By key, a label and a value.
Lines = dict[str, tuple[str, str]]
# Gives a record as it is, or as it was at the issue.
When = Callable[[Record], Any]

_LETTERHEAD = ("name", "address", "accreditation", "phone", "email")
# People's own words, which every version has printed as they were typed.
_AS_TYPED = {"client", "client_address", "contact", "reference", "description", *(f"lab.{n}" for n in _LETTERHEAD)}


class Difference(NamedTuple):
    key: str
    label: str
    old: str
    new: str

    @property
    def is_words(self) -> bool:
        """As against a limit or an uncertainty, or a number in one of the lab's own fields."""
        if self.key.startswith(own_fields.PREFIX):
            return own_fields.defined()[self.key.removeprefix(own_fields.PREFIX)].kind != OwnField.Kind.NUMBER
        return not self.key.endswith((".limit", ".uncertainty", ".html"))


@dataclass(frozen=True)
class Subject:
    """A kind of record that documents are issued for."""

    printed: Callable[[Json], Lines]  # of a snapshot
    recorded: Callable[[Certificate, Lab, When], Lines]  # the same keys, from the records
    amend_url: Callable[[Certificate], str]


@dataclass(frozen=True)
class ChangedResult:
    """A certified test whose basis has changed. Its `changed_basis` is blank once a supervisor has kept it."""

    test: Test
    changes: list[Json]


def of(certificate: Certificate, lab: Lab) -> list[Difference]:
    """Values are in the certificate's language, and labels in the active one."""
    snapshot, subject = certificate.snapshot, _subject(certificate)

    def recorded(when: When, language: str | None = certificate.language) -> Lines:
        with translation.override(language), timezone.override(snapshot["lab"]["time_zone"]):
            return _letterhead(snapshots.of_record(when(lab), "")) | subject.recorded(certificate, lab, when)

    printed, now = _letterhead(snapshot) | subject.printed(snapshot), recorded(as_it_is)
    keys = [key for key in printed | now if _value(printed, key) != _value(now, key)]
    if snapshot.get("software_version") != VERSION and not _AS_TYPED.issuperset(keys):
        # Another version may have worded or laid out the same records otherwise, so the history must agree.
        issue = history.of(certificate).filter(action="issued").first()
        since = Q(pk__gt=issue.pk) if issue else Q(at__gt=certificate.issued_at)
        then = recorded(lambda record: past.rewound(record, since))
        keys = [key for key in keys if key in _AS_TYPED or _value(then, key) != _value(now, key)]
    is_foreign = keys and translation.get_language() != certificate.language
    labels = printed | (recorded(as_it_is, translation.get_language()) if is_foreign else now)
    found = [Difference(key, (now | labels)[key][0], _value(printed, key), _value(now, key)) for key in keys]
    return [*_of_request(certificate, keys), *found]


def of_results(certificate: Certificate) -> list[ChangedResult]:
    """What its results rest on, where that is no longer as they used it."""
    kept = Event.objects.filter(item=certificate.item_id, action="result_kept").values("record_id")
    tests = Test.objects.filter(Q(changed_basis__gt="") | Q(pk__in=kept), pk__in=certificate.test_ids)
    found = []
    for test in tests.select_related("item"):
        changes = {}
        with suppress(Refusal):
            changes = history.difference(test.inputs, test.method.inputs(test))
        if test.software_version != VERSION:  # today's code may take further fields
            changes = {path: pair for path, pair in changes.items() if pair[0] is not None}
        if changes or test.changed_basis:
            found.append(ChangedResult(test, list(revisions.worded_inputs(changes))))
    return found


def amend_url(certificate: Certificate) -> str:
    return _subject(certificate).amend_url(certificate)


def party_lines(parties: list[Json]) -> Lines:
    return {row["key"]: (f"{part['title']} · {row['label']}", row["value"]) for part in parties for row in part["rows"]}


def _subject(certificate: Certificate) -> Subject:
    """Of a kind that nobody has described, only the letterhead is compared."""
    unknown = Subject(lambda snapshot: {}, lambda *_given: {}, Certificate.get_absolute_url)
    return SUBJECTS.get(certificate.subject.partition(":")[0], unknown)


def as_it_is(record: Record) -> Any:
    return record


def _value(lines: Lines, key: str) -> str:
    return lines.get(key, ("", ""))[1]


def _letterhead(snapshot: Json) -> Lines:
    labels = {name: f"{_('Laboratory')} · {history_wording.label(name, 'lab.lab')}" for name in _LETTERHEAD}
    return {f"lab.{name}": (label, snapshot["lab"][name]) for name, label in labels.items()}


def _of_request(certificate: Certificate, differing: list[str]) -> Iterator[Difference]:
    if certificate.item is None:
        return
    request, names = certificate.item.request, dict(settings.LANGUAGES)
    if certificate.client_id not in (None, request.client_id) and not {"client", "client_address"} & set(differing):
        yield Difference("client", _("Client"), certificate.client_name, _("Another client of the same name"))
    if request.language != certificate.language:
        yield Difference("language", _("Language"), str(names[certificate.language]), str(names[request.language]))


def _printed_of_item(snapshot: Json) -> Lines:
    lines = party_lines(snapshot["parties"])
    for part in snapshot["sections"]:
        lines[part["method"]] = part["title"], part["designation"]
        for added in part["additions"]:
            if not added.get("is_in_table") and "conformity" not in added:
                lines[f"{part['method']}.{added['template']}"] = part["title"], added.get("summary", "")
    return lines | (_table_lines(snapshot["table"]) if "table" in snapshot else {})


def _recorded_of_item(certificate: Certificate, lab: Lab, when: When) -> Lines:
    assert certificate.item is not None
    item, snapshot = when(certificate.item.specific), certificate.snapshot
    tests = list(Test.objects.filter(pk__in=certificate.test_ids))
    for test in tests:
        test.item = item
    sections = [
        {
            "method": test.method_key,
            "title": str(test.method.title),
            "designation": test.designation,
            "additions": snapshots.additions(test),
        }
        for test in tests
    ]
    lines = _printed_of_item({"parties": snapshots.parties(item), "sections": sections})
    lines = with_own_fields(lines, item, snapshot)
    if "table" in snapshot:
        # A limit or an uncertainty that was stated later makes nothing printed untrue.
        table = _table_lines(result_table.of_tests(item, tests, lab))
        lines |= {key: table[key] for key in _table_lines(snapshot["table"]) if key in table}
    return lines


def with_own_fields(recorded: Lines, item: Item, snapshot: Json) -> Lines:
    """With just those that the lab printed at the issue, however it has defined, renamed or retired any since."""
    printed, values = party_lines(snapshot["parties"]), own_fields.of_item(item)
    lines = {key: line for key, line in recorded.items() if not key.startswith(own_fields.PREFIX)}
    for key, frozen in snapshot.get("own_fields", {}).items():
        field, stored = own_fields.defined()[key], values.get(key, "")
        fact = field.fact(stored, days.print_day)
        text = _value(printed, fact.key) if stored == frozen else fact.value
        lines[fact.key] = f"{field.get_level_display()} · {fact.label}", text
    return lines


def _table_lines(table: Json) -> Lines:
    """What the table takes from outside its tests. Verdicts follow from that."""
    lines = {}
    if judged := table["conformity"]:
        named = " · ".join(str(judged[name]) for name in ("specification", "edition") if judged[name])
        lines["specification"] = _("Specification"), named
    for entry in table["tests"]:
        for row in entry["rows"]:
            for name, label in (("limit", _("Limit")), ("uncertainty", _("Uncertainty"))):
                key = f"{entry['test_id']}.{row['key'] or row['label']}.{name}"
                if row[name]:
                    # One figure may have several limits.
                    lines[key] = f"{row['label']} · {label}", " · ".join(filter(None, [_value(lines, key), row[name]]))
    return lines


# By the model's label. A package that issues documents on its own records adds to it.
SUBJECTS = {
    "lab.item": Subject(_printed_of_item, _recorded_of_item, lambda c: reverse("certificates:issue", args=[c.item_id]))
}
