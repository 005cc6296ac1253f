"""Which rows of a table were imported before: labs keep one running sheet, and load it again as it grows.

A name alone proves nothing, as "Tank 3" is sampled again and again. A row is an earlier one only for the same client
and on no other date. Beyond that it takes the same date and values, or else a table that evidently continues the
earlier one. Where that is in doubt the row counts as new, and says what it resembles.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, time
from decimal import ROUND_HALF_UP, Decimal, InvalidOperation
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from django.db.models import Count, Q
from django.utils import timezone

from fuels import properties
from fuels.imports.names import key_of
from fuels.models import ImportedRow, Sample
from fuels.sheets.own import is_own
from fuels.sheets.results.vocabulary import is_result
from lab.own_fields import PREFIX, of_item

# A row's values as text, by their targets' keys. The product is its id.
Values = dict[str, str]
ANY_CLIENT, NO_CLIENT = -1, 0
_DATES = ("sampled_on", "received_at", "tested_on")
_IDENTITY = ("sample", "client", "product", *_DATES)
DETAILS = ("sampled_on", "sampled_time", "sampling_method", "sampling_place", "sampler", "condition", "storage_place")
_NAMES_A_QUERY = 400
_MOST_COMPARED = 20
# Of the rows that share a name with an earlier table's, this part must agree for the table to be its continuation.
_AGREEING = 1 / 3


class Change(NamedTuple):
    key: str
    old: str
    new: str
    old_key: str  # the same quantity may have been in another unit


@dataclass(frozen=True)
class Match:
    sample_id: int
    sample_number: str
    client_id: int
    series: int
    is_same: bool = True  # or only like it, and new
    changes: tuple[Change, ...] = ()


@dataclass(eq=False)
class Said:
    """A row of the table in hand, or of an earlier one."""

    number: int
    names: tuple[str, ...]  # folded; a number that is formatted as a name also has its bare digits
    client_id: int
    values: Values
    # Of an earlier row.
    sample_id: int = 0
    sample_number: str = ""
    series: int = 0
    as_shown: bool = True

    @cached_property
    def dates(self) -> dict[str, str]:
        return {key: self.values[key] for key in _DATES if key in self.values}

    @cached_property
    def readings(self) -> dict[str, tuple[str, str]]:
        """Key and plain text, by what they measure."""
        return {_slot(key): (key, _plain(text)) for key, text in self.values.items() if key not in _IDENTITY}

    @property
    def signature(self) -> tuple[object, ...]:
        return *self.dates.items(), frozenset(self.readings.values())


def as_text(value: object) -> str:
    if isinstance(value, datetime):
        return f"{timezone.localtime(value):%Y-%m-%d %H:%M}".removesuffix(" 00:00")
    return f"{value:%H:%M}" if isinstance(value, time) else str(value)


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    return key_of(name)[:200]


def last_row_id() -> int:
    return ImportedRow.objects.order_by("-pk").values_list("pk", flat=True).first() or 0


def recognise(rows: Sequence[Said]) -> dict[int, Match]:
    """By the rows' numbers. Each earlier sample answers for one row at most."""
    earlier = list(_earlier(rows))
    if not earlier:
        return {}
    pairs = _pair_identical(rows, earlier)
    pairs |= _pair_alike([row for row in rows if row not in pairs], earlier, {old.sample_id for old in pairs.values()})
    differences = {row: _changes(row, old) for row, old in pairs.items()}
    continued = _continued(pairs, differences)
    same = {row for row, old in pairs.items() if _is_same(row, old, differences[row], continued.get(old.series))}
    now = _as_they_stand(pairs[row].sample_id for row in same if differences[row])
    matches = {}
    for row, old in pairs.items():
        # What has been put right on the sample too is no news.
        stands = now.get(old.sample_id, {})
        changes = tuple(c for c in differences[row] if _plain(stands.get(c.key, "")) != _plain(c.new))
        if row in same or _on_the_same_day(row, old) or continued.get(old.series):
            matches[row.number] = Match(
                old.sample_id, old.sample_number, old.client_id, old.series, row in same, changes if row in same else ()
            )
    return matches


