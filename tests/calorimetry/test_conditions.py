"""Every run is held to the method's conditions, those of a first series too."""

from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils import timezone

from calorimetry.models import Calibration, ReferenceLot, Run
from calorimetry.services import calibrations, equipment, runs
from calorimetry.standing import Life
from certificates import services as certificates
from lab.errors import Refused
from lab.services import entry
from tests.calorimetry import steps
from tests.calorimetry.steps import PARTS, ago, benzoic, bomb_test, codes, current, fuel
from tests.calorimetry.test_calculators import findings, heat
from tests.calorimetry.test_run_form import BENZOIC, FUEL, Form
from tests.steps import PASSWORD

# Mass, rise, final temperature, gauge pressure and bucket water. Their W agree to 0.1 %.
UNEVEN = [
    ("1.13021", "2.9272", "27.778", "2.9", "2000"),
    ("0.60110", "1.5616", "23.591", "2.5", "2000"),
    ("1.45033", "3.7538", "29.817", "3.4", None),
    ("0.80214", "2.0806", "23.618", "2.6", "2100"),
    ("1.30102", "3.3683", "28.926", "3.3", "2000"),
    ("1.13150", "2.9305", "27.781", "2.9", None),
]


def uneven(analyst, calibration, row, fired_at):
    names = ("benzoic_g", "rise_c", "final_c", "oxygen_gauge_mpa", "bucket_water_g")
    typed = dict(zip(names, UNEVEN[row], strict=True)) | {"titrant_ml": "8", "wire": "iron", "wire_mm": "60"}
    run = Run(kind="benzoic", calibration=calibration, lot=ReferenceLot.objects.get(), fired_at=fired_at, entry=typed)
    return runs.record(analyst, run)


def test_an_uneven_first_series(analyst, supervisor, as_user):
    calibration = steps.new_calibration(supervisor)
    uneven(analyst, calibration, 0, ago(5, 23, 50))
    uneven(analyst, calibration, 1, ago(3, 0, 5))
    for row, minute in ((2, 6), (3, 7), (4, 7), (5, 8)):
        with pytest.raises(Refused, match="overlaps run"):
            uneven(analyst, calibration, row, ago(3, 0, minute))
        uneven(analyst, calibration, row, ago(3, row))
    life = Life.of(calibration)
    found = [{f.code[5:].removesuffix("_differs_in_series") for f in life.deviations_of(run)} for run in life.runs]
    apart = {"rise", "mean_temperature", "oxygen"}
    assert found == [
        set(),
        apart | {"energy"},
        apart | {"energy", "not_recorded"},
        apart | {"energy", "bucket_water"},
        apart,
        {"not_recorded"},
    ]
    page = as_user(supervisor).get(reverse("calorimetry:approve", args=[calibration.pk])).text
    assert page.count('class="table-warning') == 18
    assert "The rise of 1.562 °C is over 0.3 °C from the other runs&#x27; 2.930 °C." in page
    with pytest.raises(Refused, match="Acknowledge"):
        calibrations.approve(supervisor, calibration, PASSWORD)
    calibrations.approve(supervisor, calibration, PASSWORD, acknowledged=True)
    printed = [finding["text"] for finding in certificates.latest(calibration).snapshot["sections"][0]["findings"]]
    assert "Run 4: The bucket water, 2100.00 g, is over 0.5 g from the other runs' 2000.00 g." in printed
    assert "Run 3, 6: The mass of the bucket water was not recorded, so it could not be checked." in printed


def test_a_series_stored_with_overlaps_shows_them_and_can_be_corrected(analyst, supervisor):
    calibration = steps.series(analyst, steps.new_calibration(supervisor))
    Run.objects.filter(number=6).update(fired_at=ago(10, 9, 1))
    with pytest.raises(Refused, match="Acknowledge"):
        calibrations.approve(supervisor, calibration, PASSWORD)
    run = Run.objects.get(number=6)
    runs.correct(analyst, run, {"entry": run.entry | {"room_c": "24"}})
    runs.correct(analyst, run, {"fired_at": ago(10, 10)})
    assert calibrations.approve(supervisor, calibration, PASSWORD).approved_at


def test_a_run_is_held_against_its_series_as_it_is_typed(analyst, supervisor, as_user):
    calibration = steps.new_calibration(supervisor)
    benzoic(analyst, calibration, 10000, ago(2))
    form = Form(as_user(analyst), reverse("calorimetry:benzoic_run_add", args=[calibration.pk]))
    typed = BENZOIC | {"rise_c": "2.7777", "final_c": "25"}
    assert "other runs" not in form.live(**typed)
    assert "over 0.1 MPa from the other runs" in form.live(**typed | {"oxygen_mpa": "3.3"})


@pytest.mark.parametrize(("mode", "too_soon_min", "enough_min"), [("automatic", 4, 5), ("isoperibol", 19, 27)])
def test_firings_on_one_calorimeter_cannot_overlap_in_whichever_bomb(
    analyst, supervisor, mode, too_soon_min, enough_min
):
    first = steps.new_calibration(supervisor, mode)
    second = calibrations.start(analyst, Calibration(calorimeter=first.calorimeter), PARTS | {"bomb": "B2"})
    benzoic(analyst, first, 10000, ago(3, 10))
    benzoic(analyst, steps.new_calibration(supervisor, mode, "Another"), 10000, ago(3, 10))
    for fired_at in (ago(3, 10), ago(3, 10, too_soon_min), ago(3, 9, 60 - too_soon_min)):
        with pytest.raises(Refused, match="overlaps run") as raised:
            benzoic(analyst, second, 10000, fired_at)
        assert raised.value.field == "fired_at"
    later = benzoic(analyst, second, 10000, ago(3, 10, enough_min))
    with pytest.raises(Refused, match="overlaps run"):
        runs.correct(analyst, later, {"fired_at": ago(3, 10, 2)})


