"""Sheets as labs keep them. The gross heats are those of the same values in a clean table, worked out apart."""

import io
import json
from contextlib import suppress
from pathlib import Path

import pytest
from django.core.management import call_command

from fuels.sheets import guess, heat_estimate_inputs, read_rows, read_sheet
from lab.calculators import CALCULATORS
from lab.reading.tables import Options, Question

FILES = Path(__file__).parent / "files"
PLAIN, CLEAN = ["45.59", "45.69", "45.42"], ["45.78", "45.73", "45.82"]
HEADER = "Sample,Density (kg/m3),Sulfur (%),Water (%),Ash (%)\n"
PLAIN_ROWS = "T-1,845.3,0.05,0.05,0.01\nT-2,838.1,0.12,0.02,0.005\n"
CLEAN_ROWS = "T-1,835.3,4.2,0.01,0.002\nT-2,838.1,5.1,0.02,0.005\n"


def path(name):
    return next(FILES.glob(f"{name}-*"))


def inputs(source, **options):
    return heat_estimate_inputs(source.encode() if "\n" in source else path(source).read_bytes(), Options(**options))


def answers(source, **options):
    return [CALCULATORS["heat-estimate"].answer(entry) for entry in inputs(source, **options)]


def heats(source, **options):
    return [a["error"]["code"] if "error" in a else a["reported"]["gross_mj_kg"] for a in answers(source, **options)]


def said(source):
    return " ".join(finding["message"] for finding in answers(source)[0]["findings"])


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        *((name, CLEAN) for name in ("a1", "a2", "a4", "e3", "f8")),
        *((name, PLAIN) for name in ("b1", "b6", "c2", "c4", "c5", "d1", "d3", "d4", "d6", "e1")),
        *((name, PLAIN) for name in ("f1", "f2", "f3", "f6", "f9", "f10")),
        ("c6", ["45.59", "45.42"]),
        ("c7", ["45.59", "45.69", "table.input.missing"]),
        ("c8", ["43.20", "table.input.uncalculated"]),
        ("e6", ["45.59", "45.68", "45.42"]),
    ],
)
def test_a_labs_workbook_gives_the_right_heats(name, expected):
    assert heats(name) == expected
    assert not [f for a in answers(name) for f in a.get("findings", []) if f["level"] == "deviation"]


@pytest.mark.parametrize(
    ("name", "row", "expected"),
    [
        ("b2", 0, {"density_kg_m3": "845.3", "density_temperature_c": "31.5"}),
        ("c1", 0, {"density_kg_m3": "845.4", "ash_pct": "0.007"}),
        ("c2", 2, {"density_kg_m3": "851.0", "sulfur_pct": "0.300"}),
        ("c3", 0, {"ash_pct": "<0.01"}),
        ("c4", 0, {"sample": "S-0007"}),
        ("e3", 0, {"sulfur_mg_kg": "4.2", "sulfur_method": "ASTM D5453"}),
        ("e5", 0, {"water_vol_pct": "0.05", "sulfur_pct": "0.05"}),
        ("f1", 1, {"sample": "T-102", "density_method": "ASTM D4052"}),
        ("f5", 0, {"density_api": "35.7"}),
        *(("f7", row, {"water_pct": value}) for row, value in ((10, "<0.01"), (13, "0.05"), (15, "0"))),
        *(("f7", row, {"water_pct": "<0.05"}) for row in (16, 17)),
    ],
)
def test_cells_are_read_as_they_are_meant(name, row, expected):
    assert inputs(name)[row].items() >= expected.items()


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("b1", "not used: C (Density (kg/m3))"),
        ("b2", "at 31.5 °C"),
        ("c5", "hidden in the workbook and were left out: D"),
        ("c6", "hidden in the workbook and were left out: 3"),
        ("d4", "passed over: 5, 7"),
        ("d6", "passed over: 2, 5"),
        ("e6", "Water was determined once"),
    ],
)
def test_what_was_converted_or_left_out_is_said(name, words):
    assert words in said(name)


