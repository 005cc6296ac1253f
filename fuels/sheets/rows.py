"""The rows of a sample sheet, each with its values or its faults."""

import re
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

from django.utils import timezone

from fuels.kinds import KINDS
from fuels.properties import Observed
from fuels.sheets import asides, densities, sampling
from fuels.sheets.mapping import Mapping, matches, target_of
from fuels.sheets.targets import DUPLICATE, ESTIMATE_NEEDS, TARGETS, Target
from fuels.sheets.vocabulary import SAMPLES
from lab import aliases
from lab.reading.matching import Answers, Match, Vocabulary
from lab.reading.numbers import Measured, parse_number
from lab.reading.tables import Cells, Options, Table, read_table, words
from lab.reading.tables.values import is_value
from lab.reading.text import fold
from standards.findings import Finding, Refusal, note, term

_NOT_DETECTED = re.compile(
    r"n[./ ]?d\.?|nil|none|absent|traces?|bdl|not? detect\w+|below detection( limit)?"
    r"|< ?(lo[dq]|[lm]?dl|l[dc]|ldd|ldc)"
    r"|trazas?|ausente|nulo|exento|ناچیز|ندارد|فاقد|جزیی|(کمتر از|زیر) حد تشخیص|غیر ?قابل (تشخیص|اندازه ?گیری)"
)
# What settles whether 1,200 is a decimal, in each subject's first unit.
_PLAUSIBLE = {name: kind.plausible() for name, kind in KINDS.items()} | {densities.TEMPERATURE: (0, 100)}
_AGAIN = re.compile(r"(.+?)[ _(-]+(?:dup|duplicate|duplicado|repeat|repetición|réplica|تکرار)[.)]*", re.IGNORECASE)
_ZERO = ("zero", "cero", "صفر")


@dataclass
class SheetRow:
    number: int  # in the file
    values: dict[str, Measured | date | time | str] = field(default_factory=dict)  # by target, without the blanks
    faults: dict[str, Refusal] = field(default_factory=dict)
    # How the density was read, where not at 15 °C: under "", and for a second one under `DUPLICATE`.
    observed: dict[str, Observed] = field(default_factory=dict)
    notes: list[Finding] = field(default_factory=list)  # what was assumed about this row alone

    def estimate_input(self) -> dict[str, Any]:
        """The row as the JSON input of the heat estimate."""
        data: dict[str, Any] = {}
        for key, value in self.values.items():
            if serves_estimate(TARGETS[key]):
                into = data.setdefault("duplicate", {}) if TARGETS[key].duplicate else data
                into[key.removeprefix(DUPLICATE)] = str(value)
        for prefix, observed in self.observed.items():
            (data["duplicate"] if prefix else data).update(observed.as_inputs())
        return data

    def keys_of(self, quantity: str, prefix: str = "") -> list[str]:
        """Those of its values that are this property, in the first determination or the second."""
        return [k for k in self.values if TARGETS[k].quantity == quantity and TARGETS[k].duplicate == bool(prefix)]


def serves_estimate(target: Target) -> bool:
    return target.quantity in ESTIMATE_NEEDS or target.key in ("sample", "product_class")


def read_sheet(source: bytes | str, options: Options | None = None, also: Vocabulary | None = None) -> Table:
    """`also` has further names of columns, which help to find the layout."""
    return read_table(
        source, options, recognise=lambda text: SAMPLES.recognise(text) or (also and also.recognise(text))
    )


def read_rows(table: Table, mapping: Mapping) -> list[SheetRow]:
    """Raises a `Question` where a whole column is ambiguous. Two rows that are one sample's determinations give one."""
    found = matches(table, mapping)
    rows = [SheetRow(number) for number in table.row_numbers]
    in_cells = {}
    for key, each in found.items():
        if TARGETS[key].kind == "number":
            beside = asides.Asides(table, each)
            found[key], in_cells[key] = beside.bare, beside.temperatures
            for index, said in beside.notes.items():
                rows[index].notes.append(said)
        _read(key, found[key], rows)
    if sampling.DAY in found:
        _split_sampling(rows, found)
    _Densities(table, found, in_cells).place(rows)
    for quantity in ("sulfur", "water"):
        _drop_conversions(rows, quantity, found)
    rows = _with_determinations_joined(rows, table.continued)
    repeated = {TARGETS[key].quantity for key in found if TARGETS[key].duplicate}
    for row in rows if repeated else ():
        _complete_duplicate(row, [name for name in ESTIMATE_NEEDS if name not in repeated])
    return rows