def test_an_excluded_run_and_a_bomb_that_was_not_fired_leave_their_time_free(analyst, calibration, test):
    runs.exclude(analyst, fuel(analyst, test, calibration, ago(8)), "Wrong sample")
    fuel(analyst, test, calibration, ago(8), oxygen_mpa="4.2")
    fuel(analyst, test, calibration, ago(8), soot=True)
    with pytest.raises(Refused, match="overlaps run"):
        fuel(analyst, test, calibration, ago(8))


def test_on_the_page_a_blank_condition_is_asked_for_or_a_deviation(analyst, calibration, test, as_user):
    form = Form(as_user(analyst), reverse("calorimetry:fuel_run_add", args=[test.pk]))
    form.send(**FUEL | {"oxygen_mpa": ""})
    assert set(form.errors()) == {"oxygen_mpa"}
    form.send(**FUEL)
    assert [f.values["condition"]["term"] for f in current(test).deviations] == [
        "condition.bucket_water_g",
        "condition.room_c",
    ]
    correction = Form(form.browser, reverse("calorimetry:run_edit", args=[Run.objects.get(test=test).pk]))
    correction.send(bucket_water_g="2000", room_c="24")
    assert (codes(test), current(test).deviations) == (["bomb.calibration_lacks"], [])


def test_slips_and_conditions_show_before_there_is_a_result(analyst, customer, calibration, as_user):
    test = bomb_test(analyst, customer, product="Gasoline")
    form = Form(as_user(analyst), reverse("calorimetry:fuel_run_add", args=[test.pk]))
    assert "finding-" not in form.live()
    page = form.live(sample_g="6.5", oxygen_mpa="3.3", room_c="75")
    for words in ("Was 0.65 meant?", "over 0.1 MPa from the calibration", "Was it read in °F?", "without sealing tape"):
        assert words in page
    assert "Did you mean °F?" in form.live(final_c="82.4")
    assert "Was the pressure read in bar?" in form.live(oxygen_mpa="30")
    assert "outside the 41.5 to 48.5" in form.live(**FUEL | {"sample_g": "0.7"})


@pytest.mark.parametrize(
    ("sample", "expected"),
    [
        ({"product_class": "gasoline"}, ["bomb.light_without_tape"]),
        ({"product_class": "gasoline", "initial_boiling_c": 35}, ["bomb.volatile_without_tape"]),
        ({"product_class": "gasoline", "tape_g": 0.02, "tape_j_g": 25000}, []),
        ({"product_class": "turbine-fuel"}, ["bomb.light_without_tape"]),
        ({"product_class": "turbine-fuel", "initial_boiling_c": 185}, []),
        ({"product_class": "diesel"}, []),
    ],
)
def test_a_fuel_that_may_be_volatile_needs_tape(sample, expected):
    assert [code for _level, code in findings(heat(hydrogen_pct=13.5, **sample))] == expected


def test_a_failed_isooctane_check_marks_volatile_fuels_until_one_passes(analyst, supervisor, customer, calibration):
    values = {"substance": "isooctane", "name": "IO", "certified_j_g": Decimal(47788)}
    lot, roll = equipment.save_lot(supervisor, ReferenceLot(), values), steps.measured_roll(analyst, calibration)

    def check(rise_c, fired_at):
        typed = steps.PLAIN | {"sample_g": "0.6", "rise_c": rise_c, "tape_g": "0.024"}
        run = Run(kind="isooctane", calibration=calibration, lot=lot, roll=roll, fired_at=fired_at, entry=typed)
        return runs.record(analyst, run)

    before, volatile, after, heavy = (bomb_test(analyst, customer) for _ in range(4))
    for test, hour in ((before, 9), (volatile, 11), (after, 15)):
        fuel(analyst, test, calibration, ago(8, hour), rise_c=2.82, roll=roll, tape_g="0.024")
    fuel(analyst, heavy, calibration, ago(8, 12))
    for test in (volatile, heavy):
        entry.submit(analyst, test)
    failed = check("2.9100", ago(8, 10))  # 47.500 MJ/kg
    check("2.9273", ago(8, 14))  # 47.788
    assert [codes(test) for test in (before, volatile, after, heavy)] == [[], ["bomb.isooctane_check_failed"], [], []]
    assert (current(volatile).state, current(heavy).state) == ("open", "submitted")
    runs.exclude(supervisor, failed, "The tape leaked")
    assert codes(volatile) == []
    slipped = check("0.29273", timezone.now())
    assert "quantity.unusual_decimal" in [finding.code for finding in slipped.deviations]


def test_the_samples_slips_show_before_its_first_run(analyst, test, as_user):
    browser, address = as_user(analyst), reverse("lab:test_preview", args=[test.pk])
    typed = {"version": test.version, "sulfur_method": "ASTM D4294", "hydrogen_method": "ASTM D3701"}
    assert "finding" not in browser.post(address, typed | {"sulfur": "0.05", "hydrogen": "13.4"}).text
    page = browser.post(address, typed | {"sulfur": "8.2", "hydrogen": "1.4"}).text
    assert ("Was it read in mg/kg?" in page, "Was 14 meant?" in page) == (True, True)
    entry.enter(analyst, test, {"sulfur_pct": "8.2"})
    assert "Was it read in mg/kg?" in browser.get(test.method.entry_url(test)).text
