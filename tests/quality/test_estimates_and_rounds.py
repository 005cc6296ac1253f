from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils import timezone

from certificates.models import Certificate
from fuels.catalogue.services import put_tests
from fuels.models import Specification, Uncertainties
from fuels.services import specifications
from lab import jobs
from lab.errors import Refused
from lab.methods import METHODS
from lab.services import entry
from labsite.operations import verifying
from quality import precision
from quality.models import Chart, Investigation, Round
from quality.services import controls, estimates, investigations, reports, rounds
from tests.labsite.api.conftest import Api
from tests.quality.conftest import FLASH_POINT, ago
from tests.steps import PASSWORD, approved, new_sample, pages_of


@pytest.fixture
def take_part(analyst):
    def add(days, result, **values):
        figures = {"result": result, "assigned": "62", "sigma": "1.5", "assigned_expanded": "0.8"}
        named = {"provider": "Scheme", "name": f"R{days}", "tested_on": timezone.localdate(ago(days))}
        return rounds.save_round(
            analyst, Round(), FLASH_POINT | named | {k: Decimal(v) for k, v in figures.items()} | values
        )

    return add


def test_an_adopted_uncertainty_reaches_new_certificates_only(based, supervisor, flash_point):
    approved(supervisor, flash_point(2))
    chart = controls.save_chart(
        supervisor, based, {"certified_value": Decimal("61.5"), "certified_uncertainty": Decimal(1)}
    )
    # Σ(x − 61.96)² = 13.728, so s² = 0.7225: 2·√(0.7225 + 0.46² + 0.7225/20 + 0.5²) = 2.209
    assert estimates.adopt(supervisor, chart, "reference").results["expanded"] == pytest.approx(2.209, abs=1e-3)
    assert Uncertainties.current().stated == {
        "flash-point.flash_point_c": {"uncertainty": "2.2", "coverage_factor": "2"}
    }
    approved(supervisor, flash_point(1))
    assert ["2.2" in str(each.snapshot["table"]) for each in Certificate.objects.order_by("pk")] == [False, True]


@pytest.mark.parametrize("limits", [None, {"lubricity_um": {"maximum": "1000"}}])
def test_an_absolute_uncertainty_is_not_stated_far_above_its_control(chart, analyst, supervisor, customer, limits):
    about = {"method_key": "lubricity", "quantity": "lubricity_um", "certified_value": Decimal(300)}
    chart = controls.save_chart(
        supervisor, Chart(material=chart.material), about | {"certified_uncertainty": Decimal(20)}
    )
    past = [(ago(40 - i), Decimal(290 + i % 2 * 20)) for i in range(20)]
    controls.import_results(analyst, chart, past, "past.csv", b"-")
    estimates.adopt(supervisor, chart, "reference")
    contract = limits and specifications.save_specification(
        supervisor, Specification(), {"name": "Contract", "limits": limits, "is_usual": False}
    )
    # 2·√(105.3 + 105.3/20 + 10²) = 29
    for typed, stated in (("600", "U = 29 (k = 2)"), ("610", "")):
        sample = new_sample(analyst, customer, "lubricity")
        specifications.agree(analyst, sample.request, contract)
        approved(supervisor, entry.submit(analyst, entry.enter(analyst, sample.tests.get(), {"value": typed})))
        [row] = sample.certificates.get().snapshot["table"]["tests"][0]["rows"]
        assert (row["uncertainty"], bool(row["limit"])) == (stated, bool(limits))


def test_an_uncertainty_from_rounds_needs_six(based, supervisor, take_part):
    for days in range(1, 6):
        take_part(days, "63")
    rounds.exclude(supervisor, take_part(9, "64"), "Bottle leaked")
    with pytest.raises(Refused, match=r"5\. At least 6"):
        estimates.adopt(supervisor, based, "rounds")
    take_part(6, "61")
    # 2·√(0.7225 + 1² + 0.4²) = 2.744
    assert estimates.adopt(supervisor, based, "rounds").results["reported"] == {"expanded": "2.7"}