def _read(key: str, found: Match, rows: list[SheetRow]) -> None:
    column, cells = found.column, _cells(TARGETS[key], found)
    for index, (row, value) in enumerate(zip(rows, cells.values, strict=True)):
        if value is not None:
            row.values[target_of(found, found.unit_at(index)) if found.beside else key] = value
    for index, fault in cells.faults.items():
        text, row = fold(column.texts[index]), rows[index]
        own = target_of(found, found.unit_at(index))
        can_be_none = fault.code != "table.misfit" and TARGETS[key].quantity in ("sulfur", "water", "ash")
        if can_be_none and text in _ZERO:
            row.values[own] = Measured(Decimal(0))
        elif can_be_none and _NOT_DETECTED.fullmatch(text):
            if limit := Answers.parse(column.context.options.detection_limit, "detection_limit").given.get(
                column.letter
            ):
                row.values[own] = Measured(parse_number(limit.lstrip("<"), field="detection_limit"), below_limit=True)
                row.notes.append(note("sheet.limit_given", text=column.texts[index], value=str(row.values[own])))
            else:
                refusal = Refusal("", "input.not_detected", text=column.texts[index][:40], letter=column.letter)
                row.faults[key] = column.fault(index, refusal)
        elif fault.code == "table.misfit" or text not in words.NOTHING:
            row.faults[key] = fault


def _cells(target: Target, found: Match) -> Cells[Any]:
    if target.kind == "number":
        return found.measured(_PLAUSIBLE.get(found.subject.key.removeprefix(DUPLICATE)))
    if target.kind == "moment" or target.key == sampling.DAY:
        return found.column.moments(timezone.get_current_timezone())
    if target.kind == "date":
        return found.column.dates()
    return sampling.times_in(found.column) if target.kind == "time" else found.column.words()


def _split_sampling(rows: list[SheetRow], found: dict[str, Match]) -> None:
    """Either column may hold both the day and the time; then they must agree."""
    clocks = found.get(sampling.TIME)
    days = clocks.column.dates().values if clocks and clocks.column.kind == "moment" else [None] * len(rows)
    for index, row in enumerate(rows):
        if isinstance(when := row.values.get(sampling.DAY), datetime):
            row.values[sampling.DAY], clock = sampling.split(when)
            is_other_time = clock is not None and row.values.setdefault(sampling.TIME, clock) != clock
            if is_other_time or days[index] not in (None, row.values[sampling.DAY]):
                refusal = Refusal("", "input.disagrees", other=found[sampling.DAY].column.label)
                row.faults[sampling.TIME] = found[sampling.TIME].column.fault(index, refusal)


class _Densities:
    """Gives each row one density for each determination, with the temperature at which it was read."""

    def __init__(self, table: Table, found: dict[str, Match], in_cells: dict[str, dict[int, Observed]]) -> None:
        own = [(key, each) for key, each in found.items() if TARGETS[key].quantity == "density"]
        self.found = dict(sorted(own, key=lambda pair: densities.SCALES.index(densities.scale_of(pair[1]))))
        self.bases = {key: densities.basis_of(each) for key, each in own}
        self.temperatures = {
            key: each for key, each in found.items() if densities.scale_of(each) == densities.TEMPERATURE
        }
        if self.temperatures and not any(basis.is_open for basis in self.bases.values()):
            # Only the user maps a temperature that no heading leaves room for.
            self.bases = {key: replace(basis, is_standard=False, at=None) for key, basis in self.bases.items()}
        self.in_cells = in_cells
        for key, basis in self.bases.items():
            if basis.is_open and not self.temperatures:
                in_cells[key] = asides.remarked_temperatures(table, found[key]) | in_cells[key]
                texts = found[key].column.texts
                has_bare = any(is_value(text) and index not in in_cells[key] for index, text in enumerate(texts))
                if has_bare and (at := self._for_all(table, found[key], basis)):
                    self.bases[key] = replace(
                        basis, at=replace(at, hydrometer=densities.hydrometer_of(found[key], basis))
                    )

    def _for_all(self, table: Table, found: Match, basis: densities.Basis) -> Observed | None:
        if found.column.context.options.density_temperature:
            return densities.answered_temperature(found)
        stated = asides.stated_temperature(table, of_the_room=basis.is_observed)
        if basis.is_observed:
            return stated or densities.answered_temperature(found)
        return densities.answered_temperature(found, stated) if stated and not 15 <= stated.temperature_c < 16 else None

    def place(self, rows: list[SheetRow]) -> None:
        for index, row in enumerate(rows):
            read_at = {key: row.values.pop(key) for key in list(row.values) if densities.TEMPERATURE in key}
            for prefix in ("", DUPLICATE):
                self._place(index, row, prefix, read_at)

    def _place(self, index: int, row: SheetRow, prefix: str, read_at: dict[str, Any]) -> None:
        first = None
        for key, found in self.found.items():
            own, basis = target_of(found, found.unit_at(index)), self.bases[key]
            if key.startswith(DUPLICATE) != bool(prefix) or not isinstance(
                value := row.values.pop(own, None), Measured
            ):
                continue
            at = basis.at
            if own_at := self.in_cells[key].get(index):
                is_standard = densities.is_standard(found, own_at)
                at = None if is_standard else replace(own_at, hydrometer=densities.hydrometer_of(found, basis))
            elif basis.is_open and self.temperatures and (at := self._read_at(found, basis, prefix, read_at)) is None:
                name, temperature = next(iter(self.temperatures.items()))
                if not any(each in row.faults for each in self.temperatures):
                    row.faults[name] = temperature.column.fault(index, Refusal("", "input.missing"))
            given = ("density_g_cm3" if basis.against_4c else own.removeprefix(prefix)), value, at
            if first is None:
                first = given, found
            elif densities.disagree(first[0], given):
                row.faults[key] = found.column.fault(index, Refusal("", "input.disagrees", other=first[1].column.label))
        if first:
            name, row.values[prefix + name], at = first[0]
            row.observed |= {prefix: at} if at else {}

    def _read_at(self, found: Match, basis: densities.Basis, prefix: str, read_at: dict[str, Any]) -> Observed | None:
        """One column of temperatures serves both determinations."""
        has_own = any(key.startswith(DUPLICATE) for key in self.temperatures)
        for name, unit in densities.DENSITY_TEMPERATURE.fields().items():
            if value := read_at.get((prefix if has_own else "") + name):
                return Observed(value.value, unit, densities.hydrometer_of(found, basis))
        return None