def test_a_jalali_date_of_six_digits_is_not_taken_for_a_day_in_2039():
    table = read_sheet("Sample,تاریخ نمونه‌برداری,Density\nA,50812,845\nB,50826,845\n")
    assert str(read_rows(table, guess(table)[0])[0].values["sampled_on"]) == "2026-11-03"


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "Limit,820-845,max 0.5,0.05,0.01\n" + PLAIN_ROWS,
        HEADER + ",820 - 860,≤ 0.5,max 0.05,0.01\n" + PLAIN_ROWS,
        HEADER + "Max,860,0.5,0.05,0.01\n" + PLAIN_ROWS,
        HEADER + PLAIN_ROWS + "T-3\nT-4\n",
        HEADER + PLAIN_ROWS + "Media,841.7,0.085,0.035,0.0075\nDesv. est.,5.1,0.05,0.02,0.003\n",
        HEADER + PLAIN_ROWS + ",841.7,0.085,0.035,0.0075\n",
        HEADER + PLAIN_ROWS + "Analyst,J,Date,2026-01-02,\nApproved by:,,,,\n",
        "Client,Port\nProduct,Diesel\nDate,2026-01-02\n" + HEADER + PLAIN_ROWS,
        "ردیف,نام نمونه,دانسیته,گوگرد (درصد),آب,خاکستر\n1,T-1,845.3,0.05,0.05,0.01\n2,T-2,838.1,0.12,0.02,0.005\n"
        "3,,,,,\n,میانگین ماه,841.7,0.085,0.035,0.008\n,تهیه کننده,,تایید کننده,1405/08/01,\n",
        ",Results,,,,Specification\n" + HEADER.replace("\n", ",Sulfur (%)\n") + PLAIN_ROWS.replace("\n", ",0.5\n"),
    ],
)
def test_what_stands_round_the_samples_is_no_sample(text):
    assert heats(text) == PLAIN[:2]


@pytest.mark.parametrize("name", ["Total", "CV-2", "Max tank", "Average sample"])
def test_a_sample_named_like_a_statistic_is_kept(name):
    assert inputs(f"{HEADER}{PLAIN_ROWS}{name},830.0,0.1,0.1,0.02\n")[2]["sample"] == name


@pytest.mark.parametrize(
    "text",
    [
        "Sample,Density,Sulfur*,Water,Ash\n" + CLEAN_ROWS + "\n* mg/kg\n",
        "Sample,Density,Sulfur,Water,Ash\n" + CLEAN_ROWS + "\nNote: sulfur in mg/kg; water and ash in %\n",
        "Resultados (azufre en ppm)\n\nMuestra,Densidad,Azufre,Agua,Cenizas\n" + CLEAN_ROWS,
        "Sample,Density,Sulfur,Water,Ash\nUnits,kg/m3,ppm,%,%\nSpec,820-845,10 max,0.02 max,0.01 max\n" + CLEAN_ROWS,
        HEADER + "T-1,835.3,0.00042,0.01,0.002\n\nSample,Sulfur (mg/kg),Density (kg/m3),Water (%),Ash (%)\n"
        "T-2,5.1,838.1,0.02,0.005\n",
        "Sample,Density,Sulfur,Unit,Water,Ash\nT-1,835.3,0.00042,%,0.01,0.002\nT-2,838.1,5.1,mg/kg,0.02,0.005\n",
        "ردیف,شرح آزمون,واحد,حد مجاز,T-1,T-2,میانگین\n1,دانسیته در ۱۵ درجه,kg/m3,820-860,835.3,838.1,836.7\n"
        "2,گوگرد,ppm,50,4.2,5.1,4.65\n3,آب,درصد وزنی,0.05,0.01,0.02,0.015\n4,خاکستر,%,0.01,0.002,0.005,0.0035\n",
        "Muestra;Ensayo;Unidad;Resultado;Límite\nT-1;Densidad;kg/m³;835,3;845\n;Azufre;mg/kg;4,2;10\n;Agua;%;0,01;\n"
        ";Cenizas;%;0,002;\nT-2;Cenizas;%;0,005;\n;Agua;mg/kg;200;\n;Azufre;ppm;5,1;\n;Densidad;g/cm³;0,8381;\n",
    ],
    ids=["footnote", "note", "title", "labelled rows", "second table", "unit column", "in columns", "long"],
)
def test_a_unit_counts_wherever_it_stands(text):
    assert heats(text) == CLEAN[:2]


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("Densidad 20 (g/ml)", "0.8418"),
        ("SG 60/60 °F", "0.8458"),
        ("Densidad relativa 15/4 °C", "0.8453"),
        ("Obs. density,Temp (°F)", "841.8,68"),
        ("Density,API gravity", "845.3,35.8"),
    ],
)
def test_a_density_is_converted_however_it_was_measured(header, values):
    assert heats(f"Sample,{header},Sulfur (%),Water (%),Ash (%)\nT-1,{values},0.05,0.05,0.01\n") == PLAIN[:1]


