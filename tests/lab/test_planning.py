"""Urgent work and assigned tests."""

import csv
import re
from io import StringIO

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test.utils import CaptureQueriesContext

from certificates import differences
from lab import history, history_wording
from lab.errors import Refused
from lab.models import Item, Lab, Role, Test
from lab.services import entry, people, planning, review
from tests.fuels.pages import fields_of, text_of
from tests.labsite.api.conftest import Api
from tests.steps import DIESEL, PASSWORD, approved, certified, new_sample, submitted


def listed(response):
    return list(dict.fromkeys(re.findall(r"S-\d{4}-\d{5}", response.text)))


def assignee(test):
    return Test.objects.get(pk=test.pk).assigned_to


@pytest.fixture
def three(analyst, customer):
    return [new_sample(analyst, customer) for _each in range(3)]


def test_urgent_work_comes_first_and_is_said_in_words(analyst, supervisor, three, as_user):
    first, second, third = (sample.number for sample in three)
    browser = as_user(supervisor)
    review.send_back(supervisor, submitted(analyst, three[1]), "Check it.")
    assert "Urgent" in text_of(browser.post(f"/items/{three[2].pk}/urgent/", {"urgent": "yes"}, follow=True))
    assert listed(browser.get("/")) == [third, second, first]
    assert listed(browser.get("/samples/worksheet/")) == [third, first, second]
    assert listed(browser.get("/samples/?urgent=yes")) == listed(browser.get("/requests/?urgent=yes")) == [third]
    assert listed(browser.get("/samples/?urgent=no")) == listed(browser.get("/requests/?urgent=no")) == [second, first]
    for name in ("samples", "requests", "search"):
        rows = csv.DictReader(StringIO(browser.get(f"/exports/{name}.csv").getvalue().decode("utf-8-sig")))
        assert [row["Urgent"] for row in rows] == ["Yes", "", ""]
    for sample in three:
        submitted(analyst, sample)
    for address in ("/", "/review/"):
        page = browser.get(address)
        assert listed(page) == [third, first, second] and page.text.count('state-urgent">Urgent<') == 1
    browser.post(f"/requests/{three[2].request_id}/urgent/", {"urgent": "no"})
    assert listed(browser.get("/review/")) == [first, second, third]
    assert [event.action for event in history.of(three[2])].count("no_longer_urgent") == 1


def test_urgency_spoils_no_review_and_reaches_no_certificate(analyst, supervisor, viewer, customer):
    sample = new_sample(analyst, customer)
    seen = submitted(analyst, sample)
    Api(supervisor).patch(f"samples/{sample.pk}", {"is_urgent": True})
    Api(supervisor).patch(f"requests/{sample.request_id}", {"is_urgent": True})
    review.approve(supervisor, [review.Approval(seen, seen.version)], PASSWORD)
    certificate = sample.certificates.get()
    assert "urgent" not in str(certificate.snapshot).lower()
    planning.set_urgent(analyst, [sample], False)
    assert not differences.of(sample.certificates.get(), Lab.current())
    planning.set_request_urgent(analyst, sample.request)
    assert not Item.objects.get().is_urgent
    with pytest.raises(PermissionDenied):
        planning.set_urgent(viewer, [sample])


def test_assigning_is_not_entering_and_leaves_an_open_form_good(analyst, supervisor, customer):
    test = new_sample(analyst, customer).tests.get()
    planning.assign(supervisor, [test], supervisor)
    planning.assign(supervisor, [test], analyst)
    planning.assign(supervisor, [test], analyst)
    test = entry.submit(analyst, entry.enter(analyst, test, DIESEL, test.version))
    assert test.editor_ids == [analyst.pk] and not approved(supervisor, test).self_approved
    lines = history_wording.lines(history.of(test).filter(action="assigned"))
    assert [(change.label, change.old, change.new) for line in lines for change in line.changes] == [
        ("Assigned to", "The Supervisor", "The Analyst"),
        ("Assigned to", "", "The Supervisor"),
    ]
    assert not any(line.is_correction for line in lines)


