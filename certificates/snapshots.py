"""Gathers all that a certificate prints into plain JSON, in the active language. The PDF is drawn from that alone."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import Any

from django.utils import translation
from django.utils.translation import gettext as _

from lab import VERSION, accreditation, days, decimal_comma, own_fields, result_table, verdicts
from lab.methods import Figure, Json
from lab.models import Item, Lab, Test, TestRequest, User
from lab.models.base import Fact
from lab.wording import word
from standards.findings import Finding

FORMAT = 1

# Each may add a block to a test's section: {"template": …, "summary": one line for amendments, and its own data}.
# One that the table of results already shows says {"is_in_table": True}.
ADDITIONS: list[Callable[[Test], Json | None]] = []


@contextmanager
def printing_in(language: str, lab: Lab) -> Iterator[None]:
    with translation.override(language), lab.localised():
        yield


@verdicts.at_rest()
def of_item(item: Item, tests: Iterable[Test], lab: Lab) -> Json:
    """The content of an item's certificate that carries these tests."""
    item, request = item.specific, item.request
    tests = list(tests)
    others = item.tests.filter(state__in=Test.LIVE).exclude(pk__in=[test.pk for test in tests])
    awaited = [test.method_key for test in others]
    return {
        **of_record(lab, str(item.document_title)),
        **own_paper(lab, has_mark=any(accreditation.earns_mark(test, lab) for test in tests)),
        "client_id": request.client_id,
        "parties": parties(item),
        **own_values(item),
        "sections": [section(test, lab) for test in tests],
        **({"table": result_table.of_tests(item, tests, lab, awaited)} if item.has_result_table else {}),
        "outstanding": [str(test.method.title) for test in others],
        "statements": [_("The results apply only to the items tested."), *map(str, item.statements())],
    }


def parties(item: Item) -> list[Json]:
    """Whom it is for, and what was tested. `item` is of its own kind."""
    request = item.request
    order = [
        Fact("client", _("Name"), request.client.name),
        Fact("client_address", _("Address"), request.client.address),
        Fact("contact", _("Contact"), request.contact.name if request.contact else ""),
        Fact("request", _("Test request"), request.number, ltr=True),
        Fact("reference", _("Client's reference"), request.reference),
        *request.own_facts(days.print_day, printed=True),
    ]
    tested = [*item.facts(days.print_day), *item.own_facts(days.print_day, printed=True)]
    return [block(_("Client"), order), block(item.kind_name, tested)]


def own_values(record: Item | TestRequest) -> Json:
    """The printed fields as they are stored, so that a change of value is told from one of name or wording."""
    return {"own_fields": own} if (own := own_fields.to_print(record)) else {}


def listed(snapshot: Json) -> Json:
    """What lists show of a certificate, by the columns that repeat it."""
    printed = {row["key"]: row["value"] for party in snapshot["parties"] for row in party["rows"]}
    return {
        "client_id": snapshot.get("client_id"),
        "client_name": printed.get("client", ""),
        "reference": printed.get("reference", ""),
        "summary": " · ".join(printed[key] for key in ("product", "boiler", "name", "description") if key in printed),
    }


def additions(test: Test) -> list[Json]:
    return [added for addition in ADDITIONS if (added := addition(test))]


def of_record(lab: Lab, title: str) -> Json:
    """The start of any document. The caller fills `parties` with `block`s, and `sections`."""
    room_mm = {"top_mm": lab.letterhead_top_mm or 0, "bottom_mm": lab.letterhead_bottom_mm or 0}
    return {
        "format": FORMAT,
        "software_version": VERSION,
        "language": translation.get_language(),
        **({"decimal_mark": ","} if lab.decimal_comma and translation.get_language() == decimal_comma.LANGUAGE else {}),
        "title": title,
        "paper": lab.paper,
        "is_demo": lab.is_demo,
        "lab": {
            **{name: lab.local(name) for name in lab.translatable},
            "phone": lab.phone,
            "email": lab.email,
            "logo": lab.logo_id,
            "time_zone": lab.time_zone,
        },
        **({"letterhead": room_mm} if any(room_mm.values()) else {}),
        "parties": [],
        "sections": [],
        "outstanding": [],
        "statements": [],
    }


