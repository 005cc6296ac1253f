"""A sample's certificate leads with one table of its results."""

import copy
import html
import json
import re
from pathlib import Path

import pytest

from certificates import rendering, services
from fuels.models import Product, Specification
from fuels.services import specifications
from lab.models import Lab
from lab.services import entry, laboratory
from tests.certificates.test_pdf import stored_image
from tests.fuels.analysis import SUBCONTRACTOR, whole_sample
from tests.steps import PASSWORD, approved, certified, new_sample, pages_of, pdf_of


def text_of(markup):
    return " ".join(re.sub("[\u2066-\u2069]", "", html.unescape(re.sub("<[^>]+>", " ", markup))).split())


def rows_of(snapshot):
    table = re.search(r'(?s)<table class="results">.*?</table>', rendering.render_html(snapshot))[0]
    return [text_of(row) for row in table.split("</tr>")]


def measured(analyst, sample, key, value, **more):
    return entry.submit(analyst, entry.enter(analyst, sample.tests.get(method_key=key), {"value": value, **more}))


@pytest.fixture
def analysis(administrator, analyst, supervisor, customer, new_user):
    def issue(language, paper="A4"):
        letterhead = {"logo": stored_image("red"), "accreditation": "No. 7", "phone": "555 0100", "paper": paper}
        laboratory.change_settings(administrator, letterhead)
        sample = whole_sample(analyst, supervisor, customer, language, new_user("analyst", "second"))
        approved(supervisor, *sample.tests.all())
        return sample.certificates.get()

    return issue


@pytest.mark.parametrize("language", ["es", "fa"])
def test_twenty_tests_fit_the_shorter_paper(analysis, language):
    certificate = analysis(language, "Letter")
    (page,) = pages_of(pdf_of(certificate))
    assert len(certificate.test_ids) == 20
    assert [text for text in ("51.5", "2.846", "362.0", "410", "<-30", "-20") if text not in page] == []


def test_twenty_tests_say_all_on_one_page(analysis):
    certificate = analysis("en", "Letter")
    rows = rows_of(certificate.snapshot)
    expected = [
        "No. Test Method Result Unit Limits Uncertainty Verdict",
        "1 Appearance ‡ Visual clear and bright clear and bright Pass",
        "6 Flash point ‡ ASTM D93 51.5 °C above 55.0 U = 1.5 (k = 2) Fail",
        "Recovered at 250 °C 37.0 % V/V below 65 Pass",
        "9 Cetane index (calculated) ISO 4264 52.3 at least 46.0 Pass",
        "10 Boiling range ‡ In-house 126 °C",
        "15 Oxidation stability by the accelerated induction period method EN 15751:2014 31.5 h at least 20.0 Pass",
        "16 Wear scar diameter † ‡ ISO 12156-1 410 µm at most 460 Pass",
        "19 Acid number ‡ ASTM D664 0.08 mg KOH/g U = 0.021 (k = 2)",
        "Net heat of combustion (constant pressure) 42.93 MJ/kg at least 42.50 Pass",
    ]
    assert [row for row in expected if row not in rows] == []
    assert sum("Density" in row for row in rows) == 1
    (page,) = map(text_of, map(html.escape, pages_of(pdf_of(certificate))))
    said = [
        *(
            "Road diesel (the laboratory's edition 1): Fail",
            "outside the verdict: Oxidation stability",
            "Simple acceptance",
        ),
        *(f"† Subcontracted: [16] {SUBCONTRACTOR}", "‡ Outside the scope", "Initial boiling point: 172.0 °C"),
        *("2026-05-05 [1–10]", "2026-05-06 [11–20]", "Place of test", "Tested by [1–10]", "The Second", "ISO 3170"),
        *("835.3 kg/m³ (ASTM D4052", "do not replace a measurement", "[7] The result is the mean", "End of the"),
    ]
    assert [text for text in said if text not in page] == []


def test_a_lab_that_claims_no_accreditation_marks_nothing_and_empty_columns_are_left_out(analyst, supervisor, customer):
    sample = new_sample(analyst, customer, "flash-point")
    approved(supervisor, measured(analyst, sample, "flash-point", "61,3"))
    assert rows_of(sample.certificates.get().snapshot)[:2] == [
        "No. Test Method Result Unit",
        "1 Flash point ASTM D93 61.5 °C",
    ]


def test_a_value_from_the_customer_is_said_to_be_so(analyst, supervisor, customer):
    sample = new_sample(analyst, customer, "density")
    approved(supervisor, measured(analyst, sample, "density", "835.3", density_source="customer"))
    assert "The customer supplied this value" in rendering.render_html(sample.certificates.get().snapshot)


@pytest.fixture
def specify(supervisor):
    def save(limits):
        values = {"name": "Contract", "limits": limits, "rule": "simple", "is_usual": True}
        specifications.save_specification(supervisor, Specification(product=Product.objects.get(name="Diesel")), values)

    return save


