import pytest
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _
from playwright.sync_api import expect

from certificates.models import Certificate
from lab.services import people
from tests.boilers import steps
from tests.steps import PASSWORD, pages_of, pdf_of

TABLET = {"viewport": {"width": 820, "height": 1180}, "has_touch": True}
PERSIAN_DIGITS = str.maketrans("0123456789.", "۰۱۲۳۴۵۶۷۸۹٫")
AS_TYPED = {"en": str, "es": lambda v: str(v).replace(".", ","), "fa": lambda v: str(v).translate(PERSIAN_DIGITS)}


def fill(page, values, typed=str):
    for name, value in values.items():
        page.fill(f"[name='{name}']", typed(value))


def press(page, label):
    page.get_by_role("button", name=_(label), exact=True).click()


def save_set(page, values, typed=str):
    fill(page, values, typed)
    press(page, "Save the set")


def stored_sets(page):
    return page.locator("#live .boiler-sets tbody a")


@pytest.mark.parametrize("language", ["en", "es", "fa"])
def test_a_gas_fired_steam_boiler_goes_from_two_firing_rates_to_a_signed_report(
    open_page, analyst, supervisor, assert_accessible, language
):
    instruments, typed = steps.new_instruments(supervisor), AS_TYPED[language]
    page = open_page(people.change_own(analyst, {"language": language}), **TABLET)
    translation.activate(language)
    page.goto(reverse("boilers:boilers"))
    page.locator("main").get_by_role("link", name=_("Start a boiler test")).click()
    fill(page, {"client_name": "Sugar mill", "new-name": "Boiler 2", "new-site": "Mill", "new-rated_output_kw": 5200})
    fill(page, {"test-witnesses": "Buyer's engineer"})
    page.select_option("#id_language", language)
    assert_accessible(page)
    press(page, "Register")

    fill(page, {f"fuel.volume_pct.{gas}": pct for gas, pct in steps.GAS_CASE["fuel"]["volume_pct"].items()}, typed)
    expect(page.locator("[name='fuel.mass_pct.C']")).to_be_hidden()
    assert_accessible(page)
    press(page, "Save")

    for role, pk in instruments.items():
        page.select_option(f"[name='instruments.{role}']", str(pk))
    page.check("[name=analyser_checked_before]")
    page.check("[name=analyser_checked_after]")
    page.select_option("[name=boundary]", "after-economiser")
    assert_accessible(page)
    press(page, "Save")

    fill(page, {"guarantee.efficiency_pct": "93.0", "air_moisture_kg_kg": 0.0045, "barometric_kpa": 100}, typed)
    assert_accessible(page)
    press(page, "Save")
    for count, one in enumerate(steps.GAS_CASE["readings"], start=1):
        save_set(page, one | steps.STEAM, typed)
        expect(stored_sets(page)).to_have_count(count)
        expect(page.locator("#live .card-header .state")).to_have_class(
            f"state state-{'met' if count == 6 else 'so-far'}"
        )
    expect(page.locator("[data-figure=net] strong")).to_have_text("93.5")
    expect(page.locator("#live .chart-kind-chart")).to_have_count(2)
    assert_accessible(page)

    # The second rate comes from a logger, whose first row is from before the burner was lit.
    page.get_by_role("link", name=_("Add a firing rate")).click()
    fill(page, {"name": "50 %", "guarantee.efficiency_pct": "93.2"})
    press(page, "Save")
    page.get_by_role("link", name=_("Readings from a logger")).click()
    rows = [f"12:{minute}0;151,4;30,52;3,2367;156,9;9;105" for minute in range(6)]
    log = "\n".join(
        ["Hora;Humos °C;Aire °C;O2 %;Gas Nm³/h;Presión bar;Alimentación °C", "11:30;40;30;20,95;0,1;9;105", *rows]
    )
    page.set_input_files("[name=file]", {"name": "log.csv", "mimeType": "text/csv", "buffer": log.encode("cp1252")})
    press(page, "Read the table")
    expect(page.locator("#log-result .finding-refusal")).to_contain_text("11:30")
    fill(page, {"start": "12:00"})
    page.locator("[name=start]").blur()
    expect(page.locator("#log-result .state-met")).to_be_visible()
    assert_accessible(page)
    press(page, "Take these sets")
    # Halving the fuel doubles the radiation loss of 0.61 points.
    expect(page.locator("[data-figure=net] strong")).to_have_text("92.9")

    page.get_by_role("link", name=_("Result"), exact=True).click()
    expect(page.locator("p .state-within-tolerance")).to_have_count(1)
    assert_accessible(page)
    press(page, "Submit for review")
    expect(page.locator("h1 .state-submitted")).to_be_visible()

    review = open_page(people.change_own(supervisor, {"language": language}))
    review.goto(reverse("lab:review"))
    assert_accessible(review)
    review.fill("[name=password]", PASSWORD)
    review.press("[name=password]", "Enter")
    expect(review.locator(".alert-success")).to_be_visible()

    certificate = Certificate.objects.get(status=Certificate.Status.VALID)
    (section,) = certificate.snapshot["sections"]
    assert (certificate.snapshot["language"], section["findings"]) == (language, [])
    assert [one["verdict"] for one in section["details"]["guarantees"]] == ["met", "within-tolerance"]
    pdf = pdf_of(certificate)
    assert b"/ByteRange" in pdf
    summary = pages_of(pdf)[0]
    assert all(figure in summary for figure in ("93.5", "84.1", "92.9", "2964.5"))
    assert certificate.snapshot["issue"]["code"] in summary  # the last line of the one-page summary


