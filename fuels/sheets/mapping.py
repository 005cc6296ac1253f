"""Which column holds what: matched from the header, and open to the user's correction."""

import re
from collections import defaultdict
from dataclasses import replace

from fuels.sheets import densities, sampling
from fuels.sheets.targets import DUPLICATE, ESTIMATE_NEEDS, TARGETS
from fuels.sheets.vocabulary import MOST_PCT, SAMPLES
from lab.quantities import Unit
from lab.reading.matching import Answers, ColumnQuestion, Match, headings, match
from lab.reading.matching.asking import Asker
from lab.reading.matching.matches import agrees
from lab.reading.tables import Column, Table, words
from lab.reading.tables.values import cell, roughly
from lab.reading.text import fold
from standards.findings import Refusal

# A target's key for each column that is used, by the column's letter.
Mapping = dict[str, str]

# Distillates hold less sulfur than this, in %, so more in a light fuel may be mg/kg.
_DISTILLATE_PCT, _DISTILLATE_KG_M3 = 2, 900
_HUMIDITY, _HUMID_PCT = re.compile("humedad|رطوبت"), 15


def target_of(found: Match, unit: Unit | None = None) -> str:
    unit = unit or found.unit
    return f"{found.subject.key}_{unit.key}" if unit else found.subject.key


def guess(table: Table, answers: Answers | None = None) -> tuple[Mapping, dict[str, Refusal]]:
    """The mapping, and the `ColumnQuestion` for each column that was recognised and yet left out.

    The answers are by default those in the table's options.
    """
    given = answers or Answers.parse(table.columns[0].context.options.column)
    candidates = match(table, SAMPLES, given).candidates
    if bare := {k: v for k, v in densities.bare_temperatures(table, candidates).items() if k not in given.given}:
        candidates = [
            replace(each, is_answered=False, naming=replace(each.naming, other_words=()))
            if each.column.letter in bare
            else each
            for each in match(table, SAMPLES, Answers(bare).and_also(given.given)).candidates
        ]
    doubtful, settled = densities.sort_out(candidates, table)
    settled |= _second_best(candidates)
    settled |= _determinations(table, [each for each in candidates if each.column.letter not in settled])
    matching = match(table, SAMPLES, Answers(settled).and_also(given.given))
    asker = Asker(given)
    unsure = [each for each in matching.matches if _may_be_mg_kg(each, matching.matches)]
    unsure += [each for each in matching.matches if each not in unsure and _is_gainsaid(table, each, matching.matches)]
    questions = [
        *(asker.again(question) for question in matching.questions),
        *(asker.about(replace(each, doubt="match.which_unit")) for each in unsure),
        *(asker.about(each) for each in doubtful),
    ]
    mapping = {each.column.letter: target_of(each) for each in matching.matches if each not in unsure}
    if table.shape == "columns" and "sample" not in mapping.values():
        mapping |= {column.letter: "sample" for column in _sample_names(table, {*mapping, *given.given})}
    mapping = sampling.settled(table, mapping, given)
    return mapping, {question.columns[-1].letter: _as_released(question) for question in questions}


def check(table: Table, mapping: Mapping) -> None:
    """Refuse a mapping that names an unknown target, or one target twice."""
    taken: dict[str, Column] = {}
    for column in table.columns:
        if key := mapping.get(column.letter):
            if key not in TARGETS:
                raise Refusal(column.letter, "input.not_a_choice", text=key[:40], choices=", ".join(TARGETS))
            if key in taken:
                raise Refusal(column.letter, "sheet.column_twice", one=taken[key].label, other=column.label)
            taken[key] = column
    if not taken:
        raise Refusal("file", "sheet.no_header")


def matches(table: Table, mapping: Mapping) -> dict[str, Match]:
    """Each mapped column with all that its heading says, by target."""
    check(table, mapping)
    answers = Answers({column.letter: mapping.get(column.letter, "") for column in table.columns})
    return {mapping[each.column.letter]: each for each in match(table, SAMPLES, answers).candidates}


