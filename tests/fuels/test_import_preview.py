"""Correcting a table on its preview, the questions that it asks, and what the reviewer is told."""

from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from fuels.forms.imports import name_field
from fuels.imports.choices import Choices
from fuels.models import Product, Sample, SampleImport
from fuels.services import imports
from lab.models import Event, Test
from lab.reading.tables import Question
from tests.fuels.pages import fields_of, send, text_of
from tests.fuels.workbooks import MONTH, months_workbook

HEADER = "Sample,Product,Density (kg/m3),Sulfur (%),Water (%),Ash (%)"
ROW = "Diesel,845.3,0.05,0.05,0.01"


@pytest.fixture
def browser(as_user, analyst):
    return as_user(analyst)


@pytest.fixture
def preview(browser, customer):
    def load(content):
        content = content.encode() if isinstance(content, str) else content
        return browser.post("/imports/", {"file": SimpleUploadedFile("march.xlsx", content)}, follow=True)

    return load


@pytest.fixture
def finish(browser, customer):
    """Answer, look at the preview that this brings, and import."""
    return lambda page, changes=(), **more: send(browser, send(browser, page, changes, client=customer.pk, **more))


def names():
    return [sample.description for sample in Sample.objects.order_by("pk")]


def test_a_dropped_row_and_a_corrected_cell_are_kept_and_shown_to_the_reviewer(preview, finish, as_user, supervisor):
    page = preview(f"{HEADER}\nA,Diesel,8453,0.05,0.05,0.01\nB,Diesel,lost,,,\nC,{ROW}")
    assert fields_of(page)["cell_C2"] == ["8453"]
    finish(page, cell_C2="845,3", take=["2", "4"])
    assert names() == ["A", "C"]
    first = Test.objects.get(item__description="A")
    assert first.results["reported"]["gross_mj_kg"] == "45.59"
    assert Event.objects.get(action="reading_corrected", item=first.item).changes == {"C2": ["8453", "845,3"]}
    assert b"8453" in bytes(SampleImport.objects.get().content)
    for address in ("/review/", first.get_absolute_url()):
        text = text_of(as_user(supervisor).get(address))
        assert "says “8453”. It was corrected to “845,3”" in text
        assert "These rows were left out on the preview: 3." in text


def test_a_hidden_row_is_named_and_can_be_taken(preview, finish):
    page = preview(months_workbook(MONTH))
    assert "Hidden in the file" in text_of(page) and "Monthly average" in text_of(page)
    assert fields_of(page)["take"] == ["6", "8", "9"]
    finish(page, take=["6", "7", "8", "9"])
    assert names() == ["T-101", "T-101 void", "T-102", "T-103"]
    assert [note["code"] for note in Sample.objects.get(description="T-101 void").imported.notes] == ["import.kept"]


def test_methods_in_the_header_are_used_without_the_page_too(analyst, customer):
    imports.confirm(analyst, imports.upload(analyst, "", months_workbook(MONTH)), Choices(client=customer.pk))
    assert {test.inputs["sulfur_method"] for test in Test.objects.all()} == {"ASTM D5453"}


def test_a_doubtful_column_blocks_until_it_is_answered_and_the_answer_is_remembered(
    browser, preview, finish, analyst, customer
):
    header = "Sample,Product,Density,Sulfur,Water (%),Ash (%)"
    first = f"{header}\nA,ULSD,845.3,500,0.05,0.01"
    with pytest.raises(Question):
        imports.confirm(analyst, imports.upload(analyst, "", first.encode()), Choices(client=customer.pk))
    page = finish(preview(first), submit=None)
    assert "could be % or mg/kg" in text_of(page) and not names()
    diesel = {name_field("product", "ulsd"): f"{Product.objects.get(name='Diesel').pk}:ulsd"}
    finish(send(browser, page, column="D=sulfur:mg_kg", submit="on"), diesel, method_water="ASTM D6304")

    page = preview(f"{header}\nB,ULSD,845.3,4.2,0.05,0.01")
    assert "answers given for an earlier one" in text_of(page)
    send(browser, page, client=customer.pk)
    test = Test.objects.get(item__description="B")
    assert (test.results["reported"]["gross_mj_kg"], test.inputs["sulfur_mg_kg"]) == ("45.61", "4.2")
    assert test.inputs["water_method"] == "ASTM D6304"
    assert "was read in mg/kg" in text_of(browser.get(test.get_absolute_url()))