def own_paper(lab: Lab, *, has_mark: bool) -> Json:
    """What the lab adds to its certificates, of that which it has set."""
    revision = lab.form_revision and _("Rev. %(revision)s") % {"revision": lab.form_revision}
    added = {
        "form": (lab.form_code or revision) and {"code": lab.form_code, "revision": revision},
        "mark": has_mark and lab.has_mark and {"image": lab.accreditation_mark_id, "number": lab.accreditation_number},
    }
    return {name: value for name, value in added.items() if value} | own_statements(lab)


def own_statements(lab: Lab) -> Json:
    return {"own_statements": text} if (text := lab.statements.get(translation.get_language())) else {}


def block(title: str, facts: Iterable[Fact]) -> Json:
    return {"title": title, "rows": rows(facts)}


def rows(facts: Iterable[Fact]) -> list[Json]:
    return [{"key": f.key, "label": str(f.label), "value": f.value, "ltr": f.ltr} for f in facts if f.value]


def figures(headline: Iterable[Figure]) -> list[Json]:
    return [{name: str(value) for name, value in vars(figure).items()} for figure in headline]


def findings(found: Iterable[Finding]) -> list[Json]:
    return [{**finding.as_json(), "text": word(finding)} for finding in found]


def signature(role: str, user: User | None, at: datetime | None) -> Json:
    """`role` is the line's heading. With no user or time, the line is left unsigned."""
    if user is None or at is None:
        return {"role": role, "name": "", "job_title": "", "image": None, "signed": ""}
    user = user.as_of(at)
    names = {"name": user.local("full_name"), "job_title": user.local("job_title"), "image": user.signature_id}
    return {"role": role, **names, "signed": days.print_moment(at)}


def section(test: Test, lab: Lab) -> Json:
    method = test.method
    statements = [str(text) for text in method.statements(test.inputs, test.results)]
    if test.self_approved:
        statements.append(_("The person who approved this test also entered it, as this laboratory allows."))
    submitted_at = None if test.state == Test.State.OPEN else test.submitted_at
    return {
        "test_id": test.pk,
        "method": method.key,
        "title": str(method.title),
        "designation": test.designation,
        **({"is_unaccredited": True} if accreditation.is_outside(test, lab) else {}),
        "template": method.certificate_template,
        "annex_template": method.annex_template(test.inputs),
        "rows": rows(
            [
                Fact("tested_on", _("Date of test"), days.print_day(test.tested_on), ltr=True),
                Fact("place", _("Place of test"), test.place or _("The laboratory, at the address above")),
            ]
        ),
        "figures": figures(test.figures),
        "details": method.details(test.inputs, test.results),
        "additions": additions(test),
        "findings": findings(test.all_findings),
        "remarks": test.remarks,
        "statements": statements,
        "signatures": [
            signature(_("Tested by"), test.submitted_by, submitted_at),
            signature(_("Approved by"), test.approved_by, test.approved_at),
        ],
        # Not printed as such: for programs that read the attachment, and for checking the result again.
        "inputs": test.inputs,
        "results": test.results,
        "software_version": test.software_version or VERSION,
    }


def signature_lines(snapshot: Json) -> list[Json]:
    """Each signer once for each role, with every time that they signed, and for which tests if that differs."""
    sections = snapshot["sections"]
    lines: dict[tuple[str, str], dict[str, Any]] = {}
    for part in sections:
        for signed in part.get("signatures", []):
            line = lines.setdefault((signed["role"], signed["name"]), {**signed, "times": [], "for": []})
            line["times"] += [signed["signed"]] if signed["signed"] not in line["times"] else []
            line["for"].append(part.get("designation", ""))
    for line in lines.values():
        line["for"] = line["for"] if len(line["for"]) < len(sections) else []
    # A partial issue or an amendment is a signature of its own.
    issuer = snapshot.get("issue", {}).get("signature")
    return [*lines.values(), *([{**issuer, "times": [issuer["signed"]]}] if issuer else [])]


def image_ids(snapshot: Json) -> set[int]:
    of_lab = snapshot["lab"]["logo"], snapshot.get("mark", {}).get("image")
    return {pk for pk in (*of_lab, *(line["image"] for line in signature_lines(snapshot))) if pk}
