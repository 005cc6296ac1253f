import csv
import io
from datetime import date, datetime, time

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from fuels.imports import planning
from fuels.imports.choices import Choices
from fuels.models import Product, Sample
from fuels.services.samples import change_sample
from lab.models import Client, TestRequest
from lab.reading.matching import Answers
from lab.services.own_fields import save_field
from lab.wording import word
from tests.fuels.pages import send, text_of
from tests.labsite.api.conftest import Api
from tests.steps import certified, new_sample

NAMES, FUEL = "Product,Density,Sulfur,Water,Ash", "Diesel,845.3,0.05,0.05,0.01"


def table(header, *rows):
    return "\n".join([f"{header},{NAMES}", *(f"{row},{FUEL}" for row in rows)])


def guessed(header, row, answers=""):
    """The meanings of the header's columns, and the questions."""
    read = planning.read(table(header, row, row).encode(), {})
    mapping, doubts = planning.guessed_mapping(read, Answers.parse(answers))
    return [mapping.get(column.letter, "") for column in read.columns[:-5]], list(doubts.values())


def planned(content):
    return planning.plan(planning.read(content if isinstance(content, bytes) else content.encode(), {}), Choices())


def test_columns_go_to_the_fields_that_they_name_and_to_no_other(fields, define):
    define("Tank temperature", kind="number")
    define("Water")
    define("Client number")
    for header, row, meanings in (
        ("Sample,Tank,Seal no.", "a,7,1", ["sample", "own.tank", "own.seal"]),
        ("Muestra,N.º de pedido,PRECINTO,Volumen", "a,7,1,2", ["sample", "own.order_number", "own.seal", "own.volume"]),
        (
            "نمونه,شماره مخزن,شمارهٔ سفارش,تاريخ بارگيري",
            "a,7,1,1405/01/01",
            ["sample", "own.tank", "own.order_number", "own.loaded_on"],
        ),
        ("Sample,Seal condition,Volume (bbl),Client", "a,ok,2,Test", ["sample", "", "", "client"]),
        (
            "Sample,Tank temperature,Loaded on,Date",
            "a,31,2026-03-20,2026-03-21",
            ["sample", "own.tank_temperature", "own.loaded_on", "sampled_on"],
        ),
        ("Sample,Seal code,Seal", "a,1,2", ["sample", "", "own.seal"]),
    ):
        found, doubts = guessed(header, row, f"{'ABCDEFGHI'[len(meanings) + 3]}=water_pct")
        assert (found, doubts) == (meanings, []), header

    _found, (question,) = guessed("Sample,Seal", "a,1")
    assert list(question.examples) == ["F=own.water", "F=water_pct", "F="]
    _found, (question,) = guessed("Sample,Seal,Precinto", "a,1,2", "G=water_pct")
    assert list(question.examples) == ["G=water_pct;B=own.seal;C=", "G=water_pct;B=;C=own.seal"]


def test_an_import_fills_the_fields_and_opens_a_request_for_each_order(fields, analyst, as_user):
    browser = as_user(analyst)
    header = "Tank,Seal,Volume (L),Loaded on,Container,Order number"
    rows = ['T1,00417,"1,50",۱۴۰۵/۰۱/۰۱,vidrio,0077', "T2,00418,-,,TIN CAN,0078", "T3,,,,,0077", "T4,,,,,"]
    page = browser.post("/imports/", {"pasted": table(header, *rows)}, follow=True)
    assert "Each value in column F (Order number) gets a request of its own." in text_of(page)
    send(browser, page, client_name="New Refinery", own_order_number="90")
    first = {"tank": "T1", "seal": "00417", "volume": "1.50", "loaded_on": "2026-03-21", "container": "Glass"}
    assert [
        (s.description, s.own_fields, s.request.own_fields["order_number"]) for s in Sample.objects.order_by("pk")
    ] == [
        ("T1", first, "0077"),
        ("T2", {"tank": "T2", "seal": "00418", "container": "Tin can"}, "0078"),
        ("T3", {"tank": "T3"}, "0077"),
        ("T4", {"tank": "T4"}, "90"),
    ]
    assert (TestRequest.objects.count(), Client.objects.count()) == (3, 1)

    again = planned(table(header, rows[0].replace("00417", "00471"), *rows[1:], "T5,,,,,"))
    assert [row.details["description"] for row in again.rows] == ["T5"]
    assert any("Seal of" in word(each) and "00471" in word(each) for each in again.notes)


def test_a_sheet_from_before_the_fields_is_still_known(define, analyst, customer, as_user):
    browser, sheet = as_user(analyst), table("Tank,Batch,Seal", "T1,B1,1", "T2,B2,2")
    send(browser, browser.post("/imports/", {"pasted": sheet}, follow=True), client=customer.pk)
    for name in ("Seal", "Tank"):
        define(name)
    again = planned(sheet)
    assert (again.rows, [match.changes for match in again.known.values()]) == ([], [(), ()])


