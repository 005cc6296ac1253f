from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.forms import model_to_dict
from django.test.utils import CaptureQueriesContext
from django.utils import translation

from fuels import sheets
from fuels.forms.imports import name_field
from fuels.imports import planning, writing
from fuels.imports.choices import Choices
from fuels.models import Product, Sample, SampleImport
from fuels.services import imports
from fuels.services.properties import set_properties
from fuels.services.samples import register_sample
from lab import jobs
from lab.errors import Refused
from lab.models import Client, Counter, Job, Test, TestRequest
from lab.services import entry
from tests.fuels.pages import fields_of, send, text_of
from tests.lab.reading.tables.files import xlsx
from tests.steps import DIESEL

HEADER = "Sample,Product,Density,Sulfur,Water,Ash"
ROW = "Diesel,845.3,0.05,0.05,0.01"
TWO = f"{HEADER}\nTank 1,{ROW}\nTank 2,Kerosene,795.0,0.1,0,0"


@pytest.fixture
def browser(as_user, analyst):
    return as_user(analyst)


@pytest.fixture
def preview(browser, customer):
    def load(content):
        given = {"pasted": content} if isinstance(content, str) else {"file": SimpleUploadedFile("a.xlsx", content)}
        return browser.post("/imports/", given, follow=True)

    return load


def many(count):
    return "\n".join([HEADER, *(f"Tank {number},{ROW}" for number in range(count))]).encode()


def test_the_preview_shows_results_and_saves_nothing_until_it_is_confirmed(browser, preview, customer):
    page = preview(TWO)
    assert all(heat in text_of(page) for heat in ("45.59", "42.78", "46.32", "43.35"))
    assert not Sample.objects.exists()
    assert "Samples registered: 2." in text_of(send(browser, page, client=customer.pk))
    tests = Test.objects.filter(state="submitted", item__status="submitted", item__request__client=customer)
    assert [(t.item.description, t.results["reported"]["net_mj_kg"]) for t in tests] == [
        ("Tank 1", "42.78"),
        ("Tank 2", "43.35"),
    ]


@pytest.mark.parametrize("product", ["Diesel", "Gasoline"])
def test_an_import_writes_what_entering_by_hand_does(analyst, customer, product):
    table = (
        f"{HEADER},Hydrogen (%),Received,Storage\nTank,{product},845.3,0.05,0.05,0.01,13.10,2026-01-05 10:30,Shelf 1"
    )
    tests = ["heat-estimate" if product == "Diesel" else "vapour-pressure"]
    imports.confirm(analyst, imports.upload(analyst, "", table.encode()), Choices(client=customer.pk, tests=tests))
    imported = Sample.objects.get()
    values = {name: getattr(imported, name) for name in ("product", "description", "received_at", "storage_place")}
    by_hand = register_sample(analyst, imported.request, values, tests)
    if product == "Diesel":
        set_properties(analyst, by_hand, {"hydrogen": imported.stated()["hydrogen"]})
        entry.submit(analyst, entry.enter(analyst, by_hand.tests.get(), DIESEL))
    else:
        set_properties(analyst, by_hand, imported.stated())

    def record(sample):
        sample = Sample.objects.get(pk=sample.pk)
        events = sample.events.exclude(action="recalculated").order_by("pk")
        return (
            model_to_dict(sample, exclude=["id", "item_ptr"]),
            (sample.kind, sample.status, sample.search_text.split()[1:], sample.stated()),
            model_to_dict(sample.tests.get(), exclude=["id", "item", "submitted_at", "tested_at"]),
            [(event.action, event.model, event.user, event.changes) for event in events],
        )

    assert record(imported) == record(by_hand)
    assert (imported.number, by_hand.number) == ("S-2026-00001", "S-2026-00002")


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("Diesel,abc,0.05,0.05,0.01", "Row 4, column C (Density): “abc” is not a number."),
        (
            "Diesel,0.8453,0.05,0.05,0.01",
            "Row 4, column C (Density): 0.8453 kg/m³ is not possible. Did you mean g/cm³?",
        ),
        ("Diesel,845.3,0.05,,0.01", "Row 4, column E (Water): A value is needed here."),
        ("Diesel,845.3,-0.05,0,0.01", "Row 4, column D (Sulfur): This cannot be negative."),
        ("Rum,845.3,0.05,0.05,0.01", "Row 4, column B (Product): Choose above which product “Rum” is."),
    ],
)
def test_one_faulty_row_is_named_and_nothing_is_saved(browser, preview, row, fault):
    page = send(browser, preview(f"{TWO}\nTank 3,{row}"), client_name="A new client")
    assert fault in text_of(page)
    assert fields_of(page)["client_name"] == ["A new client"]
    assert (Sample.objects.count(), TestRequest.objects.count(), Client.objects.count()) == (0, 0, 1)


def test_a_failure_while_writing_leaves_nothing_and_no_gap(analyst, customer, monkeypatch):
    write = writing.Writer._write_batch

    def fail_later(self, batch):
        if Sample.objects.exists():
            raise OSError
        return write(self, batch)

    monkeypatch.setattr(writing, "BATCH_ROWS", 2)
    monkeypatch.setattr(writing.Writer, "_write_batch", fail_later)
    with pytest.raises(OSError):
        imports.confirm(analyst, imports.upload(analyst, "", many(3)), Choices(client=customer.pk))
    assert not (Sample.objects.exists() or TestRequest.objects.exists() or Counter.objects.exists())