def test_who_may_assign_what_to_whom(analyst, supervisor, viewer, new_user, three):
    own, theirs, done = (sample.tests.get() for sample in three)
    colleague, gone = new_user(Role.ANALYST, "colleague"), new_user(Role.ANALYST, "gone", is_active=False)
    planning.assign(colleague, [theirs], colleague)
    submitted(analyst, three[2])
    for user, tests, person, said in [
        (analyst, [own], colleague, "Only a supervisor"),
        (analyst, [own, theirs], analyst, "is assigned to The Colleague"),
        (analyst, [theirs], None, "is assigned to The Colleague"),
        (supervisor, [own], viewer, "may not enter"),
        (supervisor, [own], gone, "may not enter"),
        (supervisor, [own, done], analyst, "no longer open"),
    ]:
        with pytest.raises(Refused, match=said):
            planning.assign(user, tests, person)
    assert [assignee(test) for test in (own, theirs, done)] == [None, colleague, None]
    planning.assign(colleague, [theirs], None)
    assert assignee(theirs) is None


@pytest.mark.parametrize("change", [{"is_active": False}, {"role": Role.VIEWER}])
def test_a_retest_stays_with_its_analyst_until_they_leave(administrator, analyst, supervisor, three, change):
    tests = [sample.tests.get() for sample in three]
    planning.assign(supervisor, tests, analyst)
    for sample in three[:2]:
        certified(analyst, supervisor, sample)
    submitted(analyst, three[2])
    retest = review.withdraw(supervisor, tests[0], "Mixed up.")
    assert assignee(retest) == analyst
    people.save_user(administrator, analyst, change)
    assert [assignee(test) for test in (retest, tests[1], tests[2])] == [None, analyst, None]
    assert history.of(retest).first().changes == {"assigned_to": ["The Analyst", None]}
    assert assignee(review.withdraw(supervisor, tests[1], "Mixed up.")) is None


def test_the_home_page_leads_with_ones_own(analyst, supervisor, three, as_user):
    first, second, third = (sample.number for sample in three)
    own, boss = as_user(analyst), as_user(supervisor)
    for address in ("/", "/samples/", "/samples/worksheet/"):
        assert "assign" not in text_of(own.get(address)).lower()

    address = f"/tests/?request={three[2].request_id}"
    form = fields_of(boss.get(address))
    assert form["tests"] == [str(three[2].tests.get().pk)]
    assert "This field is required" in text_of(boss.post(address, form))
    assert "Tick the tests" in text_of(boss.post(address, {"assigned_to": analyst.pk}))
    assert "Assigned to: The Analyst" in text_of(boss.post(address, form | {"assigned_to": analyst.pk}, follow=True))
    boss.post(f"/tests/{three[0].tests.get().pk}/take/")
    home = own.get("/")
    assert listed(home) == [third, second, first] and "Assigned to: The Supervisor" in text_of(home)
    assert "is assigned to The Supervisor" in text_of(own.post(f"/tests/{three[0].tests.get().pk}/take/", follow=True))
    for address in ("/samples/", "/samples/worksheet/", "/tests/"):
        assert listed(own.get(address, {"assigned_to": analyst.pk})) == [third]
        assert listed(own.get(address, {"assigned_to": "null"})) == [second]

    def queries():
        with CaptureQueriesContext(connection) as made:
            own.get("/"), own.get("/tests/")
        return len(made)

    few = queries()
    for person in (analyst, supervisor):
        planning.assign(supervisor, [new_sample(analyst, three[0].request.client).tests.get()], person)
    assert queries() == few


def test_through_the_api(analyst, supervisor, viewer, three):
    api, sample = Api(supervisor), {"product_id": three[0].product_id}
    body = {"client_id": three[0].request.client_id, "is_urgent": True}
    api.post("requests", body, 422)
    order = api.post("requests", body | {"samples": [sample, sample | {"is_urgent": False}]}, 201)
    assert order["is_urgent"] and [item["is_urgent"] for item in order["items"]] == [True, False]
    late = api.post("samples", sample | {"request_id": order["id"], "is_urgent": True}, 201)
    assert [each["id"] for each in api.get("samples?urgent=yes")["items"]] == [order["items"][0]["id"], late["id"]]
    assert {each["full_name"] for each in api.get("analysts")} == {"The Administrator", "The Analyst", "The Supervisor"}
    ids = [late["tests"][0]["id"]]
    assert "assigned_to_id" in str(api.post("tests/assign", {"test_ids": ids, "assigned_to_id": viewer.pk}, 422))
    assert api.post("tests/assign", {"test_ids": ids, "assigned_to_id": analyst.pk})[0]["assigned_to_id"] == analyst.pk
    assert [each["id"] for each in api.get(f"tests?assigned_to={analyst.pk}&urgent=yes")["items"]] == ids
    assert not api.patch(f"requests/{order['id']}", {"is_urgent": False})["is_urgent"]
