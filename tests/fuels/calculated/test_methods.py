"""The figures are those of the worked cases."""

import pytest

from lab.models import Test
from standards.findings import Refusal
from tests.calorimetry import steps as bombs
from tests.fuels.catalogue.conftest import bench as bench
from tests.steps import approved, pages_of, pdf_of

CURVE = {"distillation_10": "165.4", "distillation_50": "214.0", "distillation_90": "236.2"}


def test_each_fills_itself_in_from_the_other_tests(bench, as_user, analyst):
    keys = ("aviation-heat", "aviation-heat-aniline", "hydrogen-estimate")
    jet = bench(*keys, "density", "sulfur", "distillation", "aromatics", "aniline-point", product="Jet fuel")
    jet.enter("aromatics", "15.9")
    jet.enter("distillation", **CURVE)
    jet.enter("sulfur", sulfur_pct="0.09")
    assert jet.shown("aviation-heat") == {}
    jet.enter("density", "809.3")
    assert (jet.shown("aviation-heat"), jet.codes("aviation-heat")) == ({"net_mj_kg": "43.184"}, [])
    assert jet.shown("aviation-heat-aniline") == {}
    jet.enter("density", "822.6"), jet.enter("sulfur", sulfur_pct="0.19"), jet.enter("aniline-point", "58.8")
    assert jet.shown("aviation-heat-aniline") == {"net_mj_kg": "43.058"}
    jet.enter("density", "795.5"), jet.enter("aromatics", "11.7")
    jet.enter("hydrogen-estimate", t10_c="189.4", t50_c="199.0", t90_c="254.5")
    assert jet.shown("hydrogen-estimate") == {"hydrogen_estimate_pct": "14.19"}
    assert jet.shown("distillation")["distillation_90_c"] == "254.5"
    for key in keys:
        page = as_user(analyst).get(jet.test(key).method.entry_url(jet.test(key))).text
        assert "ρ = 795.5" in page and next(iter(jet.shown(key).values())) in page


def test_a_changed_input_returns_what_was_submitted(bench):
    fuel = bench("ccai", "viscosity-50", product="Heavy fuel oil")
    fuel.enter("ccai", density_kg_m3="978.3")
    with pytest.raises(Refusal, match=r"catalogue.waiting"):
        fuel.submit("ccai")
    fuel.enter("viscosity-50", "107")
    assert fuel.submit("ccai").figures[0].value == "854"
    fuel.enter("viscosity-50", ">2000")
    assert (fuel.test("ccai").state, fuel.shown("ccai")) == (Test.State.OPEN, {})
    with pytest.raises(Refusal, match=r"calculated.not_typed_here"):
        fuel.enter("ccai", viscosity_mm2_s="380")


def test_the_certificate_says_what_it_was_calculated_from(bench, supervisor, as_user):
    keys = ("cetane-index", "cetane-index-two-variable")
    diesel = bench(*keys)
    diesel.enter(keys[0], density_kg_m3="858.0", density_source="customer", t10_c="218.4", t50_c="283.9", t90_c="321.8")
    tests = [diesel.submit(key) for key in keys]
    assert "45.82231 → 45.8" in as_user(supervisor).get(tests[0].get_absolute_url()).text
    approved(supervisor, *tests)
    [text] = pages_of(pdf_of(diesel.sample.certificates.get()))
    for printed in ("45.8", "48.0", "ISO 4264", "ASTM D976", "procedure A", "not measured", "858.0", "The customer"):
        assert printed in text


def test_residual_energy_is_a_test_of_its_own(bench):
    fuel = bench("residual-energy", product="Heavy fuel oil")
    test = fuel.enter("residual-energy", density_kg_m3="992.4", sulfur_pct="2.57", water_pct="0.29", ash_pct="0.097")
    assert fuel.shown("residual-energy") == {"gross_mj_kg": "42.48", "net_mj_kg": "40.20"}
    assert [step.formula[-13:] for step in test.method.working(test.inputs, test.results)] == [
        "→ 42.48 MJ/kg",
        "→ 40.20 MJ/kg",
    ]


def test_a_bomb_takes_an_estimated_hydrogen_only_with_a_deviation(bench, analyst, supervisor):
    jet = bench("bomb-heat", "hydrogen-estimate", "aromatics", product="Jet fuel", received_at=bombs.ago(20))
    bombs.fuel(analyst, jet.enter("bomb-heat", sulfur_pct="0"), bombs.approved_calibration(analyst, supervisor))
    jet.enter("hydrogen-estimate", density_kg_m3="795.5", t10_c="189.4", t50_c="199.0", t90_c="254.5")
    jet.enter("aromatics", "11.7")
    assert jet.test("bomb-heat").results["net_mj_kg"] == pytest.approx(46 - 0.2122 * 14.19, abs=0.001)
    assert ("deviation", "bomb.estimated_hydrogen") in jet.codes("bomb-heat")
    jet.enter("bomb-heat", hydrogen_pct="14.00", hydrogen_method="ASTM D3701")
    assert jet.test("bomb-heat").results["net_mj_kg"] == pytest.approx(46 - 0.2122 * 14, abs=0.001)
    assert ("deviation", "bomb.estimated_hydrogen") not in jet.codes("bomb-heat")
