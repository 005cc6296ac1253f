import pytest

from certificates import services
from certificates.models import Certificate
from fuels.services.samples import change_sample
from lab.errors import Refused
from lab.methods import METHODS
from lab.services import entry, items, requests, review
from tests.steps import PASSWORD, approved, certified, pages_of, pdf_of, submitted


@pytest.fixture
def second_method(monkeypatch):
    """The estimate again under another key, as a second test for one sample."""
    method = type(METHODS["heat-estimate"])()
    method.key, method.title = "second", "Second test"
    monkeypatch.setitem(METHODS, "second", method)


def statuses():
    return list(Certificate.objects.order_by("pk").values_list("status", flat=True))


def amend(browser, sample, **fields):
    digest = browser.get(f"/items/{sample.pk}/issue/").context["form"].initial["digest"]
    data = {"digest": digest, "password": PASSWORD, "reason": "Misread label", **fields}
    return lambda: browser.post(f"/items/{sample.pk}/issue/", data)


def test_an_amendment_names_the_old_revision_what_changed_and_why(certificate, sample, analyst, supervisor, as_user):
    old_pdf = pdf_of(certificate)
    change_sample(analyst, sample, {"description": "Tank 9"})
    amend(as_user(supervisor), sample)()
    revised = services.latest(sample)
    assert (statuses(), revised.number) == (["superseded", "valid"], f"{certificate.number}-R2")
    assert revised.snapshot["issue"]["changes"] == [{"label": "Sample · Description", "old": "Tank 4", "new": "Tank 9"}]
    (page,) = pages_of(pdf_of(revised))
    assert all(text in page for text in (f"replaces {certificate.number}", "Misread label", "Tank 4", "Tank 9"))
    assert pdf_of(certificate) == old_pdf


@pytest.mark.parametrize("fault", [{"reason": ""}, {"password": "wrong"}])
def test_an_amendment_takes_a_reason_and_the_password(certificate, sample, supervisor, as_user, fault):
    assert list(amend(as_user(supervisor), sample, **fault)().context["form"].errors) == list(fault)
    assert statuses() == ["valid"]


def test_a_double_click_on_amend_makes_one_revision(certificate, sample, supervisor, as_user):
    click = amend(as_user(supervisor), sample)
    click()
    assert "changed after you opened this page" in click().text
    assert statuses() == ["superseded", "valid"]


def test_a_supervisor_signs_only_what_the_page_showed(certificate, sample, analyst, supervisor, as_user):
    click = amend(as_user(supervisor), sample)
    change_sample(analyst, sample, {"description": "Slipped in"})
    assert "changed after you opened this page" in click().text
    assert statuses() == ["valid"]


def test_a_translation_changes_the_language_and_nothing_else(certificate, sample, analyst, supervisor):
    requests.change_request(analyst, sample.request, {"language": "es"})
    revised = services.issue(supervisor, sample, PASSWORD, "A petición del cliente")
    assert revised.snapshot["issue"]["changes"] == [{"label": "Idioma", "old": "English", "new": "Español"}]


def test_withdrawing_a_test_withdraws_the_certificate_and_its_retest_revises_it(
    certificate, sample, analyst, supervisor
):
    review.withdraw(supervisor, sample.tests.get(), "Wrong sulfur")
    assert statuses() == ["withdrawn"]
    issue = certified(analyst, supervisor, sample, sulfur_pct="1.00").snapshot["issue"]
    assert (issue["replaces"], issue["reason"], statuses()) == (
        certificate.number,
        "Wrong sulfur",
        ["withdrawn", "valid"],
    )
    changes = {(change["old"], change["new"]) for change in issue["changes"]}
    assert {("45.59 MJ/kg", "45.24 MJ/kg"), ("0.05", "1.00")} <= changes


def test_a_certificate_is_withdrawn_once_with_a_reason(certificate, sample, supervisor, as_user):
    as_user(supervisor).post(f"/certificates/{certificate.pk}/withdraw/", {"reason": "Wrong client", "version": 1})
    sample.refresh_from_db()
    assert (statuses(), sample.status) == (["withdrawn"], "withdrawn")
    with pytest.raises(Refused, match="no longer stands"):
        services.withdraw(supervisor, certificate, "Again")


def test_the_certificate_waits_for_the_last_test_unless_a_partial_one_is_asked_for(
    second_method, sample, analyst, supervisor
):
    other = items.add_test(analyst, sample, "second")
    approved(supervisor, submitted(analyst, sample))
    assert statuses() == []
    partial = services.issue(supervisor, sample, PASSWORD)
    assert "partial. Still to be reported: Second test" in pages_of(pdf_of(partial))[0]
    approved(supervisor, entry.submit(analyst, other))
    assert statuses() == ["superseded", "valid"]
    assert len(services.latest(sample).snapshot["sections"]) == 2


def test_cancelling_the_last_open_test_leaves_the_signing_to_a_supervisor(
    second_method, sample, analyst, supervisor, as_user
):
    other = items.add_test(analyst, sample, "second")
    approved(supervisor, submitted(analyst, sample))
    entry.cancel(analyst, other, "Not wanted")
    assert "it has no certificate for them" in as_user(supervisor).get("/").text
    assert not services.issue(supervisor, sample, PASSWORD).is_partial


def test_a_further_test_does_not_bring_back_a_withdrawn_certificate(
    analyst, supervisor, sample, certificate, second_method
):
    services.withdraw(supervisor, certificate, "The sample was contaminated.")
    approved(supervisor, entry.submit(analyst, items.add_test(analyst, sample, "second")))
    sample.refresh_from_db()
    assert (statuses(), sample.status) == (["withdrawn"], "approved")


def test_cancelling_a_test_added_by_mistake_leaves_the_sample_certified(analyst, sample, certificate, second_method):
    entry.cancel(analyst, items.add_test(analyst, sample, "second"), "Added by mistake")
    sample.refresh_from_db()
    assert (statuses(), sample.status) == (["valid"], "issued")


def test_a_revision_gives_the_reason_for_each_retest(analyst, supervisor, sample, second_method):
    second = items.add_test(analyst, sample, "second")
    first = submitted(analyst, sample)
    approved(supervisor, first, entry.submit(analyst, second))
    retests = [review.withdraw(supervisor, test, reason) for test, reason in ((first, "One"), (second, "Two"))]
    approved(supervisor, *(entry.submit(analyst, retest) for retest in retests))
    assert services.latest(sample).snapshot["issue"]["reason"] == "One · Two"
