from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection

from certificates.models import Certificate
from fuels.services.samples import change_sample
from lab.errors import Refused
from lab.models import Test
from lab.services import entry, laboratory, review
from tests.fuels.analysis import whole_sample
from tests.steps import DIESEL, PASSWORD, approved, new_sample, submitted


@pytest.fixture
def test(analyst, customer):
    return submitted(analyst, new_sample(analyst, customer))


def sign(browser, *tests, **fields):
    data = {"approve": [f"{test.pk}:{test.version}" for test in tests], "password": PASSWORD, **fields}
    return browser.post("/review/", data)


def states(*tests):
    return [Test.objects.get(pk=test.pk).state for test in tests]


def test_the_queue_shows_inputs_results_findings_and_history_together(analyst, supervisor, customer, as_user):
    submitted(
        analyst, new_sample(analyst, customer), density_kg_m3="1020", sulfur_pct="1", water_pct="0.1", ash_pct="0.05"
    )
    page = as_user(supervisor).get("/review/").text
    assert all(part in page for part in (">1020<", ">40.14<", "outside the method", "Submitted for review"))


def test_one_password_signs_a_batch_and_each_sample_gets_its_certificate(analyst, supervisor, customer, as_user):
    tests = [submitted(analyst, new_sample(analyst, customer)) for _ in range(3)]
    assert sign(as_user(supervisor), *tests).status_code == 302
    assert [number[-5:] for number in Certificate.objects.order_by("pk").values_list("number", flat=True)] == [
        "00001",
        "00002",
        "00003",
    ]


@pytest.mark.parametrize("password", ["", "wrong"])
def test_nothing_is_signed_without_the_password(test, supervisor, as_user, password):
    response = sign(as_user(supervisor), test, password=password)
    assert list(response.context["form"].errors) == ["password"]
    assert f'value="{test.pk}:{test.version}" checked' in response.text
    assert states(test) == ["submitted"]


def test_an_analyst_cannot_approve_through_the_service_either(test, new_user):
    with pytest.raises(PermissionDenied):
        approved(new_user("analyst", "second"), test)


def test_nobody_approves_what_they_entered_even_if_another_submitted_it(analyst, supervisor, customer, as_user):
    test = entry.enter(supervisor, new_sample(analyst, customer).tests.get(), DIESEL)
    test = entry.submit(analyst, test)
    assert "another supervisor must approve" in sign(as_user(supervisor), test).context["form"].non_field_errors()[0]
    assert states(test) == ["submitted"]


def test_a_lab_may_allow_self_approval_and_the_record_says_so(administrator, supervisor, customer):
    laboratory.change_settings(administrator, {"allow_self_approval": True})
    test = approved(supervisor, submitted(supervisor, new_sample(supervisor, customer)))
    assert test.item.events.filter(action="self_approved").exists()
    assert "also entered it" in Certificate.objects.get().snapshot["sections"][0]["statements"][-1]


def test_each_deviation_must_be_acknowledged_and_a_batch_is_all_or_nothing(
    test, analyst, supervisor, customer, as_user
):
    doubtful = submitted(analyst, new_sample(analyst, customer, product="Waste oil"), density_kg_m3="1020")
    first, second = (f"{doubtful.pk}:{doubtful.version}:{position}" for position in range(2))
    assert "Acknowledge each deviation" in sign(as_user(supervisor), test, doubtful, acknowledge=[first]).text
    assert (states(test, doubtful), Certificate.objects.count()) == (["submitted"] * 2, 0)
    sign(as_user(supervisor), test, doubtful, acknowledge=[first, second])
    assert states(test, doubtful) == ["approved"] * 2


def test_a_page_from_before_the_test_was_returned_and_changed_is_stale(test, analyst, supervisor, as_user):
    review.send_back(supervisor, test, "Check the sulfur.")
    submitted(analyst, test.item.sample, sulfur_pct="0.50")
    assert "changed after you opened the page" in sign(as_user(supervisor), test).text
    assert states(test) == ["submitted"]


def test_a_page_from_before_the_sample_was_renamed_is_stale(test, analyst, supervisor, as_user):
    change_sample(analyst, test.item.sample, {"description": "Another tank"})
    assert "changed after you opened the page" in sign(as_user(supervisor), test).text


@pytest.mark.parametrize("ticked", ["x", "1", "99999:1", f"{10**30}:1"])
def test_a_damaged_form_is_refused(test, supervisor, as_user, ticked):
    assert "damaged" in sign(as_user(supervisor), approve=ticked).text


def test_a_double_click_issues_one_certificate_and_shows_no_error(test, supervisor, as_user):
    assert [sign(as_user(supervisor), test).status_code for _click in range(2)] == [302, 302]
    assert Certificate.objects.count() == 1


@pytest.mark.django_db(transaction=True)
def test_two_approvals_at_the_same_instant_issue_one_certificate(test, supervisor):
    together = Barrier(2)

    def click(_number):
        together.wait()
        try:
            return bool(review.approve(supervisor, [review.Approval(test, test.version)], PASSWORD))
        except Refused:
            return False
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(click, range(2))) == [False, True]
    assert Certificate.objects.count() == 1


def test_returning_takes_a_reason_which_the_analyst_then_sees(test, analyst, supervisor, as_user):
    address = f"/tests/{test.pk}/return/"
    assert as_user(supervisor).post(address, {"version": test.version, "reason": " "}).context["form"].errors
    as_user(supervisor).post(address, {"version": test.version, "reason": "Check the ash."})
    assert "Returned" in as_user(analyst).get("/").text
    assert "Check the ash." in as_user(analyst).get(f"/tests/{test.pk}/entry/").text


def test_only_an_open_test_can_be_cancelled(test, analyst, supervisor):
    with pytest.raises(Refused, match="locked"):
        entry.cancel(analyst, test, "Not wanted.")
    review.send_back(supervisor, test, "The client called.")
    assert entry.cancel(analyst, test, "Not wanted.").item.status == "cancelled"


def test_a_page_of_the_queue_holds_whole_samples(analyst, supervisor, customer, as_user, monkeypatch):
    monkeypatch.setattr("lab.views.review.PAGE", 1)
    first, second = (new_sample(analyst, customer, "fame", "cfpp", "cloud-point") for _ in range(2))
    for key in ("fame", "cfpp"):
        for sample in (first, second):
            entry.submit(analyst, entry.enter(analyst, sample.tests.get(method_key=key), {"value": "5"}))
    page = as_user(supervisor).get("/review/").text
    assert (page.count('name="approve"'), second.number in page, "Cloud point" in page) == (2, False, True)


def test_a_correction_shows_although_the_history_is_folded(test, analyst, supervisor, as_user):
    assert "Corrections" not in as_user(supervisor).get("/review/").text
    review.send_back(supervisor, test, "Check the sulfur.")
    submitted(analyst, test.item.sample, sulfur_pct="0.50")
    assert "Corrections: " in as_user(supervisor).get("/review/").text


def test_a_sample_entered_once_has_no_corrections(analyst, supervisor, customer, as_user):
    whole_sample(analyst, supervisor, customer)
    assert "Corrections" not in as_user(supervisor).get("/review/").text
