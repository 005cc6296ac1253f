"""Run files of Parr calorimeters (6100, 6200, 6300, 6725): one row of comma-separated values, with no header."""

import re
from dataclasses import dataclass, replace
from datetime import datetime, tzinfo
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from lab import wording
from lab.heat_units import JOULES_PER_CALORIE
from lab.reading.tables import Column, Options, Question, read_table
from standards.findings import Finding, Refusal, note

# By the Units column: MJ/kg, Btu/lb, cal/g and J/kg.
_MJ_KG_PER_UNIT = {0: Decimal(1), 1: Decimal("0.002326"), 2: JOULES_PER_CALORIE / 1000, 3: Decimal("1e-6")}
# The places of the columns that we use. Mode (2) is not among them: real files disagree with the manuals about it.
_ID, _TIMESTAMP, _UNITS, _BOMB, _EQUIVALENT, _SAMPLE, _SPIKE, _FUSE, _ACID = 0, 1, 5, 7, 8, 9, 10, 11, 13
_INITIAL, _RISE, _HEAT = 22, 23, 24
_LARGEST_BYTES = 100_000
_RUN_LINE = re.compile(
    r'(?:"(?:[^"]|"")*"|[^,]{0,80}?|[^,;\t]*)'  # the sample's ID
    r'([,;\t]) *"?[0-9/.-]{6,10} +[0-9]+:[0-9][0-9][^,;\t]*(?:\1(?:(?!\1).)*){23}'
)

wording.register(
    {
        "parr.not_a_run": _("This is not a Parr run file, which has one row that starts with a sample ID and a time."),
        "parr.several_runs": _("The file holds %(count)s runs. Import the calorimeter's own file for each run."),
        "parr.preliminary": _("The calorimeter marked this run as preliminary: check the fuse and acid values."),
        "parr.spike": _("The file lists a spike of %(mass)s g. If it is sealing tape, enter it as such."),
    }
)


@dataclass(frozen=True)
class ParrRun:
    sample_id: str
    fired_at: datetime
    bomb_id: str
    standardisation: bool | None  # None where the file's name does not tell
    sample_g: Decimal
    rise_c: Decimal
    final_c: Decimal
    energy_equivalent_j_c: Decimal | None
    gross_mj_kg: Decimal | None
    # As the operator keyed them in. Their units are settings of the instrument, and not in the file.
    fuse: Decimal | None
    acid: Decimal | None
    notes: list[Finding]

    @property
    def identity(self) -> str:
        """The same for a run's preliminary and final files, and for a copy saved from a spreadsheet."""
        return f"{self.fired_at:%Y-%m-%dT%H:%M} {self.sample_id}"


def is_run_file(content: bytes | str) -> bool:
    """Told from the text alone, as a trace's reader asks this of every file."""
    if len(content) > _LARGEST_BYTES:
        return False
    text = content if isinstance(content, str) else content.replace(b"\0", b"").decode("latin-1")
    lines = [line for line in text.splitlines() if _RUN_LINE.match(line)]
    # A logger of many channels has rows as long, but they all start alike, or with a number that counts up.
    names = {re.split("[,;\t]", line)[0] for line in lines}
    is_log = len(lines) > 5 and (len(names) == 1 or all(name.isdecimal() for name in names))
    return bool(lines) and not is_log


def read_parr(content: bytes, file_name: str, zone: tzinfo, run: str = "") -> ParrRun:
    """`run` chooses, from 1, where several runs have been copied into one file."""
    by_place, rows = _run_rows(content)
    if len(rows) > 1 and run not in map(str, range(1, len(rows) + 1)):
        labels = (" · ".join(by_place[place].texts[i][:40] for place in (_ID, _TIMESTAMP, _RISE)) for i in rows)
        raise Question("run", "parr.several_runs", {str(n): text for n, text in enumerate(labels, 1)}, count=len(rows))
    row = rows[int(run) - 1 if len(rows) > 1 else 0]
    shared = by_place[_ID].context

    def cell(place: int) -> Column:
        # Only the run's own row: a title or a header above it must not count as a fault.
        column = by_place.get(place)
        context = replace(shared, row_numbers=[shared.row_numbers[row]], misfits=frozenset())
        return Column(place, "", [column.texts[row] if column else ""], context)

    def optional(place: int) -> Decimal | None:
        return cell(place).numbers().optional()[0]

    def required(place: int) -> Decimal:
        return cell(place).numbers().required()[0]

    kinds = set(re.split(r"[. _]", file_name.lower())[1:])
    equivalent, heat, units, spike = map(optional, (_EQUIVALENT, _HEAT, _UNITS, _SPIKE))
    factor = None if units is None else _MJ_KG_PER_UNIT.get(int(units))
    notes = [note("parr.preliminary")] if "plim" in kinds else []
    return ParrRun(
        sample_id=cell(_ID).texts[0][:80],
        fired_at=cell(_TIMESTAMP).moments(zone).required()[0],
        bomb_id=cell(_BOMB).texts[0][:20],
        standardisation=True if "std" in kinds else False if "det" in kinds else None,
        sample_g=required(_SAMPLE),
        rise_c=required(_RISE),
        final_c=required(_INITIAL) + required(_RISE),
        energy_equivalent_j_c=equivalent * JOULES_PER_CALORIE if equivalent else None,
        gross_mj_kg=heat * factor if heat and factor else None,
        fuse=optional(_FUSE),
        acid=optional(_ACID),
        notes=notes + ([note("parr.spike", mass=f"{spike:f}")] if spike else []),
    )


def _run_rows(content: bytes) -> tuple[dict[int, Column], list[int]]:
    """The columns by their places, and the rows that are runs. Titles can mislead, so each delimiter is tried."""
    for delimiter in ("", "comma", "semicolon", "tab"):
        table = read_table(content, Options(header_row="0", date_order="month-first", delimiter=delimiter))
        by_place = {column.index: column for column in table.columns}
        if {_TIMESTAMP, _SAMPLE, _INITIAL, _RISE} <= by_place.keys() and _ID in by_place:
            timed = (i for i, text in enumerate(by_place[_TIMESTAMP].texts) if re.search(r"\d:\d\d", text))
            if rows := [i for i in timed if by_place[_SAMPLE].texts[i] or by_place[_RISE].texts[i]]:
                return by_place, rows
    raise Refusal("file", "parr.not_a_run")
