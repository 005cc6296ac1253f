"""The history, the validation report, and the warning about backups."""

import csv
from dataclasses import replace
from datetime import timedelta
from io import BytesIO

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from openpyxl import load_workbook

from lab import VERSION, cases
from lab.calculators import CALCULATORS, Outcome
from lab.services import clients, laboratory, review
from labsite.operations.models import Backup
from tests import steps


@pytest.fixture
def returned(analyst, supervisor, customer):
    test = steps.submitted(analyst, steps.new_sample(analyst, customer))
    return review.send_back(supervisor, test, "=چگالی کم\u200cتر از ۸۵۰ Revisión")


@pytest.mark.parametrize("query", ["چگالي", "كمتر", "850", "REVISION", "revision چگالی"])
def test_the_history_is_searched_in_any_spelling(returned, supervisor, as_user, query):
    page = as_user(supervisor).get("/history/", {"q": query}).context["page"]
    assert [event.action for event in page.rows] == ["returned"]


def test_the_history_is_filtered(returned, supervisor, as_user):
    def actions(**filters):
        return [event.action for event in as_user(supervisor).get("/history/", filters).context["page"].rows]

    assert actions(q=returned.item.number, kind="lab.test") == ["returned", "submitted", "entered", "test_added"]
    assert actions(user=supervisor.pk) == actions(action="returned") == ["returned"]
    assert actions(until="1399/01/01") == actions(since="someday") == actions(q="(.*[\\") == []


def test_the_history_costs_no_query_for_each_line(returned, analyst, customer, supervisor, as_user):
    def queries():
        browser = as_user(supervisor)
        with CaptureQueriesContext(connection) as captured:
            browser.get("/history/")
        return len(captured)

    before = queries()
    steps.submitted(analyst, steps.new_sample(analyst, customer))
    assert queries() == before


def test_the_export_has_old_and_new_values_in_the_labs_time(returned, analyst, administrator, customer, as_user):
    laboratory.change_settings(administrator, {"time_zone": "Asia/Tehran"})
    clients.save_client(analyst, customer, {"name": "Renamed"})
    browser = as_user(administrator)

    content = browser.get("/history/", {"format": "csv", "kind": "lab.client", "action": "changed"}).getvalue()
    (row,) = csv.DictReader(content.decode("utf-8-sig").splitlines())
    assert (row["User"], row["Old value"], row["New value"]) == ("The Analyst (analyst)", "Test Refinery", "Renamed")
    assert row["Date and time"].endswith("+0330")

    sheet = load_workbook(BytesIO(browser.get("/history/", {"format": "xlsx", "action": "returned"}).getvalue())).active
    assert (sheet["K2"].value, sheet["K2"].data_type) == (returned.reason, "s")


def test_the_validation_report_has_every_case_with_its_source(db, tmp_path):
    call_command("validate", tmp_path / "report.pdf")
    text = " ".join(steps.pages_of((tmp_path / "report.pdf").read_bytes()))
    assert "reproduces every worked case" in text and f"Joulebook {VERSION}" in text and "Differs" not in text
    shipped = [case for name in CALCULATORS for case in cases.load(name)]
    assert all(case["name"] in text and case.get("source", "")[:25] in text for case in shipped)
    net = cases.load("heat-estimate")[0]["expected"]["reported"]["net_mj_kg"]
    assert f"reported.net_mj_kg {net} {net} Agrees" in text


@pytest.mark.parametrize("compute", [lambda inputs: Outcome({"net_mj_kg": 1.0}), lambda inputs: 1 / 0])
def test_a_wrong_calculation_fails_validation(viewer, as_user, monkeypatch, tmp_path, capsys, compute):
    assert "Differs" not in as_user(viewer).get("/validation/").text
    for name in set(CALCULATORS) - {"heat-estimate"}:
        monkeypatch.delitem(CALCULATORS, name)
    monkeypatch.setitem(CALCULATORS, "heat-estimate", replace(CALCULATORS["heat-estimate"], compute=compute))
    assert "does not reproduce every worked case" in as_user(viewer).get("/validation/").text
    with pytest.raises(CommandError, match="does not reproduce"):
        call_command("validate", tmp_path / "report.pdf")
    assert "0 of 7 cases agree" in capsys.readouterr().out
    assert "Differs" in steps.pages_of((tmp_path / "report.pdf").read_bytes())[0]


def test_the_administrator_is_warned_when_the_last_backup_is_old(administrator, supervisor, customer, as_user):
    def is_warned(user=administrator):
        return "A backup is due" in as_user(user).get("/").text

    assert not is_warned()
    steps.new_sample(administrator, customer)
    assert is_warned() and not is_warned(supervisor)
    for days, expected in ((8, True), (6, False)):
        Backup.objects.create(taken_at=timezone.now() - timedelta(days=days), path="/backups/lab.zip", size_bytes=1)
        assert is_warned() == expected
    assert "/backups/lab.zip" in as_user(administrator).get("/system/").text
