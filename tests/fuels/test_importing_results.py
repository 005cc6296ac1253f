"""Sheets with columns of the catalogue's results."""

import pytest
from django.utils import translation

from fuels.imports import planning
from fuels.imports.choices import Choices
from fuels.models import Product, Sample
from fuels.sheets.results import vocabulary
from lab.models import Client, Lab
from lab.wording import word
from tests.fuels.pages import fields_of, send, text_of

HEAT = "Sample;Density (kg/m3);Sulfur (%);Water (%);Ash (%)", "T1;845.3;0.05;0.05;0.01"
FLASH, KV40 = "flash_point_c", "viscosity_40_mm2_s"


def planned(text, **choices):
    Lab.current()
    return planning.plan(
        planning.read(text.encode(), {}), Choices(product=Product.objects.get(name="Diesel").pk, **choices)
    )


def figures(row):
    return {figure.key: figure.value for figure in row.other_figures}


def beside_heats(heading, cell):
    plan = planned(f"{HEAT[0]};{heading}\n{HEAT[1]};{cell}")
    (row,) = plan.rows
    assert (row.faults, [figure.value for figure in row.figures]) == ([], ["45.59", "42.78"]), heading
    return figures(row), " ".join(map(word, [*plan.notes, *row.notes]))


def test_every_result_is_known_by_its_own_name_in_each_language(lab):
    targets = vocabulary.current().targets
    for language in ("en", "es", "fa"):
        for is_fahrenheit in (False, True):
            with translation.override(language):
                own = {key: each.label for key, each in targets.items() if each.is_fahrenheit == is_fahrenheit}
            text = f"{HEAT[0]};{';'.join(own.values())}\n{HEAT[1]}{';20' * len(own)}"
            mapping, doubts = planning.guessed_mapping(planning.read(text.encode(), {}))
            assert (doubts, {*own} - {*mapping.values()}) == ({}, set()), language


def test_columns_as_labs_write_them_are_read_without_a_word(lab):
    for heading, cell, field, value in (
        ("Flash point PMCC, °C", "61,3", FLASH, "61.5"),
        ("ASTM D93 (°C)", ">110", FLASH, ">110"),
        ("Temperatura de inflamación (ºC)", "mayor que 70", FLASH, ">70"),
        ("نقطه اشتعال (درجه سلسیوس)", "۶۲", FLASH, "62.0"),
        ("KV40 (cSt)", "2.846", KV40, "2.846"),
        ("Viscosity @ 104 °F, mm²/s", "2,846", KV40, "2.846"),
        ("D445 at 50°C cSt", "380", "viscosity_50_mm2_s", "380.0"),
        ("Viscosity at -20 °C", "4.1 cSt", "viscosity_minus_20_mm2_s", "4.100"),
        ("Cloud point (°C)", "<-30", "cloud_point_c", "<-30"),
        ("CFPP (°C)", "below -20", "cfpp_c", "<-20"),
        ("Copper corrosion, 3 h at 50 °C", "1B", "copper_strip", "1b"),
        ("Aspecto", "Claro y brillante", "appearance", "clear and bright"),
        ("Appearance", "C&B", "appearance", "clear and bright"),
        ("HFRR", "410 µm", "lubricity_um", "410"),
        ("TAN (mgKOH/g)", "0.08", "acid_number_mg_koh_g", "0.08"),
        ("V (ppm)", "<1", "vanadium_mg_kg", "<1"),
        ("T90 (°C)", "334", "distillation_90_c", "334.0"),
        ("Carbon residue (10% residue), % m/m", "0.05", "carbon_residue_10_pct", "0.05"),
        ("Water and sediment (% v/v)", "0.02", "water_sediment_vol_pct", "0.02"),
    ):
        assert beside_heats(heading, cell) == ({field: value}, ""), heading


