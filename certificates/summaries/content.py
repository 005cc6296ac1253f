"""What a summary says. Every figure is copied from a certificate's snapshot: nothing is calculated or judged again."""

from collections.abc import Iterator, Sequence

from django.urls import reverse
from django.utils.translation import gettext as _

from certificates import differences, snapshots
from certificates.models import Certificate
from lab.methods import Json
from lab.models import Item, Lab, TestRequest
from lab.verdicts import VERDICTS

_OF_ROW = ("key", "label", "basis", "value", "unit", "method", "limit", "verdict", "verdict_text")
_OF_CONFORMITY = ("specification", "edition", "standard_edition", "verdict", "rule_text", "left_out_text")


def of_request(request: TestRequest, items: Sequence[Item], certificates: Sequence[Certificate], lab: Lab) -> Json:
    """In the active language. `certificates` are in the order of their items."""
    certified = {each.item_id for each in certificates}
    return snapshots.of_record(lab, _("Summary of results")) | {
        "density": "close",  # of print.css
        "client_id": request.client_id,
        "parties": _parties(items[0]),
        **snapshots.own_values(items[0].request),
        **snapshots.own_statements(lab),
        "comparison": {
            "samples": [cited(each) for each in certificates],
            "uncertified": [_uncertified(item) for item in items if item.pk not in certified],
        },
        "statements": [
            _(
                "This summary repeats results from the certificates that it cites, and does not replace them. They "
                "hold the dates, uncertainties, notes and remarks. It is outdated once any of them is revised or "
                "withdrawn."
            ),
            _("The results apply only to the items tested."),
        ],
    }


def cited(certificate: Certificate) -> Json:
    assert certificate.item is not None
    snapshot = certificate.snapshot
    entries, conformity = _results(snapshot)
    return {
        "number": certificate.item.number,
        "certificate": certificate.number,
        "issued_on": snapshot["issue"]["issued_on"],
        "facts": [row for party in snapshot["parties"][1:] for row in party["rows"] if row["key"] != "number"],
        "tests": [
            {
                "method": section["method"],
                "title": section["title"],
                "designation": section["designation"],
                "is_subcontracted": entry.get("is_subcontracted", False),
                "is_unaccredited": entry.get("is_unaccredited", section.get("is_unaccredited", False)),
                "from_outside": _from_outside(section),
                "deviations": [found for found in section["findings"] if found["level"] == "deviation"],
                "rows": [{name: row.get(name, "") for name in _OF_ROW} for row in entry["rows"]],
            }
            for section, entry in zip(snapshot["sections"], entries, strict=True)
        ],
        "conformity": conformity and {name: conformity.get(name, "") for name in _OF_CONFORMITY},
        "outstanding": snapshot["outstanding"],
    }


def _from_outside(section: Json) -> list[Json]:
    """The inputs that the certificate ascribes to the customer or to another laboratory."""
    rows = (row for part in section["details"].values() if isinstance(part, list) for row in part)
    outside = ((row["label"], row["source"]) for row in rows if isinstance(row, dict) and row.get("is_external"))
    return [{"label": label, "source": source} for label, source in dict.fromkeys(outside)]


def _results(snapshot: Json) -> tuple[list[Json], Json | None]:
    """Each test's rows, and the verdict on them all. A boiler has no table, nor has a sample of version 0.1.0."""
    if "table" in snapshot:
        return snapshot["table"]["tests"], snapshot["table"]["conformity"]
    sections = snapshot["sections"]
    judged = [[added["conformity"] for added in part["additions"] if "conformity" in added] for part in sections]
    entries = [{"rows": list(_rows(part, own))} for part, own in zip(sections, judged, strict=True)]
    verdicts = (each for own in judged for each in own)
    return entries, max(verdicts, key=lambda each: list(VERDICTS).index(each["verdict"]), default=None)


def _rows(section: Json, judged: list[Json]) -> Iterator[Json]:
    lines = [{**line, "limit": _limit(line), "method": "–"} for each in judged for line in each["lines"]]
    for figure in section["figures"]:
        own = [line for line in lines if all(line[name] == figure[name] for name in ("label", "value", "unit"))]
        lines = [line for line in lines if line not in own]
        yield from [{**line, **figure, "method": ""} for line in own] or [figure]
    yield from lines


def _limit(line: Json) -> str:
    return " · ".join(f"{sign} {line[name]}" for sign, name in (("≥", "minimum"), ("≤", "maximum")) if line[name])


def _uncertified(item: Item) -> Json:
    is_due = item.status in Item.UNFINISHED
    why = _("Not certified yet") if is_due else str(item.get_status_display())
    return {"number": item.number, "summary": item.specific.summary, "why": why}


def _parties(item: Item) -> list[Json]:
    return snapshots.parties(item.specific)[:1]


def _recorded(summary: Certificate, _lab: Lab, when: differences.When) -> differences.Lines:
    item = when(Item.objects.filter(request=summary.summarised_id).earliest("pk").specific)
    return differences.with_own_fields(differences.party_lines(_parties(item)), item, summary.snapshot)


SUBJECT = differences.Subject(
    lambda snapshot: differences.party_lines(snapshot["parties"]),
    _recorded,
    lambda summary: reverse("certificates:summarise", args=[summary.summarised_id]),
)