def test_a_density_that_its_gravity_contradicts_is_a_fault():
    text = "Sample,Density,API gravity,Sulfur (%),Water (%),Ash (%)\nT-1,834.3,35.8,0.05,0.05,0.01\n"
    assert heats(text) == ["table.input.disagrees"]


def test_a_second_run_on_a_row_of_its_own_is_a_second_determination():
    (entry,) = inputs(HEADER.replace("Sample", "Sample,Run") + "T-1,1,845.3,0.05,0.05,0.01\nT-1,2,845.5,0.06,,\n")
    assert entry["duplicate"] == {
        "density_kg_m3": "845.5",
        "sulfur_pct": "0.06",
        "water_pct": "0.05",
        "ash_pct": "0.01",
    }


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Sample,Density,Sulfur,Water,Ash\n" + CLEAN_ROWS, "sheet.which_unit"),
        ("Sample,Density,Sulfur (% x 10-3),Water,Ash\n" + CLEAN_ROWS, "sheet.other_unit"),
        ("Sample,Density,Sulfur (mg/kg),Water,Ash\nT-1,845.3,0.05,0.05,0.01\n", "match.not_borne_out"),
        ("Tank temp (°C),Density,Sulfur,Water,Ash\n30,845.3,0.05,0.05,0.01\n", "sheet.whose_temperature"),
    ],
)
def test_what_the_file_leaves_open_is_asked(text, code):
    with pytest.raises(Question) as asked:
        inputs(text)
    assert asked.value.code == code


def calculated(*arguments):
    output = io.StringIO()
    with suppress(SystemExit):
        call_command("calculate", "heat-estimate", *arguments, stdout=output)
    return json.loads(output.getvalue())


def test_the_command_names_the_option_that_answers_it(tmp_path):
    assert "--density-temperature 15" in calculated(str(path("b4")))["error"]["message"]
    answered = calculated(str(path("b4")), "--density-temperature", "15")
    assert [each["reported"]["gross_mj_kg"] for each in answered] == PLAIN

    assert "--detection-limit E=" in calculated(str(path("f7")))[3]["error"]["message"]
    assert "<0.02" in str(calculated(str(path("f7")), "--detection-limit", "E=0,02")[3]["findings"])

    (bare := tmp_path / "bare.csv").write_text("Sample,Density,Sulfur,Water,Ash\n" + CLEAN_ROWS)
    assert "--column C=sulfur:mg_kg" in calculated(str(bare))["error"]["message"]
    assert [each["reported"]["gross_mj_kg"] for each in calculated(str(bare), "--column", "C=sulfur:mg_kg")] == CLEAN[
        :2
    ]
