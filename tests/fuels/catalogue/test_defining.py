import json
import threading

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction

from fuels.catalogue import checking, files, loading, services, starter
from fuels.models import CatalogueEdition, CatalogueTest, Product
from lab.errors import Refused, Stale
from lab.methods import METHODS
from lab.models import Lab
from standards.findings import Refusal
from tests.steps import approved

HAZE = {"unit": "NTU", "step": "0.1", "repeatability": "0.05 * x", "reproducibility": "0.2 * x + 1"}
NEW = {"results-TOTAL_FORMS": 1, "results-INITIAL_FORMS": 0, "name_en": "Haze index", "designations": "IH 1, IH 2"}


def posted_back(response):
    """What a browser would send of the editor, untouched."""
    forms = (response.context["form"], response.context["results"].management_form, *response.context["results"])
    return {field.html_name: field.value() for form in forms for field in form if field.value() not in (None, False)}


def test_the_starter_passes_its_own_checks():
    for key, definition in starter.definitions().items():
        assert checking.cleaned(key, definition) == definition


def test_duplicates_are_checked_against_repeatability(define, bench):
    define("haze", HAZE | {"detection_limit": "0.5"})
    sample = bench("haze", "flash-point")
    for one, other, shown, codes in [
        ("19.5", "20.5", "20.0", []),  # r is 1.0 at the mean
        ("19.4", "20.6", "20.0", [("deviation", "catalogue.not_repeatable")]),
        ("<1", "<1", "<1", []),
        ("<1", "1.25", "<1.2", [("deviation", "catalogue.not_repeatable")]),
        ("0.3", "0.3", "<0.5", []),
    ]:
        sample.enter("haze", one, duplicate={"value": other})
        assert (sample.shown("haze"), sample.codes("haze")) == ({"haze_ntu": shown}, codes)
    assert sample.enter("haze", "20.04").reported[0].reproducibility == "5"
    sample.enter("flash-point", "60", duplicate={"value": "64"})
    assert sample.codes("flash-point") == [("note", "catalogue.unchecked")]


def test_a_new_edition_reaches_open_tests_alone(define, bench, supervisor):
    define("haze", HAZE, accredited=True)
    done, waiting, still_open = (bench("haze") for _ in range(3))
    for sample in (done, waiting, still_open):
        sample.enter("haze", "12.34")
    approved(supervisor, done.submit("haze"))
    waiting.submit("haze")
    define("haze", HAZE | {"step": "1"}, designations=["In-house 2"], subcontracted=True)
    for sample, expected in (
        (done, ("approved", "12.3", "In-house 1", True, None)),
        (waiting, ("submitted", "12.3", "In-house 1", True, None)),
        (still_open, ("open", "12", "In-house 2", False, "")),
    ):
        test = sample.test("haze")
        standing = (test.method.is_accredited(test.inputs), test.method.subcontractor(test.inputs))
        assert (test.state, test.figures[0].value, test.designation, *standing) == expected
        assert test.method.inputs(test) == test.inputs and test.method.calculate(test.inputs).values == test.results
    with pytest.raises(Refusal) as refused:
        define("haze", HAZE | {"unit": "FTU"})
    assert (refused.value.field, refused.value.code) == ("results[0].unit", "definition.in_use")
    define("haze", {"key": "haze_ftu_scale", "unit": "FTU"})
    assert done.shown("haze") == {"haze_ntu": "12.3"}


def test_unsound_definitions_are_refused_at_their_field(define, supervisor):
    define("first", {"step": "1", "formula": "flash_point + 1"})
    two = [{"names": {"en": name}, "step": "1", "formula": f"{other} + 1"} for name, other in ("ab", "ba")]
    for key, results, field, code in [
        ("haze", [{"step": "0"}], "step", "not_positive"),
        ("haze", [{"step": "1", "figures": 3}], "figures", "step_or_figures"),
        ("haze", [{"possible_from": 5, "possible_to": 1}], "possible_to", "range"),
        ("haze", [{"possible_to": 5, "usual_to": 9}], "usual_to", "not_possible"),
        ("haze", [{"repeatability": "0.1 * y"}], "repeatability", "only_x"),
        ("haze", [{"repeatability": "-1"}], "repeatability", "not_positive"),
        ("haze", [{"step": "1", "formula": "flashpoint + 1"}], "formula", "misspelt"),
        ("haze", [{"step": "1", "formula": "haze + 1"}], "formula", "circle"),
        ("haze", two, "formula", "circle"),
        ("flash-point", [{"unit": "°C", "step": "1", "formula": "first - 1"}], "formula", "circle"),
        ("haze", [{"kind": "rating", "options": [{"value": "A"}, {"value": "a"}]}], "options", "twice"),
        ("haze", [{"key": "flash_point", "unit": "°F"}], "key", "key_differs"),
        ("haze", [{"key": "hydrogen", "step": "1", "formula": "density"}], "key", "property"),
        ("haze", [{"stepp": "1"}], "stepp", "unknown_field"),
        ("flash-point", [{"unit": "°F"}], "unit", "in_use"),
    ]:
        with pytest.raises(Refusal) as refused:
            define(key, *results)
        assert (refused.value.field, refused.value.code) == (f"results[0].{field}", f"definition.{code}")
    with pytest.raises(Refusal, match="key_taken"):
        define("heat-estimate", HAZE)
    with pytest.raises(Stale):
        services.save_test(supervisor, "first", {}, version=7)
    assert "haze" not in METHODS


