"""Which of a sheet's columns hold results of the catalogue."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field, replace

from fuels.kinds import KINDS
from fuels.sheets import densities
from fuels.sheets.mapping import Mapping
from fuels.sheets.results import vocabulary
from fuels.sheets.results.vocabulary import IN_FAHRENHEIT, Results
from fuels.sheets.vocabulary import SAMPLES
from lab.quantities import FAHRENHEIT
from lab.reading.matching import Answers, Match, headings, match
from lab.reading.tables import Column, Table, words
from lab.reading.text import fold
from standards.findings import Finding, Refusal, note


@dataclass
class Guess:
    """By column letter."""

    sure: dict[str, Match] = field(default_factory=dict)
    doubtful: dict[str, Match] = field(default_factory=dict)  # named like a result, and yet perhaps something else

    def mapping(self, letters: Collection[str], taken: Collection[str]) -> Mapping:
        """Of those columns. Two for one result leave both out, unless one of them is the other in °F."""
        rivals = defaultdict(list)
        for letter, found in self.sure.items():
            if letter in letters and not any(key.removesuffix(IN_FAHRENHEIT) == found.subject.key for key in taken):
                rivals[found.subject.key].append(found)
        best = ([each for each in own if each.unit != FAHRENHEIT] or own for own in rivals.values())
        return {own[0].column.letter: _key(own[0]) for own in best if len(own) == 1}


def is_spare(column: Column) -> bool:
    """Whether a result's name has the better claim to it: "Temperatura de inflamación" is not the density's."""
    namings = SAMPLES.namings(column.heading) if column.heading else ()
    return all(each.other_words or densities.TEMPERATURE in each.subject.key for each in namings)


def guess(table: Table) -> Guess:
    results, found = vocabulary.current(), Guess()
    named = defaultdict(list)
    for each in match(table, results.vocabulary, Answers()).candidates:
        named[each.column.letter].append(each)
    for column in (column for column in table.columns if any(column.texts)):
        own = named[column.letter] or _by_designation(table, column, results)
        fitting = [each for each in own if results.fits(each)]
        if len(fitting) > 1:
            tests = results.designated(fitting[0].methods)
            fitting = [each for each in fitting if results.targets[each.subject.key].method in tests]
        if len(fitting) == 1:
            found.sure[column.letter] = fitting[0]
        elif own:
            found.doubtful[column.letter] = own[0]
    return found


def properties_by_designation(table: Table, mapping: Mapping) -> Mapping:
    """A column such as "D4294 (% m/m)", for a property that has no other."""
    found = defaultdict(list)
    for column in (column for column in table.columns if column.letter not in mapping and column.outline):
        heading = headings.read(column.title)
        tests = vocabulary.current().designated(heading.methods) if heading.units and not heading.words else []
        for name in tests[0].property_names if len(tests) == 1 and heading.temperature in (None, 15) else ():
            subject = SAMPLES.subject(name)
            if subject and (unit := subject.unit_for(heading.units[0])):
                found[name].append((column.letter, KINDS[name].field(unit)))
    is_new = (own for name, own in found.items() if not any(key.startswith(name) for key in mapping.values()))
    return dict(own[0] for own in is_new if len(own) == 1)


def matches(table: Table, mapping: Mapping) -> dict[str, Match]:
    """Each column of `mapping`, which holds only results, with all that its heading says; by target."""
    if not mapping:
        return {}
    results, taken = vocabulary.current(), dict[str, Column]()
    answers = {column.letter: "" for column in table.columns}
    for column in (column for column in table.columns if column.letter in mapping):
        key = mapping[column.letter]
        if key not in results.targets:
            raise Refusal(column.letter, "input.not_a_choice", text=key[:40], choices=", ".join(results.targets))
        own = key.removesuffix(IN_FAHRENHEIT)
        if (other := taken.setdefault(own, column)) is not column:
            raise Refusal(column.letter, "sheet.column_twice", one=other.label, other=column.label)
        has_scale = own + IN_FAHRENHEIT in results.targets
        answers[column.letter] = own + ("" if not has_scale else ":c" if key == own else ":f")
    found = match(table, results.vocabulary, Answers(answers)).candidates
    return {mapping[each.column.letter]: _with_units_beside(table, each) for each in found}


def assumptions(table: Table, mapping: Mapping, used: Collection[str]) -> list[Finding]:
    """`mapping` holds the results, and `used` are the letters of all columns that are read."""
    results, found, notes = vocabulary.current(), guess(table), []
    for column in table.columns:
        sure = found.sure.get(column.letter)
        if key := mapping.get(column.letter):
            target = results.targets[key]
            if sure is None or sure.subject.key != key.removesuffix(IN_FAHRENHEIT):
                notes.append(note("sheet.taken_for", column=column.label, name=dict(target.result.names)))
            is_stated = sure and _key(sure) == key and results.states_unit(_with_units_beside(table, sure))
            if target.unit and not is_stated:
                notes.append(note("sheet.read_in", column=column.label, unit=target.unit))
        elif column.letter not in used and (like := sure or found.doubtful.get(column.letter)):
            code = "sheet.not_used" if sure else "sheet.not_that_result"
            names = dict(results.targets[like.subject.key].result.names)
            notes.append(note(code, columns=column.label) if sure else note(code, column=column.label, name=names))
    return notes


def _key(found: Match) -> str:
    return found.subject.key + IN_FAHRENHEIT * (found.unit == FAHRENHEIT)


def _by_designation(table: Table, column: Column, results: Results) -> list[Match]:
    """Of a heading such as "ASTM D93", which names a test of one result."""
    tests = [each for each in results.designated(headings.read(column.title).methods) if len(each.edition.entered) == 1]
    keys = [key for key, target in results.targets.items() if target.method in tests and not target.is_fahrenheit]
    others = {each.letter: "" for each in table.columns}
    told = (match(table, results.vocabulary, Answers(others | {column.letter: key})).candidates[0] for key in keys)
    return [each for each in told if "about" not in each.qualifiers]


def _with_units_beside(table: Table, found: Match) -> Match:
    """The matcher passes over a column of units that it does not know, such as SUS."""
    after = next((column for column in table.columns if column.index == found.column.index + 1), None)
    if any(found.beside) or after is None or words.UNIT_LABEL.sub("", name := fold(after.name)).strip() or not name:
        return found
    return replace(found, beside=[text if text not in words.NOTHING else "" for text in after.texts])