def test_a_limit_in_another_unit_than_the_result_names_its_own(specify, analyst, supervisor, customer):
    specify({"sulfur_pct": {"maximum": "0.30"}})
    sample = new_sample(analyst, customer, "sulfur")
    approved(supervisor, measured(analyst, sample, "sulfur", "8.2", unit="mg_kg"))
    assert rows_of(sample.certificates.get().snapshot)[1].endswith("8.2 mg/kg at most 0.30 % m/m Pass")


def test_a_limited_input_has_a_row_with_its_own_method(specify, analyst, supervisor, customer):
    specify({"sulfur_pct": {"maximum": "0.01"}})
    certificate = certified(analyst, supervisor, new_sample(analyst, customer), sulfur_method="ASTM D5453")
    assert "Sulfur ASTM D5453 0.05 % m/m at most 0.01 Fail" in rows_of(certificate.snapshot)


def test_a_negative_limit_keeps_its_sign_in_front_in_persian(specify, analyst, supervisor, customer):
    specify({"cfpp_c": {"maximum": "-20"}})
    sample = new_sample(analyst, customer, "cfpp", language="fa")
    approved(supervisor, measured(analyst, sample, "cfpp", "-21"))
    assert re.search("[\u2066\u2068]-20\u2069", rendering.render_html(sample.certificates.get().snapshot))


def test_a_test_still_to_come_is_outstanding_and_not_left_out(specify, analyst, supervisor, customer):
    specify({"cfpp_c": {"maximum": "-20"}, "flash_point_c": {"minimum": "55"}, "cetane_number": {"minimum": "51"}})
    sample = new_sample(analyst, customer, "cfpp", "flash-point")
    approved(supervisor, measured(analyst, sample, "cfpp", "-21"))
    snapshot = services.issue(supervisor, sample, PASSWORD).snapshot
    assert (snapshot["outstanding"], snapshot["table"]["conformity"]["left_out"]) == (
        ["Flash point"],
        ["Cetane number"],
    )


def test_a_revision_names_an_uncertainty_that_has_changed(analyst, supervisor, customer):
    sample = new_sample(analyst, customer, "flash-point")
    approved(supervisor, measured(analyst, sample, "flash-point", "61"))
    specifications.state_uncertainties(supervisor, {"flash-point.flash_point_c": {"uncertainty": "1.5"}})
    assert services.propose(sample, Lab.current()).changes == [
        {"label": "Flash point · Uncertainty", "old": "", "new": "U = 1.5 (k = 2)"}
    ]


def test_signatures_take_a_result_along_to_a_new_page(analyst, supervisor, customer):
    sample = new_sample(analyst, customer, "flash-point")
    approved(supervisor, measured(analyst, sample, "flash-point", "61"))
    snapshot, page_counts = copy.deepcopy(sample.certificates.get().snapshot), set()
    (section,), (row,) = snapshot["sections"], snapshot["table"]["tests"]
    for count in (44, 51, 54, 57):
        snapshot["sections"], snapshot["table"]["tests"] = [section] * count, [row] * count
        pages = pages_of(rendering.render_pdf(snapshot))
        page_counts.add(len(pages))
        assert "Approved by" in pages[-1]
        assert "Flash point" in pages[-1], count
    assert page_counts == {1, 2}


def test_signatures_are_not_left_alone_without_a_table_either(certificate):
    snapshot, page_counts = copy.deepcopy(certificate.snapshot), set()
    del snapshot["table"]
    for count in range(4, 25, 4):
        snapshot["sections"][0]["remarks"] = "line\n" * count
        pages = pages_of(rendering.render_pdf(snapshot))
        page_counts.add(len(pages))
        assert "line line" in pages[-1], count
    assert page_counts == {1, 2}


def test_a_lone_figure_keeps_the_name_of_its_test(analyst, supervisor, customer):
    sample = new_sample(analyst, customer, "distillation")
    approved(supervisor, entry.submit(analyst, entry.enter(analyst, sample.tests.get(), {"distillation_95": "351"})))
    assert rows_of(sample.certificates.get().snapshot)[1] == "1 Distillation: 95 % recovered ASTM D86 351.0 °C"


def test_a_snapshot_of_the_first_release_is_drawn_as_it_was_frozen(db):
    snapshot = json.loads((Path(__file__).parent / "snapshot-0.1.0.json").read_text())
    (page,) = map(text_of, map(html.escape, pages_of(rendering.render_pdf(snapshot))))
    said = ("45.59", "42.78", "845.3", "at least 42.80", "U = 0.10 (k = 2)", "Conditional fail", "The Supervisor")
    assert [text for text in said if text not in page] == []


def test_a_page_that_overflows_is_set_closer_and_only_then(certificate):
    snapshot = copy.deepcopy(certificate.snapshot)
    (roomy,) = pages_of(rendering.render_pdf(snapshot))
    snapshot["sections"][0]["remarks"] = "line\n" * 22
    assert len(pages_of(rendering.html_to_pdf(rendering.render_html(snapshot)))) == 2
    (close,) = pages_of(rendering.render_pdf(snapshot))
    assert ["Property Value Unit" in page for page in (roomy, close)] == [True, False]
    assert "845.3" in close