def _earlier(rows: Sequence[Said]) -> Iterator[Said]:
    """The latest first."""
    names = sorted({name for row in rows if row.client_id != NO_CLIENT for name in row.names})
    clients = {row.client_id for row in rows}
    stored = ImportedRow.objects.all()
    if ANY_CLIENT not in clients:
        stored = stored.filter(sample__request__client__in=clients)
    columns = ("sample", "sample__number", "series", "as_shown", "number", "sample__request__client")
    found: dict[int, tuple[Any, ...]] = {}
    for start in range(0, len(names), _NAMES_A_QUERY):
        some = names[start : start + _NAMES_A_QUERY]
        named = stored.filter(Q(name_key__in=some) | Q(corrected_key__in=some))
        found |= {
            row[0]: row
            for row in named.values_list(*columns, "name_key", "values", "corrected_key", "corrected_values")
        }
    for _pk, (*about, number, client_id, name, values, other, corrected) in sorted(found.items(), reverse=True):
        yield Said(number, (name,), client_id, values, *about)
        if corrected:
            yield Said(number, (other,), client_id, corrected, *about)


def _pair_identical(rows: Sequence[Said], earlier: list[Said]) -> dict[Said, Said]:
    identical = defaultdict(list)
    for old in earlier:
        identical[old.names[0], old.signature].append(old)
    pairs, taken = {}, set()
    for row in rows:
        olds = identical.get((row.names[0], row.signature), [])
        for place, old in enumerate(olds):
            if old.sample_id not in taken and _may_be(row, old) and not _other_product(row, old):
                pairs[row] = olds.pop(place)
                taken.add(old.sample_id)
                break
    return pairs


def _pair_alike(rows: list[Said], earlier: list[Said], taken: set[int]) -> dict[Said, Said]:
    """The closest pairs first, so that a new "Tank 3" does not take the place of the old one that was edited."""
    by_name: dict[tuple[str, str], list[Said]] = defaultdict(list)
    for old in earlier:
        if old.sample_id not in taken:
            for day in {"", *(text[:10] for text in old.dates.values())} | (set() if old.dates else {"none"}):
                by_name[old.names[0], day].append(old)
    ranked = []
    for row in rows:
        days = [*(text[:10] for text in row.dates.values()), "none"] if row.dates else [""]
        olds = (old for name in row.names for day in days for old in by_name.get((name, day), [])[:_MOST_COMPARED])
        for old in dict.fromkeys(olds):
            if _may_be(row, old):
                changes = _changes(row, old)
                ranked.append(((_conflicts(changes), len(changes), row.number != old.number), row, old))
    pairs: dict[Said, Said] = {}
    for _rank, row, old in sorted(ranked, key=lambda entry: entry[0]):
        if row not in pairs and old.sample_id not in taken:
            pairs[row] = old
            taken.add(old.sample_id)
    return pairs


def _may_be(row: Said, old: Said) -> bool:
    if row.client_id not in (ANY_CLIENT, old.client_id):
        return False
    # The date of a test may be put right, or be that of a retest, if another date says which sample it is.
    shared = [key for key in row.dates if key in old.dates]
    return all(
        _agree(row.dates[key], old.dates[key])
        for key in (shared[:-1] if shared[1:] and shared[-1] == "tested_on" else shared)
    )


def _agree(one: str, other: str) -> bool:
    """Two dates, of which one may lack its time."""
    return one.startswith(other) or other.startswith(one)


def _on_the_same_day(row: Said, old: Said) -> bool:
    return any(key in old.dates for key in row.dates)


def _other_product(row: Said, old: Said) -> bool:
    return row.values.get("product", old.values["product"]) != old.values["product"]