def _second_best(candidates: list[Match]) -> dict[str, str]:
    """Beside the lab's own water, "Water and sediment" and the supplier's figure are no rivals; nor is the room's."""
    filled = [each for each in candidates if each.column.outline and each.subject.key in ESTIMATE_NEEDS]
    moist = [each for each in filled if _HUMIDITY.search(fold(each.column.title))]
    lesser = [each for each in filled if "secondary" in each.qualifiers or each in moist]
    plain = {each.subject for each in filled if each not in lesser and not each.naming.other_words}
    return {
        each.column.letter: ""
        for each in lesser
        if not each.is_answered and (each.subject in plain or (each in moist and _is_humidity(each)))
    }


def _determinations(table: Table, candidates: list[Match]) -> dict[str, str]:
    """Answers that the file gives about runs and their mean."""
    by_subject: dict[str, list[Match]] = defaultdict(list)
    for each in candidates:
        if each.subject.kind == "number" and each.column.outline:
            by_subject[each.subject.key.removeprefix(DUPLICATE)].append(each)
    settled = {}
    for key, own in by_subject.items():
        means = [each for each in own if "mean" in each.qualifiers]
        runs = [each for each in own if each not in means]
        if len(runs) == 2 and runs[0].subject is runs[1].subject and _shares_a_name(table, *runs):
            if not runs[1].is_answered and SAMPLES.subject(DUPLICATE + key):
                settled[runs[1].column.letter] = DUPLICATE + key
        elif len(runs) < 2 or not means:
            continue
        # The method takes two determinations; of more, it can take only their mean.
        unused = runs if len(runs) > 2 else means
        settled |= {each.column.letter: "" for each in unused if not each.is_answered}
    return settled


def _is_humidity(found: Match) -> bool:
    return bool(found.unit and found.unit.key == "pct") and min(found.column.outline) >= _HUMID_PCT


def _shares_a_name(table: Table, one: Match, other: Match) -> bool:
    """One merged cell stands over both."""
    index = other.column.index
    return table.shape == "rows" and one.column.index == index - 1 and not any(cell(row, index) for row in table.head)


def _may_be_mg_kg(found: Match, others: list[Match]) -> bool:
    quantity = found.subject.key.removeprefix(DUPLICATE)
    if not found.is_assumed or quantity not in ("sulfur", "water") or not (values := found.column.outline):
        return False
    # Percentages are written with decimals; 3 and 5 are as likely the mg/kg of a clean diesel.
    if max(values) > (1 if all(value.is_integer() for value in values) else MOST_PCT):
        return True
    light = (
        0 < (roughly(density) or 0) * float(each.unit.factor or 0) < _DISTILLATE_KG_M3
        and (roughly(content) or 0) > _DISTILLATE_PCT
        for each in others
        if each.subject.key == "density" and each.unit
        for density, content in zip(each.column.texts, found.column.texts, strict=True)
    )
    return any(light)


def _is_gainsaid(table: Table, found: Match, others: list[Match]) -> bool:
    """A note such as "From here on, sulfur in mg/kg", under a heading that says %."""
    if found.is_answered or found.beside or found.subject.key not in ("sulfur", "water"):
        return False
    own = [each.unit for each in others if each.subject is found.subject]
    for row in table.skipped[:200]:
        said = headings.read(text := " ".join(row.cells))
        if len(said.units) == 1 and not said.has_number and SAMPLES.is_named(found.subject, text):
            unit = found.subject.unit_for(said.units[0])
            if unit and unit not in own and not agrees(said.units[0], found.unit) and not text.startswith(("*", "†")):
                return True
    return False


def _sample_names(table: Table, used: set[str]) -> list[Column]:
    """With samples in columns, their names stand beside a label such as "Property", or beside none."""
    free = [c for c in table.columns if c.letter not in used and all(c.texts)]
    labelled = [c for c in free if not c.name or words.TAG_LABEL.fullmatch(fold(c.name))]
    return (labelled or [c for c in free if c is table.columns[0] and c.kind == "text"])[:1]


def _as_released(question: ColumnQuestion) -> ColumnQuestion:
    """Programs know three of the matcher's questions by a sheet's own codes."""
    columns, values = question.columns, dict(question.values)
    if question.code == "match.which_column" and len(columns) == 2:
        code, values = "sheet.column_twice", {"one": columns[0].label, "other": columns[1].label}
    elif question.code == "match.which_unit" and question.subject.unit_for("mg/kg"):
        code = "sheet.which_unit"
    else:
        code = question.code.replace("match.other_unit", "sheet.other_unit")
    return ColumnQuestion(code, question.subject, columns, question.examples, **values)