@pytest.fixture
def readings_page(open_page, analyst, supervisor, customer):
    test = steps.with_gas_case(analyst, steps.new_test(analyst, customer), steps.new_instruments(supervisor))
    page = open_page(analyst, **TABLET)
    page.goto(reverse("boilers:rate", args=[test.pk, steps.RATE]))
    yield page, test
    open_page.faults[:] = [fault for fault in open_page.faults if "net::ERR_" not in fault]


def test_a_dropped_connection_loses_nothing_that_was_typed(readings_page):
    page, test = readings_page
    url = page.url
    page.route(url, lambda route: route.abort() if route.request.resource_type == "fetch" else route.continue_())
    save_set(page, steps.SET)
    save_set(page, steps.SET | {"time": "11:10", "o2_pct": "21"})
    save_set(page, steps.SET | {"time": "11:20"})
    fill(page, {"flue_c": "152.2"})
    expect(page.locator("#waiting li")).to_have_count(3)

    page.goto(reverse("boilers:test", args=[test.pk]))
    expect(page.get_by_role("button", name="Submit for review")).to_be_disabled()
    page.goto(url)
    expect(page.locator("[name=flue_c]")).to_have_value("152.2")
    page.unroute(url)
    expect(stored_sets(page)).to_have_count(8)
    expect(page.locator("#waiting li")).to_contain_text(["is ambient air"])

    press(page, "Clear")
    press(page, "Correct")
    expect(page.locator("[name=o2_pct]")).to_be_focused()
    save_set(page, {"o2_pct": "3.1"})
    expect(stored_sets(page)).to_have_count(9)
    assert [one["time"] for one in steps.sets_of(test)[6:]] == ["11:00", "11:20", "11:10"]


def test_a_set_whose_answer_was_lost_is_stored_once(readings_page):
    page, test = readings_page
    lost = []

    def lose_first_answer(route):
        if route.request.method == "POST" and not lost:
            lost.append(route.fetch().status)
            route.abort()
        else:
            route.continue_()

    page.route(page.url, lose_first_answer)
    save_set(page, steps.SET)
    expect(stored_sets(page)).to_have_count(7)
    assert (lost, len(steps.sets_of(test))) == ([200], 7)


def test_a_set_is_corrected_from_the_grid(readings_page):
    page, test = readings_page
    stored_sets(page).nth(1).click()
    save_set(page, {"flue_c": "171"})
    expect(page.locator("#live .outside")).to_have_text(["171 *"])
    expect(page.get_by_role("heading", name="Next set of readings")).to_be_visible()
    assert steps.codes(test) == ["boiler.unsteady_temperature"]
