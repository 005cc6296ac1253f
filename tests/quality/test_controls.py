from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import IntegrityError, transaction
from django.utils import timezone

from lab import guards, history
from lab.errors import Refused
from lab.models import Instrument, Test
from lab.services import entry, records, review
from labsite.operations import verifying
from quality import series
from quality.models import Baseline, Chart, Investigation, Point
from quality.services import controls, investigations
from standards.findings import Refusal
from tests.fuels.pages import fields_of, text_of
from tests.quality.conftest import FLASH_POINT, TWENTY, ago
from tests.steps import PASSWORD, approved, new_sample


def states(chart):
    return [row.state for row in series.rows_of(chart)][20:]


def approve(user, test, *acknowledged):
    return review.approve(user, [review.Approval(test, test.version, acknowledged)], PASSWORD)


def test_results_count_in_the_order_of_testing(based, control):
    control("64.0", 3), control("64.0", 1)
    assert states(based) == ["in", "in"]  # EWMA 62.776, 63.266
    late = control("63.9", 2)  # 62.776, 63.226, 63.535
    assert states(based) == ["in", "in", "out"]
    assert Investigation.objects.get().since == late.tested_at


def test_a_failed_control_holds_what_was_tested_since_the_last_good_one(control, flash_point, supervisor):
    other = records.create(supervisor, Instrument(kind="other", name="Second cup", serial_number="2"))
    before = flash_point(6)
    control("62.0", 5)
    certified, waiting, elsewhere = approved(supervisor, flash_point(4)), flash_point(3), flash_point(3, other)
    unnamed = flash_point(instrument=None, tested_on=timezone.localdate(ago(5)))
    found = control("66.0", 2).investigation
    after = flash_point(1)
    assert set(investigations.in_doubt(found)) == {certified, waiting, unnamed, after}
    approve(supervisor, before), approve(supervisor, elsewhere)
    with pytest.raises(Refused, match=f"held by investigation {found.number}"):
        approve(supervisor, waiting)
    approve(supervisor, waiting, 0)
    assert history.of(waiting).get(action="approved").changes["holds_acknowledged"] == [None, [found.number]]

    with pytest.raises(Refused, match="cause and the action"):
        investigations.close(supervisor, found, "Leak", " ")
    found = investigations.close(supervisor, found, "Leak", "Sealed")
    approve(supervisor, after)
    flash_point()
    assert set(investigations.in_doubt(found)) == {certified, waiting, unnamed, after}


def test_a_result_that_is_measured_again_takes_its_new_time(control, flash_point, analyst, supervisor):
    test = flash_point(tested_on=timezone.localdate())
    control("62.0"), control("66.0")
    assert Test.objects.get().holds == []
    entry.submit(analyst, entry.enter(analyst, review.send_back(supervisor, test, "Repeat it"), {"value": "65.5"}))
    assert len(Test.objects.get().holds) == 1


def test_an_exclusion_moves_no_limit_and_closes_nothing(based, control, supervisor):
    good, bad = control("62.0", 3), control("70", 2)
    controls.exclude(supervisor, bad, "Typed for another sample")
    controls.exclude(supervisor, based.points.get(value=Decimal("63.6")), "Draught")
    control("62.0", 1)
    assert states(based) == ["in", "excluded", "in"]
    assert based.baselines.get().results["reported"]["upper"] == "64.634"
    controls.exclude(supervisor, good, "Wrong bottle")
    assert investigations.still_open().get().since == based.baselines.get().last.tested_at
    for change in (Point.objects.all().delete, lambda: Baseline.objects.update(results={})):
        with pytest.raises(IntegrityError), transaction.atomic():
            change()


def test_a_new_baseline_judges_only_what_follows_it(based, control, supervisor):
    with pytest.raises(Refusal, match=r"quality\.short"):
        controls.accept(supervisor, based)
    for at, value in enumerate(TWENTY):
        control(Decimal(value) + 10, 20.5 - at)
    investigations.close(supervisor, Investigation.objects.get(), "New cup", "New baseline")
    assert controls.accept(supervisor, based).results["centre"] == pytest.approx(71.96)
    control("72.0")
    assert states(based) == ["out"] * 20 + ["in"]