def test_bad_cells_name_their_place(fields):
    (row,) = planned(table("Sample,Volume (L),Loaded on,Container,Seal", f"a,lots,soon,Bag,{'9x' * 101}")).rows
    assert [fault.partition(":")[0] for fault in row.faults] == [
        f"Row 2, column {column}" for column in ("B (Volume (L))", "C (Loaded on)", "D (Container)", "E (Seal)")
    ]
    assert "Glass, Tin can" in row.faults[2]


def test_a_code_that_lost_its_digits_is_not_stored(fields):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active.append(f"Sample,Seal,{NAMES}".split(","))
    for name, seal in (("a", 123456789012), ("b", 1.23456789012345e17), ("c", "123456789012345678")):
        book.active.append([name, seal, *FUEL.split(",")])
    book.save(content)
    pasted = table("Sample,Seal", "d,1.23457E+11", 'e,"1,23457E+11"', "f,12E34")
    rows = [*planned(content.getvalue()).rows, *planned(pasted).rows]
    seals = [row.details.get("own_fields", {}).get("seal") for row in rows]
    assert seals == ["123456789012", None, "123456789012345678", None, None, "12E34"]
    assert ["has cut this code" in "".join(row.faults) for row in rows] == [seal is None for seal in seals]


def test_a_ditto_mark_is_the_cell_above(fields):
    rows = planned(table("Sample,Tank,Order number,Sampler", "a,T1,77,Inspector", 'b,"""",〃,Ídem', "c,ditto,”,”")).rows
    found = [(row.details["own_fields"], row.of_request, row.details["sampler"]) for row in rows]
    assert found == [({"tank": "T1"}, {"order_number": "77"}, "Inspector")] * 3


def test_other_layouts_keep_the_fields(fields):
    results = ("Density,845.3", "Sulfur,0.05", "Water,0.05", "Ash,0.01")
    long = ["Sample,Seal,Test,Result", *(f"{sample},{each}" for sample in ("a,A01", "b,A02") for each in results)]
    turned = ["Sample,a,b", "Seal,A01,A02", *(f"{each},{each.partition(',')[2]}" for each in results)]
    for lines in (long, turned):
        assert [row.details["own_fields"] for row in planned("\n".join(lines)).rows] == [
            {"seal": "A01"},
            {"seal": "A02"},
        ]


def test_a_workbook_is_read_as_it_shows(fields):
    book = openpyxl.Workbook()
    book.active.append(["Sample", "Seal", "Date of sampling", "Time", *NAMES.split(",")])
    book.active.append(["a", 417, date(2026, 3, 21), time(14, 30), *FUEL.split(",")])
    book.active.append(["b", 123456789012345, datetime.fromisoformat("2026-03-21 08:05"), None, *FUEL.split(",")])
    book.active["B2"].number_format = "00000"
    book.save(content := io.BytesIO())
    assert [
        (row.details["own_fields"]["seal"], row.details["sampled_time"]) for row in planned(content.getvalue()).rows
    ] == [
        ("00417", time(14, 30)),
        ("123456789012345", time(8, 5)),
    ]


@pytest.mark.usefixtures("lab")
def test_the_time_of_sampling_comes_with_its_date_or_beside_it():
    day = date(2026, 3, 21)
    for header, cells, expected in (
        ("Sampling date and time", "2026-03-21 2:30 PM", (day, time(14, 30))),
        ("Sampling time", "2026-03-21T18:00+03:30", (day, time(14, 30))),
        ("Date of sampling", "2026-03-21T00:00+03:30", (day, None)),
        ("Hora de muestreo,Fecha de muestreo", "14.30,21/03/2026", (day, time(14, 30))),
        ("تاریخ,ساعت", "۱۴۰۵/۰۱/۰۱,۰۰:۰۰", (day, time(0))),
        ("Date,Sampling time", "2026-03-21,morning", (day, None)),
        ("Date,Received,Time", "2026-03-21,2026-03-22,09:00", (day, None)),
        ("Sampling time", "14:30", (None, None)),
    ):
        (row,) = planned(table(f"Sample,{header}", f"a,{cells}")).rows
        assert (row.details.get("sampled_on"), row.details.get("sampled_time"), row.faults) == (*expected, []), header
    rows = ("a,,14:30", "b,2026-03-21 09:00,14:30", "c,2026-03-21,25:00")
    faults = [row.faults for row in planned(table("Sample,Date,Time", *rows)).rows]
    for (fault,), said in zip(faults, ("needs its date", "does not agree", "not a time of day"), strict=True):
        assert said in fault
    (row,) = planned(table("Sample,Date,Sampling time", "a,2026-03-21,2026-03-20 23:30")).rows
    assert "does not agree" in row.faults[0]


