from io import BytesIO

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from openpyxl import load_workbook

from fuels.sheets import heat_estimate_inputs
from lab.exports.listings import LISTINGS
from lab.reading.tables import read_table
from tests.fuels.pages import text_of
from tests.steps import DIESEL, certified, new_sample, submitted


def download(browser, address):
    return b"".join(browser.get(address).streaming_content)


def test_the_filtered_list_exports_with_numbers_as_numbers(analyst, supervisor, viewer, customer, as_user):
    sample = new_sample(analyst, customer, description="=1+1")
    certificate = certified(analyst, supervisor, sample, sulfur_pct="0.050", ash_pct="<0.01")
    new_sample(analyst, customer)
    browser = as_user(viewer)
    assert "/exports/samples.xlsx?status=issued" in text_of(browser.get("/samples/?status=issued&page=1"))
    header, row = load_workbook(BytesIO(download(browser, "/exports/samples.xlsx?status=issued"))).active.rows
    cells = {name.value: cell for name, cell in zip(header, row, strict=True)}
    assert (cells["Sample"].value, cells["Sample"].data_type) == ("=1+1", "s")
    assert cells["Estimated heat of combustion · Net heat of combustion (MJ/kg)"].value == 42.78
    assert (cells["Sulfur (% m/m)"].value, cells["Sulfur (% m/m)"].number_format) == (0.05, "0.000")
    assert (cells["Ash (% m/m)"].value, cells["Certificate"].value) == ("<0.01", certificate.number)
    assert cells["Received"].is_date


@pytest.mark.parametrize("language", ["en", "es", "fa"])
@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_an_export_can_be_read_back(analyst, customer, new_user, as_user, language, file_format):
    submitted(analyst, new_sample(analyst, customer, description="مخزن ۳"))
    data = download(as_user(new_user("viewer", language=language)), f"/exports/samples.{file_format}")
    assert heat_estimate_inputs(data) == [{"sample": "مخزن ۳", **DIESEL}]
    assert any(column.texts[0].startswith("14") for column in read_table(data).columns) == (language == "fa")


@pytest.mark.parametrize("name", ["samples", "certificates", "requests", "clients", "search"])
def test_each_list_exports_in_a_fixed_number_of_queries(analyst, supervisor, customer, as_user, name):
    counts = []
    for more in (1, 3):
        for _ in range(more):
            certified(analyst, supervisor, new_sample(analyst, customer))
        browser = as_user(analyst)
        with CaptureQueriesContext(connection) as queries:
            data = download(browser, f"/exports/{name}.csv")
        counts.append(len(queries))
    assert counts[0] == counts[1]
    assert data.count(b"Test Refinery") == LISTINGS[name].rows().count()


def test_an_unreadable_filter_exports_nothing(viewer, as_user):
    assert "Nothing was exported" in text_of(as_user(viewer).get("/exports/samples.csv?since=soon", follow=True))