def _changes(row: Said, old: Said) -> list[Change]:
    changes = []
    if _other_product(row, old):
        changes.append(Change("product", old.values["product"], row.values["product"], "product"))
    changes += [
        Change(key, old.dates.get(key, ""), text, key)
        for key, text in row.dates.items()
        if key not in old.dates or not _agree(text, old.dates[key])
    ]
    for slot in old.readings | row.readings:
        if is_result(slot) and slot not in old.readings:  # that import did not read such a column
            continue
        if is_own(slot) and not (slot in old.readings and slot in row.readings):
            continue
        (old_key, was), (key, plain) = old.readings.get(slot, ("", "")), row.readings.get(slot, ("", ""))
        if (old_key, was) != (key, plain):
            before, after = old.values.get(old_key, ""), row.values.get(key, "")
            if old.as_shown or old_key != key or not _rounds_to(before, after):
                changes.append(Change(key or old_key, before, after, old_key or key))
    return changes


def _conflicts(changes: Sequence[Change]) -> int:
    """A blank that has been filled in contradicts nothing."""
    return sum(bool(change.old and change.new) for change in changes)


def _continued(pairs: Mapping[Said, Said], differences: Mapping[Said, list[Change]]) -> dict[int, bool]:
    met = Counter(old.series for old in pairs.values())
    agreeing = [(row, old) for row, old in pairs.items() if not _conflicts(differences[row])]
    agree = Counter(old.series for _row, old in agreeing)
    telling = {old.series for row, old in agreeing if _on_the_same_day(row, old) or _compared(row, old) > 1}
    # Bare names agree too easily: then it takes most of the earlier table.
    bare = ImportedRow.objects.filter(series__in=set(agree) - telling).values_list("series").annotate(Count("pk"))
    telling |= {series for series, size in bare if 2 * agree[series] > size}
    return {series: series in telling and agree[series] >= _AGREEING * count for series, count in met.items()}


def _compared(row: Said, old: Said) -> int:
    return sum(
        slot in old.readings and slot not in DETAILS and not is_own(slot) and bool(plain)
        for slot, (_key, plain) in row.readings.items()
    )


def _is_same(row: Said, old: Said, changes: list[Change], is_continued: bool | None) -> bool:
    conflicts, dated = _conflicts(changes), _on_the_same_day(row, old) and any(row.names)
    if not is_continued:
        return dated and conflicts <= 1 and 2 * conflicts < max(_compared(row, old), 1) and not _other_product(row, old)
    return dated or row.number == old.number or conflicts <= 1


def _as_they_stand(sample_ids: Iterable[int]) -> dict[int, Values]:
    samples = Sample.objects.select_related("request").prefetch_related("properties").in_bulk(list(sample_ids))
    return {
        pk: {name: as_text(getattr(sample, name) or "") for name in (*DETAILS, "received_at")}
        | {"product": str(sample.product_id)}
        | {PREFIX + key: stored for key, stored in of_item(sample).items()}
        | properties.as_inputs(sample.stated().values())
        for pk, sample in samples.items()
    }


@lru_cache(maxsize=256)
def _slot(key: str) -> str:
    """Sulfur is sulfur in whichever unit."""
    if is_own(key):
        return key
    which, _dot, own = key.rpartition(".")
    kind = properties.kind_of(own)
    return f"{which}.{kind.name}" if kind and own in kind.input_fields() else key


def _plain(text: str) -> str:
    """Without what saving a table in another format may change."""
    if text.lstrip("<>-").replace(".", "", 1).isdecimal():
        return text.rstrip("0").rstrip(".") if "." in text else text
    return name_key(text) if text else ""


def _rounds_to(old: str, new: str) -> bool:
    try:
        return Decimal(old).quantize(Decimal(new), ROUND_HALF_UP) == Decimal(new)
    except InvalidOperation:
        return False
