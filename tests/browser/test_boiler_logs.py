from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from playwright.sync_api import expect

from boilers.services import setup
from certificates.models import Certificate
from lab.models import Instrument
from lab.services import people
from lab.services.instruments import save_instrument
from tests.boilers import logs, steps
from tests.browser.test_boiler import TABLET, press
from tests.steps import PASSWORD, pages_of, pdf_of

TAG = "Riverside Heating Plant Boiler No. 2"


def files():
    """An analyser that rinses once, and a historian that logs at other times."""
    today = timezone.localdate()
    header, *rows = (logs.FILES / "log01-analyser-only.csv").read_text().rsplit("\n\n", 1)[1].splitlines()
    rows.insert(3, "21.12.2026 10:25:00;20,9;0;0;181,5;24,1;0,00;0,98")
    analyser = "\n".join(["Portable analyser;serial 000123", "", header, *rows]).replace("21.12.2026", str(today))
    historian = {
        "Timestamp": [f"{today} {9 + minute // 60:02}:{minute % 60:02}:00" for minute in range(57, 120, 6)],
        f"{TAG} Load (%)": 70,
        f"{TAG} O2 Setpoint (%)": 3.0,
        f"{TAG} Gas Meter Total": [f"{418200 + 31.65 * step:.1f}" for step in range(11)],
        f"{TAG} Gas Pressure (kPa)": 35,
        f"{TAG} Entering Water Temp (°F)": 158,
        f"{TAG} Leaving Water Temp (°F)": 194,
    }
    return {
        "file": ("analyser.csv", analyser.encode("cp1252")),
        "second": ("historian.csv", logs.log(historian, ",").encode()),
    }


def test_an_analysers_file_and_a_historians_export_reach_a_signed_report(
    open_page, analyst, supervisor, customer, assert_accessible
):
    language = "fa"
    test = steps.new_test(analyst, customer, kind="hot-water", rated_kw="4000", language=language)
    instruments = steps.new_instruments(supervisor)
    analyser = Instrument.objects.get(pk=instruments["analyser"])
    save_instrument(supervisor, analyser, {"error_co_pct_of_range": Decimal(1)})
    checks = {"analyser_checked_before": True, "analyser_checked_after": True, "flow": "fuel_m3n_h"}
    setup.describe(analyst, test, {"fuel": logs.SETUP["fuel"], "instruments": instruments, **checks})
    rate = {"name": "High", "air_moisture_kg_kg": "0.008", "guarantee": {"efficiency_pct": "91.5", "basis": "net"}}
    setup.save_rate(analyst, test, steps.RATE, rate)
    page = open_page(people.change_own(analyst, {"language": language}), **TABLET)
    translation.activate(language)
    page.goto(reverse("boilers:rate", args=[test.pk, steps.RATE]))
    page.get_by_role("link", name=_("Readings from a logger")).click()
    for field, (name, content) in files().items():
        page.set_input_files(f"[name={field}]", {"name": name, "mimeType": "text/csv", "buffer": content})
    press(page, "Read the table")

    # The one thing that neither file tells is the meter's unit.
    expect(page.locator("#log-result legend")).to_contain_text(f"{TAG} Gas Meter Total")
    expect(page.locator("#log-result .chart-kind-chart")).to_have_count(1)
    assert_accessible(page)
    page.locator("#log-result [value$='flow:m3n']").check()
    press(page, "Continue")
    expect(page.locator("#log-result .state-met")).to_be_visible()
    # That was a slip, and is put right among the columns.
    page.select_option("[name=fuel_m3n_h_unit]", "Sm³")
    expect(page.locator("#log-result .boiler-sources").last).to_contain_text("0.947944")
    expect(page.locator("#log-result")).to_contain_text("10:25")
    assert page.evaluate("document.documentElement.scrollWidth") <= TABLET["viewport"]["width"]
    assert_accessible(page)
    press(page, "Take these sets")
    expect(page.locator("[data-figure=net] strong")).to_have_text("92.0")

    page.get_by_role("link", name=_("Result"), exact=True).click()
    press(page, "Submit for review")
    expect(page.locator("h1 .state-submitted")).to_be_visible()
    review = open_page(people.change_own(supervisor, {"language": language}), **TABLET)
    review.goto(reverse("lab:review"))
    review.fill("[name=password]", PASSWORD)
    review.press("[name=password]", "Enter")
    expect(review.locator(".alert-success")).to_be_visible()

    certificate = Certificate.objects.get(status=Certificate.Status.VALID)
    (section,) = certificate.snapshot["sections"]
    assert [one["verdict"] for one in section["details"]["guarantees"]] == ["met"]
    assert "deviation" not in [finding["level"] for finding in section["findings"]]
    assert steps.current(test).results["rates"][0]["output_kw"] == pytest.approx(2760, abs=5)
    pdf = pdf_of(certificate)
    assert b"/ByteRange" in pdf
    text = " ".join(" ".join(pages_of(pdf)).split())
    assert [
        part for part in ("92.0", "analyser.csv", "historian.csv", "Tstack", "Sm³", "0.947944") if part not in text
    ] == []
    assert "Setpoint" not in text