def test_a_tables_digest_does_not_depend_on_how_its_dates_are_written():
    workbook = xlsx([["Sample", "Date of sampling"], ["A", date(2026, 3, 21)]])
    assert (
        len({planning.digest(planning.read(f, {})) for f in (workbook, b"Sample,Date of sampling\nA,21/03/2026")}) == 1
    )


def test_the_same_table_is_noticed_even_as_another_file(browser, preview, customer):
    first = preview(TWO)
    send(browser, first, client=customer.pk)
    send(browser, first, client=customer.pk)
    rows = [HEADER.split(","), ["Tank 1", "Diesel", 845.3, 0.05, 0.05, 0.01], ["Tank 2", "Kerosene", 795, 0.1, 0, 0]]
    again = preview(xlsx(rows))
    assert "imported before" in text_of(again)
    refused = send(browser, again, client=customer.pk)
    assert Sample.objects.count() == 2
    send(browser, refused, again="on")
    assert Sample.objects.count() == 4


def test_an_ambiguous_date_is_asked_about(browser, preview, customer):
    page = preview(f"{HEADER},Date of sampling\nTank,{ROW},03/04/2020")
    assert "Which day is 03/04/2020 in row 2" in text_of(page)
    page = send(browser, page, client=customer.pk, date_order="month-first")
    assert not Sample.objects.exists()  # the rows have not been seen yet
    send(browser, page)
    assert Sample.objects.get().sampled_on == date(2020, 3, 4)


def test_a_corrected_mapping_and_an_unknown_product_are_settled_on_the_page(browser, preview, customer):
    page = preview("Sample,Product,Density,Sulfur,Water,Residue\nTank,ULSD,845.3,500,0.05,0.01")
    assert "could be % or mg/kg" in text_of(page)
    diesel = Product.objects.get(name="Diesel")
    answers = {"column_D": "sulfur_mg_kg", "column_F": "ash_pct", name_field("product", "ulsd"): f"{diesel.pk}:ulsd"}
    send(browser, send(browser, page, answers, client=customer.pk), method_sulfur="ASTM D5453")
    test = Test.objects.get()
    assert (test.results["reported"]["net_mj_kg"], test.inputs["sulfur_method"]) == ("42.78", "ASTM D5453")


def test_rows_without_all_their_values_can_be_left_open(browser, preview, customer):
    page = send(browser, preview(f"{TWO}\nTank 3,Diesel,845.3,,,"), client=customer.pk, submit=None)
    send(browser, page)
    assert [(t.state, bool(t.results)) for t in Test.objects.all()] == [("open", True), ("open", True), ("open", False)]


def test_each_client_in_the_table_gets_its_own_request(browser, preview, customer):
    page = preview(f"{HEADER},Client\nA,{ROW},TEST REFINERY\nB,{ROW},Other Works\nC,{ROW},test refinery")
    send(browser, send(browser, page, {name_field("client", "otherworks"): "0:otherworks"}))
    orders = TestRequest.objects.order_by("pk")
    assert [(order.client.name, order.items.count()) for order in orders] == [("Test Refinery", 2), ("Other Works", 1)]


def test_a_long_import_shows_progress_and_runs_once(browser, preview, customer):
    page = send(browser, preview(many(301).decode()), client=customer.pk)
    assert "0 of 301 rows" in text_of(page)
    jobs.run_due()
    imports.run(Job.objects.get().key)
    assert Sample.objects.count() == 301
    assert browser.get(f"{page.request['PATH_INFO']}progress/")["HX-Refresh"] == "true"


def test_a_long_import_that_is_refused_goes_back_to_its_preview(analyst, customer):
    imports.confirm(
        analyst, imports.upload(analyst, "", many(301) + b"\nBad,Diesel,x,0,0,0"), Choices(client=customer.pk)
    )
    jobs.run_due()
    draft = SampleImport.objects.get()
    assert (draft.state, Sample.objects.count()) == ("draft", 0)
    assert "Row 303, column C" in draft.problem


def test_queries_do_not_grow_row_by_row(analyst, customer):
    draft = imports.upload(analyst, "", many(200))
    with CaptureQueriesContext(connection) as queries:
        imports.confirm(analyst, draft, Choices(client=customer.pk))
    assert (Sample.objects.count(), len(queries) < 80) == (200, True)


def test_a_draft_is_its_uploaders_own(preview, as_user, supervisor):
    assert as_user(supervisor).get(preview(TWO).request["PATH_INFO"]).status_code == 404


def test_a_product_that_the_method_refuses_is_a_fault(analyst, customer):
    draft = imports.upload(analyst, "", f"{HEADER}\nB100,Biodiesel,880,0,0,0".encode())
    with pytest.raises(Refused, match="bomb calorimeter"):
        imports.confirm(analyst, draft, Choices(client=customer.pk, tests=["heat-estimate"]))


@pytest.mark.parametrize("language", ["en", "es", "fa"])
def test_every_column_name_that_we_write_is_read_back(language):
    with translation.override(language):
        labels = {key: target.label for key, target in sheets.TARGETS.items()}
    cells = ["14:30" if key == "sampled_time" else "1" for key in labels]
    mapping, doubts = sheets.guess(sheets.read_sheet(xlsx([list(labels.values()), cells])))
    assert (sorted(mapping.values()), doubts) == (sorted(labels), {})


def test_the_template_can_be_filled_in(browser):
    header = b"".join(browser.get("/imports/template.csv").streaming_content)
    assert sheets.heat_estimate_inputs(header + f"Tank,{ROW}".encode()) == [{"sample": "Tank", **DIESEL}]