def test_the_same_tank_at_another_hour_is_another_sample(analyst, customer, as_user):
    browser, sheet = as_user(analyst), table("Sample,Date,Time", "T1,2026-03-21,08:00")
    send(browser, browser.post("/imports/", {"pasted": sheet}, follow=True), client=customer.pk)
    assert Sample.objects.get().sampled_time == time(8)
    assert [len(planned(sheet.replace("08:00", hour)).rows) for hour in ("8:00 am", "16:00")] == [0, 1]


def test_exports_add_columns_that_an_import_reads_again(fields, analyst, supervisor, customer, as_user):
    values = {"tank": "=1+1", "seal": "00417", "volume": "1.50", "loaded_on": "2026-03-21", "container": "Glass"}
    sample = new_sample(analyst, customer, own_fields=values, sampled_on=date(2026, 3, 21), sampled_time=time(14, 30))
    certified(analyst, supervisor, sample)
    change_sample(analyst, sample, {"own_fields": {"seal": "00999"}})
    browser = as_user(analyst)
    content = b"".join(browser.get("/exports/samples.xlsx").streaming_content)
    header, row = openpyxl.load_workbook(io.BytesIO(content)).active.iter_rows()
    cells = {name.value: (cell.value, cell.data_type) for name, cell in zip(header, row, strict=True)}
    assert [cells[name] for name in ("Time of sampling", "Tank", "Seal", "Volume (L)", "Loaded on", "Container")] == [
        *(("14:30", "s"), ("=1+1", "s"), ("00417", "s")),  # the seal as its certificate prints it
        *((1.5, "n"), (datetime.fromisoformat("2026-03-21"), "d"), ("Glass", "s")),
    ]
    page = browser.post("/imports/", {"file": SimpleUploadedFile("samples.xlsx", content)}, follow=True)
    (again,) = page.context["preview"].plan.rows
    assert (again.details["own_fields"], again.details["sampled_time"]) == (values, time(14, 30))

    save_field(supervisor, fields["order_number"], {"is_active": False})
    text = b"".join(browser.get("/exports/requests.csv").streaming_content).decode("utf-8-sig")
    assert "Order number (Inactive)" in next(csv.reader(io.StringIO(text)))


def test_the_api_lists_takes_and_changes_them(fields, analyst, customer):
    api = Api(analyst)
    listed = {each["key"]: each for each in api.get("own-fields")["items"]}
    assert listed["seal"]["names"] == {"en": "Seal", "es": "Precinto", "fa": "پلمب"}
    assert (listed["container"]["choices"], listed["order_number"]["level"]) == (["Glass", "Tin can"], "request")
    sample = {
        "product_id": Product.objects.get(name="Diesel").pk,
        "sampled_on": "2026-03-21",
        "sampled_time": "2:30 pm",
    }
    sample["own_fields"] = {"seal": "00417", "volume": 12, "loaded_on": "1405/01/01"}
    body = {"client_id": customer.pk, "own_fields": {"order_number": 77}, "samples": [sample]}
    order = api.post("requests", body, 201)
    address = f"samples/{order['items'][0]['id']}"
    changed = api.patch(address, '{"own_fields": {"volume": 1.50, "loaded_on": null, "container": "Vidrio"}}')
    assert changed["own_fields"] == {"seal": "00417", "volume": "1.50", "container": "Glass"}
    assert (changed["sampled_on"], changed["sampled_time"]) == ("2026-03-21", "14:30:00")
    assert api.patch(f"requests/{order['id']}", {"reference": "x"})["own_fields"] == {"order_number": "77"}
    for given, field, code in (
        ({"own_fields": {"sael": "1"}}, "own_fields.sael", "own_field.unknown"),
        ({"own_fields": {"order_number": "1"}}, "own_fields.order_number", "own_field.unknown"),
        ({"own_fields": {"volume": "lots"}}, "own_fields.volume", "input.not_a_number"),
        ({"own_fields": {"seal": ["1"]}}, "own_fields.seal", "own_field.not_text"),
        ({"sampled_time": "25:00"}, "sampled_time", "input.not_a_time"),
        ({"sampled_on": None}, "sampled_on", "refused"),
    ):
        error = api.patch(address, given, 422)["error"]
        assert (error["field"], error["code"]) == (field, code)
    sample["own_fields"] = {"container": "Bag"}
    assert api.post("requests", body, 422)["error"]["field"] == "samples[0].own_fields.container"
    assert TestRequest.objects.count() == 1