def _drop_conversions(rows: list[SheetRow], quantity: str, found: dict[str, Match]) -> None:
    """A content in mg/kg and again in % is one value, if the two agree to their last digits."""
    pct, mg_kg = KINDS[quantity].field(KINDS[quantity].units[0]), f"{quantity}_mg_kg"
    for row in rows if pct in found and mg_kg in found else ():
        one, other = row.values.get(pct), row.values.get(mg_kg)
        if isinstance(one, Measured) and isinstance(other, Measured) and one.below_limit == other.below_limit:
            steps = [Decimal(1).scaleb(int(value.as_tuple().exponent)) for value in (one.value, other.value.scaleb(-4))]
            if abs(one.value - other.value.scaleb(-4)) <= max(steps) / 2:
                del row.values[mg_kg if steps[0] < steps[1] else pct]


def _with_determinations_joined(rows: list[SheetRow], continued: frozenset[int]) -> list[SheetRow]:
    """A row repeats the one above if its sample's name is merged with that one's, or if its run is the second."""
    joined: list[SheetRow] = []
    # Saved as CSV, a name merged over two rows leaves every second one blank.
    named = ["sample" in row.values for row in rows]
    in_pairs = len(rows) > 2 and named == [True, False] * (len(rows) // 2)
    for row in rows:
        run, above = fold(str(row.values.pop("determination", ""))), joined[-1] if joined else None
        is_again = bool(re.search(r"(?<![0-9a-z])([2-9]|b|iii?)$|dup|دوم", run))
        name = row.values.get("sample")
        if above and name and (first := _AGAIN.fullmatch(str(name))) and first[1] == above.values.get("sample"):
            is_again, name = True, None
        if (
            above
            and (is_again or (in_pairs and not name) or (name and row.number in continued))
            and name in (None, above.values.get("sample"))
        ):
            _join(above, row)
        else:
            joined.append(row)
    return joined


def _join(first: SheetRow, second: SheetRow) -> None:
    if any(key.startswith(DUPLICATE) for key in (*first.values, *second.values)):
        first.faults["sample"] = Refusal("sample", "sheet.third_determination", row=second.number)
        return
    for key, value in second.values.items():
        if TARGETS[key].quantity in ESTIMATE_NEEDS and first.keys_of(TARGETS[key].quantity):
            first.values[DUPLICATE + key] = value
            if TARGETS[key].quantity == "density" and second.observed:
                first.observed[DUPLICATE] = second.observed[""]
        elif first.values.setdefault(key, value) is value and TARGETS[key].quantity == "density":
            first.observed |= second.observed
    first.faults = second.faults | first.faults
    first.notes += [note("sheet.second_determination", row=second.number), *second.notes]
    _complete_duplicate(first, [name for name in ESTIMATE_NEEDS if not first.keys_of(name, DUPLICATE)])


def _complete_duplicate(row: SheetRow, once: list[str]) -> None:
    """What was determined once serves both determinations."""
    if not any(key.startswith(DUPLICATE) for key in row.values):
        return
    for quantity in once:
        for key in row.keys_of(quantity) if not row.keys_of(quantity, DUPLICATE) else ():
            row.values[DUPLICATE + key] = row.values[key]
            row.notes.append(note("sheet.serves_both", name=term(f"sheet.{quantity}")))
            if quantity == "density" and row.observed:
                row.observed[DUPLICATE] = row.observed[""]


aliases.keep(__name__, "fuels.sheets.estimates", "heat_estimate_inputs")