def test_a_certified_material_is_judged_before_it_has_a_baseline(chart, analyst, supervisor):
    chart = controls.save_chart(supervisor, chart, {"certified_value": Decimal("62.1"), "tolerance": Decimal("1.2")})
    assert controls.record(analyst, chart, Decimal("63.3"), ago(2)).investigation is None
    assert controls.record(analyst, chart, Decimal("63.4"), ago(1)).investigation
    controls.save_material(supervisor, chart.material, {"expires_on": timezone.localdate() - timedelta(days=1)})
    with pytest.raises(Refused, match="expired"):
        controls.record(analyst, chart, Decimal("62"))
    with pytest.raises(Refused, match="already has a chart"):
        controls.save_chart(supervisor, Chart(material=chart.material), FLASH_POINT | {"instrument": chart.instrument})


def test_an_old_imported_failure_matters_only_if_clients_were_served(based, analyst, flash_point):
    def imported(*results):
        controls.import_results(analyst, based, [(ago(days), Decimal(value)) for days, value in results], "a.csv", b"-")

    imported((15, "65"), (14, "61"))
    assert not Investigation.objects.exists()
    test = flash_point(9)
    imported((8, "65"), (7, "61"))
    assert investigations.in_doubt(Investigation.objects.get()) == [test]


def test_a_due_control_shows_at_home_and_in_review(based, control, flash_point, supervisor, as_user):
    controls.save_chart(supervisor, based, {"every_days": 7})
    flash_point()
    browser = as_user(supervisor)
    control("62", 7)
    assert all("Control due" in browser.get(address).text for address in ("/", "/review/"))
    control("62", 6)
    assert not any("Control due" in browser.get(address).text for address in ("/", "/review/"))


def test_a_lab_without_controls_sees_none_of_it(analyst, as_user):
    assert "/quality/" not in as_user(analyst).get("/").text


def test_the_worksheet_suggests_and_records_the_instrument(analyst, customer, flash_point, tester, as_user):
    flash_point()
    browser = as_user(analyst)
    for address in ("/samples/worksheet/?test=flash-point", "/samples/{}/results/"):
        test = new_sample(analyst, customer, "flash-point").tests.get()
        address = address.format(test.item_id)
        typed = {f"t{test.pk}-value": "60.5", "ticked": f"t{test.pk}", "submit": ""}
        browser.post(address, fields_of(browser.get(address)) | typed)
        test = Test.objects.get(pk=test.pk)
        assert (test.state, test.instrument, test.tested_at) == ("submitted", tester, test.submitted_at)


@pytest.mark.parametrize(
    ("sheet", "said"),
    [
        ("Date,Flash point (°F)\n2024-01-15,143\n2024-01-16,144", "is not in the chart"),
        ("Date,Result\n2024-01-15,62\n2024-01-16,6z\n2024-01-17,61\n2024-01-18,61", "6z"),
        ("Date,Result\n2024-01-15,62\n,61\n2024-01-17,61", "A value is needed"),
        ("Date,Result\n2024-01-15,62\n2099-01-16,61", "Row 3: The time of test lies in the future"),
        ("Result\n62\n61", "needs a column of dates"),
    ],
)
def test_a_faulty_sheet_is_refused_whole(chart, analyst, as_user, sheet, said):
    response = as_user(analyst).post(f"/quality/charts/{chart.pk}/import/", {"pasted": sheet, "confirm": ""})
    assert said in text_of(response)
    assert not Point.objects.exists()


def test_a_sheet_as_people_save_it_is_imported_once(chart, analyst, as_user):
    sheet = "Nº;Fecha;Hora;Inflamación (ºC)\n3;17/01/2024;09:00;61,0\n2;16/01/2024;14:30;\n1;16/01/2024;08:10;62,5\n"
    browser, address = as_user(analyst), f"/quality/charts/{chart.pk}/import/"
    for _again in range(2):
        asked = browser.post(address, {"file": SimpleUploadedFile("a.csv", sheet.encode("cp1252"))})
        assert "Which column holds the control" in text_of(asked)
        shown = browser.post(address, fields_of(asked) | {"column": "D"})
        browser.post(address, fields_of(shown) | {"confirm": ""})
    found = [(f"{row.point.tested_at:%d %H:%M}", str(row.point.value)) for row in series.rows_of(chart)]
    assert found == [("16 08:10", "62.5"), ("17 09:00", "61.0")]


def test_verify_notices_a_changed_control(based):
    assert verifying.verify().faults == []
    with guards.lifted():
        based.points.filter(value=Decimal("63.6")).update(value=Decimal("62.6"))
    assert ["63.6" in fault for fault in verifying.verify().faults] == [True]
