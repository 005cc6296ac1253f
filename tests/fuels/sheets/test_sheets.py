from datetime import date

import pytest

from fuels.sheets import guess, heat_estimate_inputs, read_rows, read_sheet
from standards.findings import Refusal
from tests.lab.reading.tables.files import xlsx

DIESEL = {"sample": "T-1", "density_kg_m3": "845.3", "sulfur_pct": "0.05", "water_pct": "0.05", "ash_pct": "<0.01"}


def mapped(name, *values):
    rows = "".join(f"T\tdiesel\t{value}\n" for value in values or ["0.5"])
    mapping, doubts = guess(read_sheet(f"Sample\tProduct\t{name}\n{rows}"))
    return mapping.get("C") or ("C" in doubts and doubts["C"].code) or None


@pytest.mark.parametrize(
    ("name", "target"),
    [
        ("Densidad (g/cm³)", "density_g_cm3"),
        ("DENSIDAD A 15 ºC, KG/M3", "density_kg_m3"),
        ("Density @15°C [kg/L]", "density_g_cm3"),
        ("density_kg_m3", "density_kg_m3"),
        ("چگالی", "density_g_cm3"),
        ("دانسيته در ۱۵ درجه (کیلوگرم بر متر مکعب)", "density_kg_m3"),
        ("Sulfur, mg/kg", "sulfur_mg_kg"),
        ("Total sulphur ASTM D4294 (% m/m)", "sulfur_pct"),
        ("S (ppm)", "sulfur_mg_kg"),
        ("%S", "sulfur_pct"),
        ("درصد وزنی گوگرد", "sulfur_pct"),
        ("Agua y sedimentos (% v/v)", "water_vol_pct"),
        ("water_vol_pct", "water_vol_pct"),
        ("آب (درصد حجمی)", "water_vol_pct"),
        ("Contenido de cenizas", "ash_pct"),
        ("Azufre 2 (%)", "duplicate.sulfur_pct"),
        ("duplicate.density_kg_m3", "duplicate.density_kg_m3"),
        ("Fecha de muestreo (dd/mm/aaaa)", "sampled_on"),
        ("تاریخ نمونه برداری", "sampled_on"),
        ("Agua (% volumétrico)", "water_vol_pct"),
        ("Density at 15 °C, ASTM D4052-22 (kg/m³)", "density_kg_m3"),
        ("Densidad COVENIN 1143-90 (kg/m³)", "density_kg_m3"),
        ("Density at 100 °F (kg/m3)", "density_kg_m3"),
        *((name, None) for name in ("Azufre mercaptánico (%)", "گوگرد مرکاپتان (%)", "Sulphated ash (%)")),
        *((name, None) for name in ("Hydrogen sulphide (%)", "سولفید هیدروژن (درصد)")),
        ("Sulfur method", None),
        ("Sulfur max (%)", None),
        ("Viscosity (mm²/s)", None),
        ("Specific gravity 20/20 °C", "sheet.other_temperature"),
        ("Density (lb/gal)", "sheet.other_unit"),
        ("Water (mL)", "sheet.other_unit"),
        ("Ash (ppm)", "sheet.other_unit"),
    ],
)
def test_column_names_are_recognised_with_their_units(name, target):
    assert mapped(name) == target


def test_a_unit_that_is_not_stated_is_taken_only_where_the_values_show_it():
    assert mapped("Density", "845.3", "1020") == "density_kg_m3"
    assert mapped("Sulfur", "0.05", "3.2") == "sulfur_pct"
    assert mapped("Sulfur", "8.5", "4.1") == mapped("Sulfur", "3", "5") == "sheet.which_unit"


@pytest.mark.parametrize(
    "data",
    [
        b"sample,density_kg_m3,sulfur_pct,water_pct,ash_pct\nT-1,845.3,0.05,0.05,<0.01\n",
        "Análisis de marzo;;\n\nNº;Muestra ;Densidad;Azufre %;Agua %;Cenizas %\n1;T-1 ;845,3;0,05;0,05;< 0,01".encode(
            "cp1252"
        ),
        "نمونه\tچگالی\tگوگرد\tآب\tخاکستر\nT-1\t۸۴۵/۳\t۰/۰۵\t۰٫۰۵\t<۰/۰۱".encode("utf-16"),
        xlsx(
            [
                ["Sample", "Density", "S", "Water", "Ash"],
                [None, "kg/m³", "%", "%", "%"],
                ["T-1", 845.3, "0,05", 0.05, "<0.01"],
            ]
        ),
    ],
    ids=["clean", "spanish", "persian", "workbook"],
)
def test_an_untidy_sheet_gives_the_same_input_as_a_clean_one(data):
    assert heat_estimate_inputs(data) == [DIESEL]


def test_a_bad_row_is_refused_in_its_place():
    data = b"Density,Sulfur,Water,Ash\n845.3,0.1,0,0\n\nabc,0.1,0,0\n845.3,0.1,,0\n"
    good, unreadable, blank = heat_estimate_inputs(data)
    assert good["water_pct"] == "0"
    assert (unreadable.field, unreadable.values["row"], unreadable.values["column"]) == (
        "density_kg_m3",
        4,
        "A (Density)",
    )
    assert (blank.field, blank.code) == ("water_pct", "table.input.missing")


@pytest.mark.parametrize(
    ("header", "code"),
    [
        ("Density,Sulfur,Water,Colour", "sheet.no_column"),
        ("Observed density,Sulfur,Water,Ash", "sheet.which_temperature"),
        ("Density,Sulfur,Sulfur,Ash", "sheet.column_twice"),
        ("1,2,3,4", "sheet.no_header"),
    ],
)
def test_a_doubtful_column_refuses_the_whole_table(header, code):
    with pytest.raises(Refusal) as caught:
        heat_estimate_inputs(f"{header}\n845.3,0.1,0,0".encode())
    assert caught.value.code == code


def test_the_user_can_correct_the_mapping():
    table = read_sheet("Tanque;Día;Azufre\nT-1;1405/01/01;8\nT-2;-;9")
    first, second = read_rows(table, {"A": "sample", "B": "sampled_on", "C": "sulfur_mg_kg"})
    assert (first.values["sampled_on"], str(first.values["sulfur_mg_kg"])) == (date(2026, 3, 21), "8")
    assert (set(second.values), second.faults) == ({"sample", "sulfur_mg_kg"}, {})


def test_two_columns_that_each_only_may_be_the_sulfur_are_asked_about():
    _mapping, doubts = guess(read_sheet("Sample;Azufre por rayos X (%);Azufre libre (%)\nA;0,25;0,002\n"))
    assert [doubt.code for doubt in doubts.values()] == ["sheet.column_twice"]


def test_a_second_table_with_a_column_more_hides_no_row_above_it():
    header = "Sample,Density (kg/m3),Sulfur (%),Water (%),Ash (%)"
    table = read_sheet(f"{header}\nA,845,0,0,0\nB,846,0,0,0\n\n{header},Hydrogen (%)\nC,847,0,0,0,13\n")
    assert table.columns[0].texts[:2] == ["A", "B"]


def test_closing_statistics_are_no_samples():
    table = read_sheet("Sample,Density (kg/m3)\nA,845\nB,847\nAverage,846\nMin,845\nMax,847\n")
    assert (table.columns[0].texts, table.notes[0].values) == (["A", "B"], {"rows": "4, 5, 6"})
