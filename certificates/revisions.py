"""What changed between two revisions of a certificate."""

import hashlib
import json
from collections.abc import Iterator
from itertools import groupby

from django.conf import settings
from django.utils.translation import gettext as _

from lab import decimal_comma, history, history_wording
from lab.methods import Json

MAX_INPUTS_NAMED = 8


def changes(old: Json, same_language: Json, new: Json) -> list[Json]:
    """Lines of `label`, `old` and `new`, in the active language, which is the new revision's.

    `same_language` is the new content in the old revision's language: a mere translation is no change.
    """
    before, after, worded = (
        {key: (label, value) for key, label, value in _lines(s)} for s in (old, same_language, new)
    )
    added = {part["method"] for part in new["sections"]} ^ {part["method"] for part in old["sections"]}
    found = []
    # A snapshot of 0.1.0 has no table to compare.
    if "table" in old and "table" in new:
        for lines, content in ((before, old), (after, same_language), (worded, new)):
            lines |= {key: (label, value) for key, label, value in _table_lines(content)}
    if old["language"] != new["language"]:
        names = dict(settings.LANGUAGES)
        found.append({"label": _("Language"), "old": names[old["language"]], "new": names[new["language"]]})
    settled = _settled(old, same_language)
    for key in (key for key in before | after if key not in settled):
        was, now = (lines.get(key, ("", ""))[1] for lines in (before, after))
        # A whole test that came or went is named once, not figure by figure.
        if was != now and not any(key.startswith(f"{method}.") for method in added):
            label, value = worded.get(key) or (before[key][0], "")
            found.append({"label": label, "old": was, "new": value} | _marked_as_words(key, new))
    if "table" in old and "table" in new:
        found += _limit_changes(old, same_language, new)
    # A property that several tests rest on is named once.
    return found + list({tuple(line.values()): line for line in _input_changes(old, new)}.values())


def digest(content: Json) -> str:
    """Stands for content that a supervisor has seen, so that they cannot sign any other."""
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def _marked_as_words(key: str, content: Json) -> Json:
    """A document with the decimal comma must know which values to leave as they were typed."""
    is_words = key.startswith(("lab.", "party.")) or key.endswith((".remarks", ".place")) or "." not in key
    return {"is_words": True} if is_words and "decimal_mark" in content else {}


def _settled(old: Json, new: Json) -> set[str]:
    """The keys of findings and verdicts that are the same as before, however today's version words them."""
    before, after = (
        {part["method"]: [{**finding, "text": ""} for finding in part["findings"]] for part in content["sections"]}
        for content in (old, new)
    )
    same_verdicts = _verdicts(old).items() & _verdicts(new).items()
    return {f"{method}.findings" for method in before if before[method] == after.get(method)} | set(dict(same_verdicts))


def _verdicts(content: Json) -> dict[str, tuple[str, str]]:
    return {
        f"{part['method']}.{added['template']}": (added["conformity"]["specification"], added["conformity"]["verdict"])
        for part in content["sections"]
        for added in part["additions"]
        if "conformity" in added
    }


def _lines(content: Json) -> Iterator[tuple[str, str, str]]:
    for name in ("name", "address", "accreditation", "phone", "email"):
        yield f"lab.{name}", f"{_('Laboratory')} · {history_wording.label(name, 'lab.lab')}", content["lab"][name]
    mark = content.get("mark")
    yield "mark", _("Accreditation mark"), (mark["number"] or _("Yes")) if mark else ""
    for party in content["parties"]:
        for row in party["rows"]:
            yield f"party.{row['key']}", f"{party['title']} · {row['label']}", row["value"]
    for part in content["sections"]:
        key, whose = part["method"], f"{part['title']} · " if len(content["sections"]) > 1 else ""
        yield key, part["title"], part["designation"]
        yield from ((f"{key}.{row['key']}", whose + row["label"], row["value"]) for row in part["rows"])
        yield from ((f"{key}.{f['key']}", f["label"], f"{f['value']} {f['unit']}") for f in part["figures"])
        yield f"{key}.remarks", whose + _("Remarks"), part["remarks"]
        yield f"{key}.findings", whose + _("Deviations and notes"), " ".join(each["text"] for each in part["findings"])
        for added in part["additions"]:
            yield f"{key}.{added['template']}", part["title"], added.get("summary", "")
        for i, line in enumerate(part["signatures"]):
            yield f"{key}.signer{i}", whose + line["role"], line["name"]


def _table_lines(content: Json) -> Iterator[tuple[str, str, str]]:
    """What the table says besides the sections."""
    yield "left_out", _("Not tested"), " · ".join((content["table"]["conformity"] or {}).get("left_out", []))
    for part, entry in zip(content["sections"], content["table"]["tests"], strict=True):
        yield f"{part['method']}.title", _("Test"), part["title"]
        for row in entry["rows"]:
            if row["key"]:
                label = f"{row['label']} · {_('Uncertainty')}"
                yield f"{part['method']}.{row['key']}.uncertainty", label, row["uncertainty"]


def _limit_changes(old: Json, same_language: Json, new: Json) -> Iterator[Json]:
    """Of what both revisions judge. A limit can change and leave the verdict as it was."""
    before = {key: value for key, _label, value in _limit_lines(old)}
    for (key, _label, now), (_key, label, worded) in zip(_limit_lines(same_language), _limit_lines(new), strict=True):
        if before.get(key, now) != now:
            yield {"label": label, "old": before[key], "new": worded}


def _limit_lines(content: Json) -> Iterator[tuple[str, str, str]]:
    if judged := content["table"]["conformity"]:
        named = " · ".join(str(judged[name]) for name in ("specification", "edition") if judged[name])
        yield "specification", _("Specification"), named
        yield "rule", _("Decision rule"), judged["rule_text"]
    for part, entry in zip(content["sections"], content["table"]["tests"], strict=True):
        # One figure may have several limits, each on a row of its own.
        for name, group in groupby(entry["rows"], lambda row: row["key"] or row["label"]):
            rows = list(group)
            limits = " · ".join(row["limit"] for row in rows if row["limit"])
            yield f"{part['method']}.{name}", f"{rows[0]['label']} · {_('Limit')}", limits


def _input_changes(old: Json, new: Json) -> Iterator[Json]:
    earlier = {part["method"]: part["inputs"] for part in old["sections"]}
    for part in new["sections"]:
        differing = history.difference(earlier.get(part["method"], part["inputs"]), part["inputs"])
        if "edition" in part["inputs"]:
            # The designation has its own line, and differs here when a page merely spells out the default.
            differing = {path: pair for path, pair in differing.items() if path not in ("method", "edition.earliest")}
        yield from worded_inputs(differing)


def worded_inputs(changes: history.Changes) -> Iterator[Json]:
    # A retest works on copies of its method's own records, whose ids say nothing to a reader.
    differing = [(path, pair) for path, pair in changes.items() if not path.endswith("_id")]
    for path, pair in differing[:MAX_INPUTS_NAMED]:
        was, now = (history_wording.shown(value, path) for value in pair)
        line: Json = {"label": history_wording.label(path), "old": was, "new": now}
        is_words = decimal_comma.is_active() and not any(map(decimal_comma.is_figure, (was, now)))
        yield line | ({"is_words": True} if is_words else {})
    if further := len(differing[MAX_INPUTS_NAMED:]):
        yield {"label": _("Further inputs changed"), "old": "", "new": str(further)}
