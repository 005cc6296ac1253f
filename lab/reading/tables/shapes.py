"""Tables that are not laid out in rows: names down the side, or one result in each row. Both are turned into rows."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise, zip_longest

from lab.reading.tables import words
from lab.reading.tables.cells import Row, Stored, kind_of
from lab.reading.tables.heads import Merged, Part, Recogniser, label_kind
from lab.reading.tables.layout import Layout, known_in, lay_out
from lab.reading.tables.limits import MAX_COLUMNS, check_shape
from lab.reading.tables.options import Options
from lab.reading.tables.values import AT_TEMPERATURE, cell, is_value, split_aside, split_unit
from lab.reading.text import fold

_HEAD_ROWS, _SIDE_COLUMNS = 100, 4
_BAD = ("0", "false", "bad", "invalid", "mala", "malo")


def in_rows(rows: list[Row], options: Options, recognise: Recogniser | None, merged: Merged) -> Layout:
    if recognise and not options.header_row:
        if layout := _from_long(rows, recognise, merged):
            return layout
        if _has_names_down_the_side(rows[:_HEAD_ROWS], recognise):
            return _from_columns(rows, options, recognise, merged)
    return lay_out(rows, options.header_row, recognise, merged=merged, kept=options.kept_rows)


def _has_names_down_the_side(rows: list[Row], recognise: Recogniser) -> bool:
    valued = [row for row in rows if any(map(is_value, row.cells))]
    sides = (Row(0, [cell(row, index) for row in valued]) for index in range(_SIDE_COLUMNS))
    down = max(known_in(side, recognise) for side in sides)
    # Settings above a log are names down the side too, but few of its rows.
    return (
        down >= 2
        and 5 * down >= len(valued)
        and down > max(known_in(row, recognise) for row in rows)
        and not any(
            known_in(row, recognise) > 2 and sum(map(is_value, below.cells)) > 2 and not known_in(below, recognise)
            for row, below in pairwise(rows)
        )
    )


def _from_columns(rows: list[Row], options: Options, recognise: Recogniser, merged: Merged) -> Layout:
    lines = [row for row in rows if row.filled > 1 and not any(text.endswith(":") for text in row.cells[1:])]
    check_shape(max(len(row.cells) for row in rows), len(lines))
    places = {row.number: index for index, row in enumerate(lines)}
    across = zip_longest(
        *([text.removesuffix(":") if text.endswith(":") else text for text in row.cells] for row in lines), fillvalue=""
    )
    turned = [Row(number, list(cells)) for number, cells in enumerate(across, 1) if any(cells)]
    spans = [
        (left + 1, places[top], right + 1, places[bottom])
        for top, left, bottom, right in merged
        if top in places and bottom in places
    ]
    layout = lay_out(turned, "", recognise, merged=spans, kept=options.kept_rows)
    return replace(
        layout,
        titles=[row for row in rows if row.number not in places],
        shape="columns",
        origin=lambda number, index: (lines[index].number, number - 1),
    )


def _from_long(rows: list[Row], recognise: Recogniser, merged: Merged) -> Layout | None:
    for row in rows[:_HEAD_ROWS]:
        labels = [fold(text) if len(text) < 40 and not is_value(text) else "" for text in row.cells]
        results = [i for i, label in enumerate(labels) if words.VALUE_LABEL.fullmatch(label)]
        if results and known_in(row, recognise) <= row.filled - 2 + sum(bool(recognise(row.cells[i])) for i in results):
            flat = lay_out(rows, str(row.number), recognise, merged=merged)
            # The column of tags is the one that holds most names; its own label only breaks a tie.
            known = {
                i: (
                    known_in(Row(0, [cell(r, i) for r in flat.data[:300]]), recognise),
                    bool(words.TAG_LABEL.fullmatch(label)),
                )
                for i, label in enumerate(labels)
                if label and i not in results
            }
            tag = max(known, key=known.__getitem__, default=None)
            if tag is not None and known[tag][0] >= 2 - known[tag][1]:
                return _Long(flat, row.cells, tag, results, recognise, rows).layout()
    return None


def _particulars(row: Row, recognise: Recogniser) -> Iterator[tuple[object, str, str, int]]:
    """Such as "Sample: T-101", in one cell or two: what each is of, its label, its value and that one's index."""
    filled = [(index, text) for index, text in enumerate(row.cells) if text]
    while filled:
        index, text = filled.pop(0)
        label, _colon, value = (part.strip() for part in text.partition(":"))
        subject = None if is_value(text) or words.VAGUE_LABEL.fullmatch(fold(label)) else recognise(label)
        if getattr(subject, "kind", "") != "text":
            continue
        if not value and filled and not filled[0][1].endswith(":") and not re.match(r"\D+: ", filled[0][1]):
            index, value = filled.pop(0)
        if value:
            yield subject, label, value, index


