"""Catalogue results on the pages that other methods share."""

from django.utils import translation

from fuels import measures, overview
from fuels.models import Sample
from lab.services import review
from tests.steps import approved


def test_a_trace_of_water_by_volume_is_not_reported_as_none(bench):
    own = bench("water")
    own.enter("water", "0.02", unit="% V/V")
    assert own.shown("water") == {"water_vol_pct": "0.020"}


def test_a_visual_test_is_cited_in_the_readers_language_whoever_typed_it(bench):
    own = bench("appearance")
    with translation.override("fa"):
        assert own.test("appearance").designation == "چشمی"
        own.enter("appearance", "hazy", method="چشمی")
    with translation.override("en"):
        assert own.test("appearance").designation == "Visual"


def test_a_trend_holds_results_above_a_bound(bench, supervisor, as_user):
    for value in ("61", ">110"):
        own = bench("flash-point")
        own.enter("flash-point", value)
        approved(supervisor, own.submit("flash-point"))
    page = as_user(supervisor).get("/samples/trend/?measure=flash-point.flash_point_c")
    plotted = [(layer["label"], [y for _x, y in layer["data"]]) for layer in page.context["chart"]["layers"]]
    assert plotted == [("Diesel", [61]), ("Diesel · above the value shown", [110])]
    assert "&gt;110" in page.text


def test_uncertainties_that_are_not_stated_are_folded_away(supervisor, as_user):
    shown, _summary, folded = as_user(supervisor).get("/specifications/uncertainties/").text.partition("none stated")
    assert "sulfur_pct.uncertainty" in shown and "flash_point_c.uncertainty" in folded


def test_review_says_that_an_approved_line_has_fallen_behind(bench, supervisor, as_user):
    own = bench("ccai", "density", "viscosity-50", product="Heavy fuel oil")
    own.enter("density", "978.3"), own.enter("viscosity-50", "107")
    approved(supervisor, own.submit("ccai"))
    own.enter("viscosity-50", "170"), own.submit("viscosity-50")
    assert "Changed since approval" in as_user(supervisor).get("/review/").text


def test_exports_and_trends_hold_the_certified_figure_of_a_property(bench, supervisor, as_user):
    for _sample in range(2):
        own = bench("cetane-index-two-variable", "density")
        own.enter("cetane-index-two-variable", density_kg_m3="845.34", t50_c="270")
        approved(supervisor, own.submit("cetane-index-two-variable"), own.submit("density"))
    exported = as_user(supervisor).get("/exports/samples.csv").getvalue().decode()
    assert ",845.3," in exported and "845.34" not in exported
    points = overview.points(Sample.objects.all(), measures.measures()["density_kg_m3"], most=2)
    assert [point.shown for point in points] == ["845.3", "845.3"]


def test_withdrawing_a_result_does_not_bar_the_supervisor_from_what_follows_it(bench, supervisor):
    own = bench("ccai", "viscosity-50", product="Heavy fuel oil")
    own.enter("ccai", density_kg_m3="978.3"), own.enter("viscosity-50", "107")
    approved(supervisor, own.submit("viscosity-50"))
    own.submit("ccai")
    review.withdraw(supervisor, own.test("viscosity-50"), "Wrong tube")
    own.enter("viscosity-50", "170")
    approved(supervisor, own.submit("viscosity-50"), own.submit("ccai"))
    assert own.sample.certificates.count() == 1


def test_a_calculated_test_names_the_result_that_it_waits_for(bench, analyst, as_user):
    test = bench("ccai").enter("ccai", density_kg_m3="978.3")
    assert "which this sample does not have yet" in as_user(analyst).get(test.method.entry_url(test)).text