@pytest.mark.parametrize(
    ("answer", "received"), [({"received_on": "2020-03-01"}, [1, 1]), ({"received_when_tested": "on"}, [2, 9])]
)
def test_dates_of_test_without_any_of_receipt_are_asked_about(browser, preview, finish, answer, received):
    page = finish(preview(f"{HEADER},Date of test\nA,{ROW},2020-03-02\nB,{ROW},2020-03-09"))
    assert "When were these samples received?" in text_of(page) and not names()
    assert "is not a date" in text_of(send(browser, page, received_on="soon"))
    finish(page, answer, years_are_right="on")
    assert [sample.testable_from for sample in Sample.objects.order_by("pk")] == [date(2020, 3, d) for d in received]


def test_not_detected_is_asked_for_its_limit(preview, finish):
    page = finish(preview(f"{HEADER}\nA,Diesel,845.3,0.05,ND,Nil\nB,{ROW}"))
    assert {"limit_E", "limit_F"} <= fields_of(page).keys() and not names()
    finish(page, limit_E="<0,05", limit_F="0.001")
    inputs = Test.objects.get(item__description="A").inputs
    assert (inputs["water_pct"], inputs["ash_pct"]) == ("<0.05", "<0.001")


def test_an_observed_density_is_asked_for_its_temperature(preview, finish):
    page = finish(preview(f"{HEADER.replace('Density', 'Observed density')}\nA,{ROW}"))
    assert "at which temperature" in text_of(page) and not names()
    finish(page, density_temperature="25")
    assert Test.objects.get().inputs["density_temperature_c"] == "25"


def test_samples_in_columns_are_corrected_by_their_own_cells(preview, finish):
    rows = ["Sample,A,B,C", "Product,Diesel,Diesel,Diesel", "Density (kg/m3),845.3,84.53,845.3"]
    page = preview("\n".join([*rows, *(f"{name} (%),0.05,0.05,0.05" for name in ("Sulfur", "Water", "Ash"))]))
    assert "Row 3, column C" in text_of(page)
    (cell,) = (name for name in fields_of(page) if name.startswith("cell_"))
    done = finish(page, {cell: "845.3"}, take=["2", "3"])
    assert names() == ["A", "B"] and "These columns were left out on the preview: D." in text_of(done)
    assert Event.objects.get(action="reading_corrected").changes == {"C3": ["84.53", "845.3"]}


def test_edits_on_another_page_come_back_with_this_one(browser, preview, customer):
    page = preview("\n".join([HEADER, *(f"T{n},{ROW}" for n in range(205))]))
    page = send(browser, page, {"page": "2"}, cell_D2="0.07", take=fields_of(page)["take"][:-1])
    assert fields_of(page)["take"] == [str(number) for number in range(202, 207)]
    send(browser, page, client=customer.pk)
    assert (Sample.objects.count(), Test.objects.get(item__description="T0").inputs["sulfur_pct"]) == (204, "0.07")


def test_leaving_out_every_row_says_so_and_keeps_the_grid(preview, finish):
    page = finish(preview(f"{HEADER}\nA,{ROW}"), take=None)
    assert "Every row has been left out." in text_of(page) and 'name="take"' in text_of(page)


def test_a_correction_to_a_second_determination_is_kept_with_its_sample(browser, preview, finish):
    table = f"{HEADER},Run\nA,{ROW},1\nA,Diesel,8454,0.05,0.05,0.01,2"
    finish(preview(table), cell_C3="845.4")
    assert Test.objects.get().inputs["duplicate"]["density_kg_m3"] == "845.4"
    assert Event.objects.get(action="reading_corrected").changes == {"C3": ["8454", "845.4"]}
    assert fields_of(preview(f"{table}\nB,{ROW},1"))["take"] == ["4"]


def test_a_temperature_above_the_table_is_asked_about_and_the_answer_used(preview, finish):
    page = preview(f"Test temperature: 20 °C\n\n{HEADER}\nA,Diesel,841.8,0.05,0.05,0.01")
    assert "The file states a temperature of 20 °C." in text_of(page)
    finish(page, density_temperature="20")
    assert Test.objects.get().results["reported"]["gross_mj_kg"] == "45.59"


def test_one_samples_report_is_imported_with_what_stands_beside_its_values(preview, finish, as_user, supervisor):
    page = preview(
        "Sample:,T-1\nProduct:,Diesel\n\nTest,Result,Unit\nDensity,834.1 @ 31 °C,kg/m3\nSulfur,500*,mg/kg\n"
        "Water,0.05,%\nAsh,0.01,%\n* subcontracted"
    )
    finish(page)
    assert names() == ["T-1"]
    assert Test.objects.get().results["reported"]["gross_mj_kg"] == "45.59"
    assert "subcontracted" in text_of(as_user(supervisor).get("/review/"))
