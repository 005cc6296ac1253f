"""A failure shows wherever its sample does, and is never signed unseen."""

from importlib import import_module

import pytest
from django.db.migrations.loader import MigrationLoader

from certificates import services as certificates
from fuels.conformity.assessing import assess
from fuels.models import Product, Specification
from fuels.services import corrections, samples, specifications
from lab import history
from lab.errors import Refused
from lab.models import Item, Lab, Test
from lab.services import entry, review
from labsite.operations.verifying import verify
from tests.fuels.pages import send, text_of
from tests.steps import PASSWORD, approved, certified, entry_form, new_sample, submitted

FAIL = '<span class="state state-rejected">Fail</span>'


@pytest.fixture
def specify(supervisor):
    def save(rule="simple", record=None, **limits):
        values = {"name": "Contract", "product": Product.objects.get(name="Diesel"), "is_usual": True, "rule": rule}
        return specifications.save_specification(supervisor, record or Specification(), values | {"limits": limits})

    return save


def beside(analyst, sample):
    return samples.register_sample(analyst, sample.request, {"product": sample.product}, ["heat-estimate"])


def stored(sample):
    return Item.objects.get(pk=sample.pk).verdict


def test_sulfur_at_ten_times_its_limit_fails_on_every_page(specify, analyst, customer, as_user):
    specify(sulfur_pct={"maximum": "0.05"})
    sample, other, browser = new_sample(analyst, customer), new_sample(analyst, customer), as_user(analyst)
    test, preview = sample.tests.get(), f"/tests/{sample.tests.get().pk}/preview/"
    for typed in (entry_form(test, sulfur="0.5"), entry_form(test, sulfur="0.5", density="", ash="")):
        assert "Fail:</strong> Sulfur" in text_of(browser.post(preview, typed))
    assert "Pass:</strong> Sulfur" in text_of(browser.post(preview, entry_form(test)))
    typed, live = {"sulfur": "0.5", "sulfur_unit": "pct"}, {"HX-Request": "true"}
    assert "Fail:</strong> Sulfur" in text_of(browser.post(f"/samples/{sample.pk}/properties/", typed, headers=live))
    cells = {f"seen-{sample.pk}": "", f"sulfur-{sample.pk}": "0.5", "sulfur_unit": "pct"}
    assert FAIL in text_of(browser.post("/samples/worksheet/", cells, headers=live))

    pages = ["/", "/samples/", "/samples/worksheet/", "/search/", f"/requests/{sample.request_id}/"]
    pages.append(sample.get_absolute_url())
    assert [page for page in pages if FAIL in text_of(browser.get(page))] == []
    entry.enter(analyst, test, {"sulfur_pct": "0.5"})  # alone, so that the test has no result yet
    assert [page for page in pages if FAIL not in text_of(browser.get(page))] == []
    assert list(browser.get("/samples/?verdict=off").context["page"].rows) == [sample]
    listed = browser.get("/requests/").context["page"].rows
    assert [(row, row.is_off_specification) for row in listed] == [(other.request, False), (sample.request, True)]
    assert browser.get("/requests/?verdict=off").context["page"].rows == [sample.request]

    entry.cancel(analyst, test, "Wrong can")
    assert stored(sample) == ""


def test_each_failure_is_acknowledged_like_a_deviation(specify, analyst, supervisor, customer, as_user):
    specify(sulfur_pct={"maximum": "0.01"}, ash_pct={"below": "0.01"}, water_pct={"maximum": "1"})
    test, browser = submitted(analyst, new_sample(analyst, customer)), as_user(supervisor)
    token = f"{test.pk}:{test.version}"
    assert "Sulfur is 0.05 % m/m, and the specification says: at most 0.01" in text_of(browser.get("/review/"))
    for ticked in ([], [f"{token}:1"]):
        page = browser.post("/review/", {"approve": token, "acknowledge": ticked, "password": PASSWORD})
        assert "Acknowledge each failure" in text_of(page)
    Test.objects.update(verdict="pass")  # nothing signed rests on it
    assert "its results give [fail]" in verify().faults[0]
    with pytest.raises(Refused, match="each failure"):
        review.approve(supervisor, [review.Approval(test, test.version)], PASSWORD)
    Test.objects.update(verdict="fail")
    browser.post("/review/", {"approve": token, "acknowledge": [f"{token}:0", f"{token}:1"], "password": PASSWORD})
    assert history.of(test).get(action="approved").changes["failures_acknowledged"] == [None, 2]