class _Long:
    """One row for each sample or moment, and one column for each test or tag."""

    def __init__(
        self, flat: Layout, names: list[str], tag: int, results: list[int], recognise: Recogniser, rows: list[Row]
    ) -> None:
        self.flat, self.names, self.tag, self.results = flat, names, tag, results
        others = [i for i, name in enumerate(names) if name and i != tag and i not in results]
        kinds = {i: label_kind(names[i]) for i in others}
        self.unit, self.method = (next((i for i in others if kinds[i] == kind), None) for kind in ("units", "methods"))
        self.quality = next((i for i in others if words.QUALITY_LABEL.fullmatch(fold(names[i]))), None)
        self.sign = next((i for i in others if {cell(row, i) for row in flat.data} - {"", "="} == {"<"}), None)
        # At which temperature a result was found is that result's own affair, not the sample's.
        self.conditions = [i for i in others if not kinds[i] and self._holds_temperatures(i)]
        others = [i for i in others if i not in self.conditions]
        known = {i: subject for i in others if not kinds[i] and (subject := recognise(names[i]))}
        times = [i for i in others if flat.data and kind_of(cell(flat.data[0], i)) in ("moment", "clock", "date")]
        self.keys = [i for i in known if getattr(known[i], "identifies", False)] or times
        self.borrowed: dict[tuple[int, int], tuple[int, int]] = {}
        added = self._add_particulars(rows, recognise, set(known.values()))
        tags = [cell(row, tag) for row in self.flat.data]
        if not self.keys and not added and len(set(tags)) < len(tags):
            self.keys = [i for i in others if not kinds[i] and i not in (self.sign, self.quality)][:1]
        self.keys += added
        # A bare "Date" that changes from one of a sample's tests to the next is the test's.
        firm = [i for i in self.keys if i not in times or not words.VAGUE_LABEL.fullmatch(fold(self.names[i]))]
        results_of = {(cell(row, tag), *(cell(row, i) for i in firm)) for row in self.flat.data}
        self.keys = firm if firm and len(results_of) == len(tags) else self.keys
        self.carried = sorted({*self.keys, *known})

    def _holds_temperatures(self, index: int) -> bool:
        texts = {cell(row, index) for row in self.flat.data[:300]} - {"", *words.NOTHING}
        if words.TEMPERATURE_LABEL.fullmatch(fold(self.names[index])):
            return all(map(is_value, texts))
        return bool(texts) and all(AT_TEMPERATURE.match(t) or split_unit(t)[1] in ("°c", "°f") for t in texts)

    def _add_particulars(self, rows: list[Row], recognise: Recogniser, has: set[object]) -> list[int]:
        """What stands above the results, as columns of their own. Each block of results may have its own."""
        assert self.flat.header
        data = {row.number: row for row in self.flat.data}
        heads = [row.cells for row in self.flat.head]
        width = max(len(row.cells) for row in (*self.flat.head, *self.flat.data))
        self.names = [*self.names, *[""] * (width - len(self.names))]
        places: dict[object, int] = {}
        current: dict[int, tuple[str, tuple[int, int]]] = {}
        found: list[Row] = []
        is_after_results = False
        for row in rows:
            is_result = row.number in data and (row.filled > 2 or not any(_particulars(row, recognise)))
            if is_result:
                cells = [*data[row.number].cells, *[""] * (len(self.names) - len(data[row.number].cells))]
                for index, (value, place) in current.items():
                    cells[index], self.borrowed[row.number, index] = value, place
                found.append(Row(row.number, cells))
                is_after_results = True
            elif row.cells not in heads:
                for subject, label, value, index in _particulars(row, recognise):
                    if subject not in has and (is_after_results or places.get(subject) not in current):
                        if subject not in places:
                            places[subject] = len(self.names)
                            self.names.append(label)
                        current[places[subject]] = value, (row.number, index)
        self.flat = replace(self.flat, data=found)
        return sorted({index for _number, index in self.borrowed})

    def layout(self) -> Layout:
        places: dict[tuple[str, int, int], int] = {}
        methods: dict[int, set[str]] = {}
        table: dict[tuple[str, ...], Row] = {}
        origins: dict[tuple[int, int], tuple[int, int]] = {}
        seen: Counter[tuple[tuple[str, ...], str]] = Counter()
        key = ("",) * len(self.keys)
        for row in self.flat.data:
            own = tuple(cell(row, i) for i in self.keys)
            # A sample's name often stands only beside its first result.
            if any(own) and not all(text in ("", before) for text, before in zip(own, key, strict=True)):
                key = own
            line = table.setdefault(key, Row(row.number, [""] * len(self.carried)))
            for place, index in enumerate(self.carried):
                if not line.cells[place]:
                    line.cells[place] = cell(row, index)
                    origins[line.number, place] = self.borrowed.get((row.number, index), (row.number, index))
            name = cell(row, self.tag)
            seen[key, name] += 1
            for index in self.results if name else ():
                place = places.setdefault((name, index, seen[key, name]), len(self.carried) + len(places))
                check_shape(len(table), min(place, MAX_COLUMNS) + 1)
                line.cells.extend([""] * (place + 1 - len(line.cells)))
                line.cells[place], origins[line.number, place] = self._value(row, index), (row.number, index)
                methods.setdefault(place, set()).add("" if self.method is None else cell(row, self.method))
        headings = [[self.names[index]] for index in self.carried] + [
            [
                name,
                self.names[index] if len(self.results) > 1 else str(count) if count > 1 else "",
                *(methods[place] if len(methods[place]) == 1 else ()),
            ]
            for (name, index, count), place in places.items()
        ]
        assert self.flat.header
        return replace(
            self.flat,
            header=Row(self.flat.header.number, [heading[0] for heading in headings]),
            data=list(table.values()),
            parts=[tuple(Part(text) for text in heading if text) for heading in headings],
            recognised=2,
            continued=frozenset(),
            shape="long",
            origin=lambda number, index: origins.get((number, index), (number, self.results[0])),
        )

    def _value(self, row: Row, index: int) -> str:
        text = cell(row, index)
        if self.quality is not None and fold(cell(row, self.quality)) in _BAD and self._has_good_rows():
            return ""
        sign = "<" if self.sign is not None and cell(row, self.sign) == "<" else ""
        unit = "" if self.unit is None else cell(row, self.unit)
        value, aside = split_aside(text)
        unit = "" if unit in words.NOTHING or split_unit(value)[1] else unit
        at = self._condition(row) if self.conditions and not aside and not AT_TEMPERATURE.search(unit) else ""
        if not is_value(text) or not (sign or unit or at):
            return text
        whole = " ".join(f"{sign}{value} {unit} {at or aside}".split())
        return Stored.rounded(whole, text.exact) if isinstance(text, Stored) else whole

    def _condition(self, row: Row) -> str:
        """None for a test whose name has a temperature of its own, such as "Density at 15 °C"."""
        for index in () if re.search(r"\d\d|corr|تصحیح|اصلاح", fold(cell(row, self.tag))) else self.conditions:
            if kind_of(text := cell(row, index)):
                return f"@ {text} °{'F' if re.search(r'f[^a-z]*$', fold(self.names[index])) else 'C'}"
            if text and text not in words.NOTHING:
                return text if AT_TEMPERATURE.match(text) else f"@ {text}"
        return ""

    def _has_good_rows(self) -> bool:
        """Some historians write 0 for a good reading."""
        assert self.quality is not None
        marks = [fold(cell(row, self.quality)) for row in self.flat.data[:100]]
        return 2 * marks.count("0") < len(marks)