def test_a_score_that_calls_for_action_opens_an_investigation(take_part, flash_point):
    take_part(20, "62.5"), take_part(10, "66")
    flash_point(25)
    test = flash_point(15)
    assert not Investigation.objects.exists()
    take_part(5, "66.5")
    assert investigations.in_doubt(Investigation.objects.get()) == [test]
    assert [hold.code for hold in test.holds] == ["quality.held_by_round"]
    with pytest.raises(Refused, match="already entered"):
        take_part(5, "62")


def test_the_method_s_reproducibility_is_taken_at_the_control_s_level(based, supervisor):
    definition = {name: part for name, part in METHODS["flash-point"].edition.data.items() if name != "number"}
    definition["results"] = [definition["results"][0] | {"reproducibility": "0.071 * x"}]
    put_tests(supervisor, {"flash-point": definition})
    assert precision.reproducibility(based.measured, 60.0) == "4.26"


def test_the_report_is_signed_and_the_lists_export(based, control, take_part, flash_point, supervisor, as_user):
    controls.exclude(supervisor, control("62.2", 9), "Draught <b>")
    test, found = flash_point(5), control("66", 4).investigation
    investigations.close(supervisor, found, "Worn shutter", "Replaced")
    take_part(3, "63.5")
    with pytest.raises(Refused, match="between the first day and today"):
        reports.sign(supervisor, timezone.localdate(), timezone.localdate(ago(1)), "en", PASSWORD)
    report = reports.sign(supervisor, timezone.localdate(ago(60)), timezone.localdate(), "en", PASSWORD)
    assert reports.sign(supervisor, timezone.localdate(ago(60)), timezone.localdate(), "en", PASSWORD) == report
    jobs.run_due()
    browser = as_user(supervisor)
    text = " ".join(pages_of(browser.get(f"/quality/reports/{report.pk}.pdf").content))
    for expected in ("59.286 – 64.634", "Draught <b>", "Worn shutter", test.item.number, "z = 1.00", "The Supervisor"):
        assert expected in text
    assert verifying.verify().faults == []
    exported = {"control-results": "Out of control", "investigations": test.item.number, "proficiency-rounds": "1.00"}
    for name, expected in exported.items():
        assert expected in b"".join(browser.get(reverse("lab:export", args=[name, "csv"]))).decode()


def test_the_api(based, analyst, viewer, flash_point):
    api, test = Api(analyst), flash_point(1)
    Api(viewer).post("control-results", {"chart_id": based.pk, "value": "62"}, 403)
    assert api.post("control-results", {"chart_id": based.pk, "value": "x"}, 422)["error"]["field"] == "value"
    sent = api.post("control-results", {"chart_id": based.pk, "value": "66.0", "tested_at": None}, 201)
    assert (sent["value"], sent["state"], sent["broken_rules"]) == ("66.0", "out", ["limits", "ewma"])
    assert api.get(f"control-results?chart={based.pk}")["items"][-1]["id"] == sent["id"]
    assert api.get("investigations?status=open")["items"][0]["test_ids"] == [test.pk]
    assert api.get("control-charts")["items"][0]["baselines"][0]["results"]["reported"]["centre"] == "61.960"
    assert api.get("control-materials")["items"][0]["lot"] == "A"
    assert api.get(f"tests/{test.pk}")["instrument_id"] == based.instrument_id
    named = {"method": "flash-point", "quantity": "flash_point_c", "provider": "Scheme", "name": "1"}
    body = named | {"tested_on": "2024-05-01", "result": "63.5", "assigned": "62", "sigma": "1.5"}
    assert api.post("proficiency-rounds", body | {"sigma": "0"}, 422)["error"]["field"] == "sigma"
    assert api.post("proficiency-rounds", body | {"method": "none"}, 422)["error"]["field"] == "quantity"
    assert api.post("proficiency-rounds", body, 201)["scores"]["z"] == 1
    assert len(api.get("proficiency-rounds")["items"]) == 1