def test_a_maximum_typed_as_050_for_005_is_corrected_on_waiting_samples(
    specify, analyst, supervisor, customer, as_user
):
    contract = specify(sulfur_pct={"maximum": "0.50"})
    issued, elsewhere = new_sample(analyst, customer), new_sample(analyst, customer)
    waiting = beside(analyst, issued)
    certified(analyst, supervisor, issued, sulfur_pct="0.20")
    seen = submitted(analyst, waiting, sulfur_pct="0.20")
    submitted(analyst, elsewhere, sulfur_pct="0.20")
    browser = as_user(supervisor)
    page = send(browser, browser.get(f"/specifications/{contract.pk}/"), {"sulfur_pct.maximum": "0.05"})
    assert waiting.number in text_of(page) and issued.number not in text_of(page) and FAIL in text_of(page)
    assert "Give a reason" in text_of(send(browser, page)) and stored(waiting) == "pass"

    send(browser, page, reason="Typed 0.50 for 0.05", agreements=waiting.request.agreements.get().pk)
    assert [stored(each) for each in (issued, waiting, elsewhere)] == ["pass", "fail", "pass"]
    assert [assess(each.tests.get()).lines[0].maximum for each in (issued, waiting)] == ["0.50", "0.05"]
    assert certificates.propose(issued, Lab.current()).changes == []
    event = history.of(waiting).get(action="limits_corrected")
    assert (event.reason, event.changes["limits.sulfur_pct.maximum"]) == ("Typed 0.50 for 0.05", ["0.50", "0.05"])
    with pytest.raises(Refused, match="changed after you opened"):
        review.approve(supervisor, [review.Approval(seen, seen.version, [0])], PASSWORD)

    # Withdrawn for a retest, it waits again.
    review.withdraw(supervisor, issued.tests.get(), "Wrong limit")
    assert set(corrections.apply(supervisor, contract, "As before")) == {issued, elsewhere}
    assert stored(issued) == "fail" and verify().faults == []


def test_an_approved_result_that_comes_to_fail_holds_the_certificate(specify, analyst, supervisor, customer):
    contract = specify(net_mj_kg={"minimum": "42.0"})
    sample = new_sample(analyst, customer, "heat-estimate", "vapour-pressure")
    approved(supervisor, submitted(analyst, sample))
    corrections.apply(supervisor, specify(record=contract, net_mj_kg={"minimum": "43.0"}), "A slip")
    with pytest.raises(Refused, match="Keep or withdraw"):
        certificates.issue(supervisor, sample, PASSWORD)
    corrections.apply(supervisor, specify(record=contract, net_mj_kg={"minimum": "42.5"}), "Another")
    assert certificates.issue(supervisor, sample, PASSWORD).is_partial


def test_a_sulfur_maximum_of_500_in_the_per_cent_row_is_refused(supervisor, as_user):
    browser, typed = as_user(supervisor), {"name": "Contract", "is_usual": None}
    page = send(browser, browser.get("/specifications/new/"), typed, new_limit="sulfur_pct", add_limit="")
    page = send(browser, page, {"sulfur_pct.maximum": "500"})
    assert "Did you mean mg/kg?" in text_of(page) and not Specification.objects.filter(name="Contract")
    assert "outside the usual results" in text_of(send(browser, page, {"sulfur_pct.maximum": "10"}))


@pytest.mark.parametrize(("typed", "printed"), [("0.0996", "0.10"), ("0.1234", "0.12"), ("0.080", "0.080")])
def test_u_is_stated_to_two_figures(specify, analyst, supervisor, customer, typed, printed):
    specifications.state_uncertainties(supervisor, {"heat-estimate.net_mj_kg": {"uncertainty": typed}})
    specify("guard-band", net_mj_kg={"minimum": "42.80"})
    (line,) = assess(submitted(analyst, new_sample(analyst, customer))).lines
    assert (line.uncertainty, float(line.margin)) == (printed, float(printed))


# The diesel has a net heat of 42.78 with R = 0.15, and 0.05 % of sulfur and of water.
@pytest.mark.parametrize(
    ("rule", "limits", "verdicts"),
    [
        ("simple", {"sulfur_mg_kg": {"maximum": "499"}}, ["fail", "pass", "fail", ""]),
        ("simple", {"water_vol_pct": {"maximum": "1"}}, ["undecided", "undecided", "", ""]),
        ("simple", {"sulfur_pct": {"minimum": "0.001"}}, ["pass", "undecided", "pass", ""]),
        ("iso-4259", {"net_mj_kg": {"minimum": "42.80"}}, ["conditional-fail", "conditional-fail", "", ""]),
        ("guard-band", {"sulfur_pct": {"maximum": "0.052"}}, ["conditional-pass", "pass", "fail", ""]),
    ],
)
def test_the_migration_gives_stored_samples_their_verdicts(
    specify, analyst, supervisor, customer, rule, limits, verdicts
):
    specifications.state_uncertainties(supervisor, {"sulfur_pct": {"uncertainty": "0.003"}})
    specify(rule, **limits)
    plain = new_sample(analyst, customer)
    bound, draft, blank = (beside(analyst, plain) for _ in range(3))
    submitted(analyst, plain)
    submitted(analyst, bound, sulfur_pct="<0.04")
    entry.enter(analyst, draft.tests.get(), {"sulfur_pct": "0.5"})
    assert list(map(stored, (plain, bound, draft, blank))) == verdicts
    for model in (Item, Test):
        model.objects.update(verdict="")
    as_then = MigrationLoader(None).project_state(("operations", "0003_verdicts")).apps
    import_module("labsite.operations.migrations.0003_verdicts").stamp(as_then, None)
    assert list(map(stored, (plain, bound, draft, blank))) == verdicts
    assert [test.verdict for test in Test.objects.all()] == verdicts