def test_nothing_is_taken_silently_for_something_else_and_the_heats_stay(lab):
    for heading, cell, expected, said in (
        ("Flash point (°F)", "142", {FLASH: "61.0"}, "“142 °F” was read as 61.11 °C"),
        ("Flash point", "142 °F", {FLASH: "61.0"}, "142 °F"),
        ("Flash point (°C)", "142 °F", {}, "left out"),
        ("Flash point (F)", ">200", {FLASH: ">93"}, ">93 °C"),
        ("Flash point", "61", {FLASH: "61.0"}, "read in °C, which the file does not state"),
        ("Flash point, open cup (°C)", "200", {}, "left out"),
        ("Flash point (K)", "335", {}, "left out"),
        ("Flash point (°C)", "pending", {}, "its test stays open"),
        ("Flash point (°C)", "900", {}, "is not possible"),
        ("Flash point (°C)", "≥55", {}, "its test stays open"),
        ("Viscosity (cSt)", "2.8", {}, "left out"),
        ("Viscosity at 100 °C (cSt)", "2.8", {}, "left out"),
        ("Viscosity at 20 °C (cSt)", "2.8", {}, "left out"),
        ("Viscosity at -40 °C (cSt)", "8.8", {}, "left out"),
        ("Viscosity at 40 °F (cSt)", "2.8", {}, "left out"),
        ("Viscosity at 40 °C (SUS)", "36", {}, "left out"),
        ("Viscosity at 40 °C (cP)", "2.4", {}, "left out"),
        ("Dynamic viscosity at 40 °C", "2.4", {}, "left out"),
        ("Viscosity at 40 °C", "2.4 cP", {}, "its test stays open"),
        ("Viscosity at 40 °C;Unit", "36;SUS", {}, "its test stays open"),
        ("Aromatics (% m/m)", "20", {}, "left out"),
        ("Vanadium (%)", "0.01", {}, "left out"),
        ("Lubricity (mm)", "0.41", {}, "left out"),
        ("Copper strip", "5z", {}, "is not one of"),
        ("Flash point (°C);Flash (°C)", "60;70", {}, "not used"),
    ):
        found, notes = beside_heats(heading, cell)
        assert (found, said in notes) == (expected, True), (heading, notes)


@pytest.mark.parametrize(
    "text",
    [
        "Sample;Flash point (°C);Viscosity at 40 °C (cSt)\nA;61,3;2,85\nB;70;3,1",
        "Test;Unit;A;B\nFlash point;°C;61,3;70\nViscosity at 40 °C;cSt;2,85;3,1\nViscosity at 50 °C;SUS;36;37",
        "Sample;Test;Result;Unit\nA;Flash point;61,3;°C\nA;Viscosity at 40 °C;2,85;cSt\nA;Viscosity at 50 °C;36;SUS\n"
        "B;Flash point;158;°F\nB;Viscosity at 40 °C;3,1;cSt\nB;Viscosity at 50 °C;37;SUS",
        "Flash point (°C);Viscosity at 40 °C (cSt)\n61,3;2,85\n70;3,1",
    ],
)
def test_a_sheet_of_results_alone_in_any_layout(lab, text):
    rows = planned(text).rows
    assert [figures(row) for row in rows] == [{FLASH: "61.5", KV40: "2.850"}, {FLASH: "70.0", KV40: "3.100"}]


def test_a_number_that_reads_in_two_ways_is_not_asked_about_beside_heats(lab):
    (row,) = planned(f"{HEAT[0]};Vanadium (mg/kg)\nT1;845;0;0;0;1,020").rows
    assert (row.faults, figures(row), "metals" in row.method_keys) == ([], {}, True)
    assert "decimal or a whole number" in word(row.notes[0])


def test_a_customers_results_do_not_become_the_labs_own(lab):
    plan = planned(f"{HEAT[0]};Flash point (°C)\n{HEAT[1]};60", source="customer")
    assert (plan.rows[0].method_keys, [each.code for each in plan.notes]) == (
        ["heat-estimate"],
        ["import.not_own_results"],
    )


def test_the_import_orders_enters_and_submits_them_and_knows_them_again(as_user, analyst, customer):
    browser = as_user(analyst)

    def preview(text):
        return browser.post("/imports/", {"pasted": text}, follow=True)

    def suggested(client):
        page = preview("Sample;Product;Flash point (°C)\nC;Diesel;60")
        data = fields_of(page) | {"client": client.pk}
        page = browser.post(page.request["PATH_INFO"], data, headers={"HX-Request": "true"})
        return page.context["reading"].initial["method_flash-point"]

    head = "Sample;Product;Density (kg/m3);Flash point ISO 2719 (°C);Copper strip;T10 (°C);T50 (°C);T95 (°C);Other"
    text = f"{head}\nA;Diesel;835.3;61,3;1B;208;268;351;-21\nB;Diesel;840;>110;;;;;"
    page = send(browser, preview(text), column_I="result.cfpp.cfpp", client=customer.pk)
    assert "was taken for “Cold filter plugging point”" in text_of(page)
    send(browser, page)
    first, second = Sample.objects.order_by("pk")
    assert {t.method_key: [f.value for f in t.figures] for t in first.tests.filter(state="submitted")} == {
        "density": ["835.3"],
        "flash-point": ["61.5"],
        "copper-strip": ["1b"],
        "distillation": ["208.0", "268.0", "351.0"],
        "cfpp": ["-21"],
    }
    assert [test.method_key for test in second.tests.all()] == ["heat-estimate", "flash-point", "density"]
    assert first.tests.get(method_key="flash-point").designation == "ISO 2719"
    assert "Flash point of S-" in text_of(preview(text.replace("61,3", "63")))

    assert (suggested(customer), suggested(Client.objects.create(name="Other"))) == ("ISO 2719", "ASTM D93")