def test_a_retired_test_is_not_ordered_and_its_results_still_open(define, bench):
    define("haze", HAZE)
    sample = bench("haze")
    Product.objects.update(usual_tests=["haze", "ash"])
    define("haze", HAZE, offered=False)
    assert Product.objects.first().usual_tests == ["ash"]
    assert sample.enter("haze", "1").figures[0].value == "1.0"
    with pytest.raises(Refused, match="no longer offered"):
        bench("haze")


def test_a_process_notices_the_change_of_another_with_no_further_query(define, django_assert_num_queries):
    before = METHODS._latest
    define("haze", HAZE)
    METHODS._latest = before  # as in a process that has not heard of it
    METHODS.keep_to(before[0])
    assert "haze" not in METHODS
    Lab.current()
    with django_assert_num_queries(1):
        Lab.current()
        assert str(METHODS["haze"].title) == "Haze"


def test_a_change_that_is_not_committed_is_seen_by_nobody_else(define, lab):
    seen, stamp = [], lab.methods_stamp
    elsewhere = threading.Thread(target=lambda: seen.append("haze" in METHODS))
    with transaction.atomic():
        define("haze", HAZE)
        elsewhere.start()
        elsewhere.join()
        transaction.set_rollback(True)
    assert (Lab.current().methods_stamp, "haze" in METHODS, seen) == (stamp, False, [False])


def test_a_supervisor_defines_a_test_on_one_page(supervisor, as_user, bench):
    browser = as_user(supervisor)
    typed = NEW | {"results-0-unit": "°C", "results-0-step": "0,5", "results-0-trial": "flash_point = 70,2"}

    def live(formula):
        data = typed | {"results-0-formula": formula, "name_en": "Haze index", "designations": ""}
        return browser.post("/catalogue/new/", data, headers={"HX-Request": "true"}).text

    assert "flash_point = 70.2 °C → 15.0 °C" in live("flash_point - 55")
    assert "Did you mean flash_point?" in live("flashpoint - 55")
    assert "in a circle" in live("haze_index + 1")
    refused = browser.post("/catalogue/new/", typed | {"results-0-formula": "flash_point -"})
    assert "not a whole formula" in refused.context["results"][0].errors["formula"][0] and "70,2" in refused.text
    assert browser.post("/catalogue/new/", typed | {"results-0-formula": "flash_point - 55"}).status_code == 302
    assert "is taken" in browser.post("/catalogue/new/", NEW).text
    sample = bench("flash-point", "haze-index")
    sample.enter("flash-point", "61,3")
    assert (sample.shown("haze-index"), sample.test("haze-index").designation) == ({"haze_index_c": "6.5"}, "IH 1")


def test_saving_a_test_untouched_makes_no_edition(supervisor, as_user):
    browser, editions = as_user(supervisor), CatalogueEdition.objects.count()
    for key in ("appearance", "water", "viscosity-40", "copper-strip", "distillation", "metals"):
        address = f"/catalogue/tests/{key}/"
        assert browser.post(address, posted_back(browser.get(address))).status_code == 302
    assert CatalogueEdition.objects.count() == editions
    browser.post("/catalogue/accreditation/", {"accredited": ["ash", "water"], "was_accredited": ["water"]})
    assert [key for key, method in loading.catalogue().items() if method.edition.is_accredited] == ["ash"]


def empty_the_catalogue():
    CatalogueEdition.objects.all().delete()
    CatalogueTest.objects.all().delete()
    Lab.objects.update(methods_stamp="")


def test_an_older_lab_adds_the_starter_with_one_click(supervisor, as_user, define):
    empty_the_catalogue()
    define("flash-point", HAZE)
    browser = as_user(supervisor)
    assert "Add the starter catalogue" in browser.get("/catalogue/").text
    assert "Add the starter catalogue" not in browser.post("/catalogue/starter/", follow=True).text
    assert loading.catalogue().keys() == starter.definitions().keys()
    assert METHODS["flash-point"].designations == ("In-house 1",)


def test_an_exported_catalogue_loads_elsewhere_whole_or_not_at_all(supervisor, as_user, define):
    define("haze", HAZE, offered=False, names={"fa": "کدری"})
    define("twice", {"figures": 3, "formula": "2 * haze"})
    browser = as_user(supervisor)
    exported = browser.get("/catalogue/export/").content
    empty_the_catalogue()
    broken = exported.replace(b"2 * haze", b"2 * maze_x_y")
    for content, words in ((broken, "results[0].formula"), (b"[1]", "not a catalogue"), (b"{", "not valid JSON")):
        page = browser.post("/catalogue/load/", {"file": SimpleUploadedFile("c.json", content)})
        assert words in page.text and not CatalogueTest.objects.exists()
    browser.post("/catalogue/load/", {"file": SimpleUploadedFile("c.json", exported.decode().encode("utf-16"))})
    assert json.loads(files.export()) == json.loads(exported)
    other = exported.replace(b"2 * haze", b"3 * haze")
    assert files.load(supervisor, other, replace=False).changed == []
    assert files.load(supervisor, other).changed == ["twice"]


def test_a_script_that_has_not_read_the_lab_still_finds_the_catalogue(lab):
    del METHODS._seen.kept
    assert "flash-point" in loading.catalogue()
