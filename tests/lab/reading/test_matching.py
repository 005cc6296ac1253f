from decimal import Decimal

import pytest

from lab.quantities import CELSIUS, FAHRENHEIT, Unit
from lab.reading import units
from lab.reading.matching import Answers, ColumnQuestion, Subject, Vocabulary, match
from lab.reading.tables import Options, read_table
from lab.services import layouts
from lab.wording import word
from standards.findings import Refusal

DEGREES = {"units": (CELSIUS, FAHRENHEIT), "refuses": frozenset({"set point"})}
PLANT = Vocabulary(
    "trial",
    [
        Subject("flue", "Flue", ("flue|stack|flue gas + temp|t|@temperature",), possible=(60, 900), **DEGREES),
        Subject("air", "Air", ("air + temp|t|@temperature",), unstated={"c": (-20, 45)}, **DEGREES),
        Subject("o2", "O2", ("o2",), units=(Unit("pct", "%"),), unstated={"pct": (0, 21)}, refuses=DEGREES["refuses"]),
        Subject("oil", "Oil", ("oil",), units=(Unit("kg_h", "kg/h"), Unit("t_h", "t/h", Decimal(1000)))),
    ],
    qualifiers={"set point": "set point|sp", "wet": "wet"},
    other_kinds_refuse=True,
)


def table_of(text, **options):
    return read_table(text, Options(**options), recognise=PLANT.recognise)


def taken(text, **options):
    matching = match(table_of(text, **options), PLANT).settled()
    return {each.subject.key: f"{each.column.letter} {each.unit.key}" for each in matching.matches}


def asked(text):
    with pytest.raises(ColumnQuestion) as caught:
        taken(text)
    assert word(caught.value)
    return caught.value


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        *((text, "kg/m3") for text in ("kg/m³", "KG M-3", "kg·m⁻³", "g/L", "kg_m3", "کیلوگرم بر متر مکعب")),
        *((text, "mg/kg") for text in ("mg kg-1", "µg/g", "ppm (wt)", "میلی‌گرم بر کیلوگرم")),
        *((text, "% v/v") for text in ("vol%", "% V", "% en volumen", "mL/100 mL", "(V/V)")),
        *((text, "% m/m") for text in ("wt.%", "%p/p", "% masa", "درصد وزنی", "g/100 g")),
        *((text, "°f") for text in ("deg F", "ºF", "F", "درجه فارنهایت")),
        *((text, "nm3/h") for text in ("Nm³/h", "m3(n)/hr", "m3n_h")),
        ("KSCFH", "kscf/h"),
        ("kg/cm²g", "kgf/cm2"),
        ("mm H2O", "mmh2o"),
        *((text, "") for text in ("T/C", "Diesel", "n/a", "S/N")),
    ],
)
def test_units_are_known_however_they_are_spelt(text, unit):
    assert units.unit_of(text) == unit


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Boiler load (%),Oil (t/h),Oil pressure (bar)\n70,1.2,8", {"oil": "B t_h"}),
        ("O2 setpoint (%),O2 (%),CO2 (%)\n3,6.1,9", {"o2": "B pct"}),
        (
            "Time,FLUE GAS,,AIR,\n,TEMP °C,O2 %,FLOW t/h,TEMP °F\n10:00,181,3.4,4.4,75",
            {"flue": "B c", "o2": "C pct", "air": "E f"},
        ),
        ("FlueTemp,Air_T\n357.8°F,24\n358°F,24.5", {"flue": "A f", "air": "B c"}),
        ("Flue temp,Unit,O2\n357.8,°F,3", {"flue": "A f", "o2": "C pct"}),
        ("Flue temp*,O2\n357.8,3\n358,3\n\n* In °F", {"flue": "A f", "o2": "B pct"}),
        ("Stack T (°C),Flue temp (°C)\n38,181\n38,182", {"flue": "B c"}),
        (
            "Tag;Time;Value;Unit\nFlue_T;10:00;357;°F\nO2;10:00;3,4;%\nFlue_T;10:10;358;°F",
            {"flue": "B f", "o2": "C pct"},
        ),
    ],
    ids=["whole words", "set point", "two rows", "cells", "unit column", "footnote", "borne out", "one tag a row"],
)
def test_what_the_file_settles_is_not_asked(text, expected):
    assert taken(text) == expected


def test_two_candidates_are_a_question_whose_choices_answer_it():
    text = "Flue temp 1 (°C),Flue temp 2 (°F),O2 wet\n241,268,3"
    question = asked(text)
    assert (question.code, [column.letter for column in question.columns]) == ("match.which_column", ["A", "B"])
    assert [taken(text, column=answer)["flue"] for answer in question.examples] == ["A c", "B f"]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Flue temp,O2\n181,3", "match.which_unit"),
        ("Oil (gal/h),O2\n181,3", "match.other_unit"),
        ("Flue temp (°C),O2\n38,3", "match.not_borne_out"),
        ("Flue temp (°C),O2\n357°F,3", "match.which_unit"),
    ],
)
def test_an_unknown_unit_or_a_contradiction_is_a_question(text, code):
    assert asked(text).code == code


def test_an_assumed_unit_is_said_and_a_cell_keeps_its_own():
    matching = match(table_of("Air temp,Flue temp (°C),O2 wet (%)\n24,181,3\n25,360 °F,3\n25,9 bar,3"), PLANT)
    assert [word(note) for note in matching.notes] == ["Column A (Air temp) states no unit, and was read in °C."]
    flue = matching.get("flue")
    assert (flue.numbers().values, flue.unit_at(0), flue.unit_at(1)) == ([181, 360, None], CELSIUS, FAHRENHEIT)
    assert (flue.numbers().faults[2].field, matching.get("o2").qualifiers) == ("B4", {"wet"})


@pytest.mark.parametrize("answer", ["A", "Z=flue", "A=flu", "A=flue:k"])
def test_an_answer_that_means_nothing_is_refused(answer):
    with pytest.raises(Refusal) as caught:
        taken("Flue temp,O2\n181,3", column=answer)
    assert (caught.value.field, isinstance(caught.value, ColumnQuestion)) == ("column", False)


def test_an_answer_is_remembered_for_the_same_headers_only(db):
    layouts.remember(PLANT, table_of("Flue temp,O2\n181,3"), Answers({"A": "flue:c"}))
    assert layouts.recall(PLANT, table_of("March\nFLUE TEMP;O2\n190;4\n191;4")).given == {"A": "flue:c"}
    assert layouts.recall(PLANT, table_of("O2,Flue temp\n3,181")).given == {}
    assert layouts.recall(PLANT, table_of("Flue temp,O2\n357°F,3")).given == {}
