import json
from itertools import accumulate

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from fuels.vapour.calculator import VAPOUR_PRESSURE
from lab import cases
from standards.findings import Refusal

POINTS = ("ibp", "10", "30", "50", "70", "90")


def curve(*temperatures):
    return dict(zip(POINTS, temperatures, strict=True))


FUEL = {"distillation_f": curve(275, 345, 404, 436, 465, 505), "api_gravity": 40.0}
ANNEX_A = FUEL | {"at_f": [400]}
FLASH = {"offset_50_f": -6, "differences_f": [34, 37, 17]}
FIGURES = FLASH | {"focal_f": 835, "focal_psia": 450, "critical_f": 780}


def run(**changes):
    return VAPOUR_PRESSURE(ANNEX_A | changes)


def codes(outcome):
    return {finding.code.removeprefix("vapour.") for finding in outcome.findings}


def refused(**changes):
    with pytest.raises(Refusal) as caught:
        run(**changes)
    return caught.value


@pytest.mark.parametrize("case", cases.load("vapour-pressure"), ids=lambda case: case["name"])
def test_worked_case(case):
    assert [c for c in cases.compare(case, VAPOUR_PRESSURE.answer(case["input"])) if not c.agrees] == []


def test_figures_are_entered_with_annex_as_values():
    entries = {"slope_10_70": "2.0", "slope_10_90": "2.0", "vabp_f": "431", "ratio": "23.9", "difference_0_10_f": "70"}
    assert entries.items() <= run().values["reported"].items()


@pytest.mark.parametrize(
    ("changes", "sources", "found"),
    [
        ({}, ("estimated", "estimated"), {"estimated_both"}),
        ({"efv0_f": 345}, ("measured", "estimated"), {"estimated_upper"}),
        ({"critical_f": 775, "critical_psia": 340}, ("estimated", "known"), {"estimated_lower"}),
        ({"critical_f": 775}, ("estimated", "estimated"), {"estimated_both"}),
        ({"chart_readings": FIGURES}, ("read", "read"), set()),
        ({"chart_readings": FIGURES | {"critical_f": None}}, ("read", "read"), {"estimated_range"}),
        (
            {"chart_readings": FIGURES, "efv0_f": 345, "critical_f": 775, "critical_psia": 340},
            ("measured", "known"),
            {"flash_readings_unused", "focal_point_unused"},
        ),
    ],
)
def test_each_point_takes_the_best_source_and_estimates_are_declared(changes, sources, found):
    outcome = run(**changes)
    assert (outcome.values["efv0_source"], outcome.values["upper_source"]) == sources
    assert codes(outcome) == found | {"cox_scale"}
    assert bool(outcome.deviations) == ("estimated" in sources)


@pytest.mark.parametrize(
    ("changes", "field", "code"),
    [
        ({"decomposed": True}, "decomposed", "decomposed"),
        ({"distillation_f": curve(275, 345, 404, 404, 465, 505)}, "distillation_f.50", "not_rising"),
        ({"distillation_f": None, "distillation_c": FUEL["distillation_f"]}, "distillation_c.90", "implausible"),
        ({"api_gravity": None}, "api_gravity", "missing"),
        ({"api_gravity": -131.5}, "api_gravity", "impossible"),
        ({"api_gravity": None, "density_kg_m3": 0.824}, "density_kg_m3", "other_unit"),
        ({"api_gravity": None, "density_g_cm3": 1.4}, "density_g_cm3", "implausible"),
        ({"efv0_c": 450}, "efv0_c", "points_out_of_order"),
        ({"critical_c": 100, "critical_kpa": 2300}, "critical_c", "points_out_of_order"),
        ({"critical_psia": 14.7}, "critical_psia", "upper_pressure_too_low"),
        ({"efv0_f": 775, "critical_f": 1500}, "critical_f", "far_beyond_estimate"),
        ({"chart_readings": {"focal_f": 835}}, "chart_readings.focal_psia", "missing"),
        ({"chart_readings": FLASH | {"differences_f": [34, 37]}}, "chart_readings.differences_f", "three_differences"),
        (
            {"chart_readings": FLASH | {"differences_f": [34, -37, 17]}},
            "chart_readings.differences_f[1]",
            "negative_difference",
        ),
        ({"chart_readings": {"pressures_psia": [27, 30]}}, "chart_readings.pressures_psia", "one_pressure_each"),
        ({"chart_readings": {"pressures_psia": [2.7]}}, "chart_readings.pressures_psia[0]", "read_below_line"),
        (
            {"chart_readings": {"pressures_psia": [350]}, "critical_psia": 340},
            "chart_readings.pressures_psia[0]",
            "read_above_critical",
        ),
        ({"at_f": [400, 341]}, "at_f[1]", "out_of_range"),
        ({"at_f": [400] * 51}, "at_f", "too_many_temperatures"),
        ({"duplicate": FUEL | {"api_gravity": 400}}, "duplicate.api_gravity", "impossible"),
        ({"duplicate": FUEL | {"efv0_f": 500, "critical_f": 780}, "critical_f": 450}, "duplicate", "no_common_range"),
    ],
)
def test_refusal_names_its_field_and_cause(changes, field, code):
    error = VAPOUR_PRESSURE.answer(ANNEX_A | changes)["error"]
    assert (error["field"], error["code"].partition(".")[2]) == (field, code)


def test_range_is_named_in_the_users_unit_and_its_ends_can_be_asked_for():
    # 342 and 780 °F are 172.22 and 415.56 °C.
    values = refused(chart_readings=FIGURES, at_f=None, at_c=[100]).values
    assert (values["low"], values["high"]) == ("172.3 °C", "415.5 °C")
    assert len(run(chart_readings=FIGURES, at_f=None, at_c=[172.3, 415.5]).values["pressures"]) == 2


def test_known_critical_pressure_alone_only_caps_the_range():
    capped = run(critical_psia=200).values
    assert capped["pressures"][0]["psia"] == run().values["pressures"][0]["psia"]
    assert run(critical_psia=200, at_f=[capped["range_f"][1]]).values["pressures"][0]["psia"] == pytest.approx(200)
    assert refused(critical_psia=200, at_f=[capped["range_f"][1] + 0.1]).code == "vapour.out_of_range"


def test_range_never_passes_the_focal_point():
    assert run(chart_readings=FIGURES | {"focal_f": 770}).values["range_f"] == [342, 770]


@pytest.mark.parametrize(("t90_c", "outcome"), [(218.0, "refused"), (218.1, True), (235.6, True), (235.7, False)])
def test_boiling_span_limits(t90_c, outcome):
    fuel = {"distillation_f": None, "distillation_c": curve(160, 180.1, 190, 200, 210, t90_c)}
    if outcome == "refused":
        assert refused(**fuel).values == {"span": "37.9 °C", "least": "38 °C"}
    else:
        assert ("doubtful_cut" in codes(run(**fuel))) is outcome


def test_estimating_outside_the_correlations_is_a_further_deviation():
    heavy = {"distillation_f": curve(520, 600, 640, 670, 700, 740), "api_gravity": 28, "at_f": [700]}
    outside = {"ibp_outside_correlation", "average_outside_correlation"}
    assert outside <= codes(run(**heavy))
    assert not outside & codes(run(**heavy, efv0_f=620, critical_f=960, critical_psia=220))


def test_gravity_from_density_is_noted_and_a_measured_one_wins():
    derived = run(api_gravity=None, density_kg_m3=999.0 * 141.5 / 171.5)
    assert derived.values["api_gravity"] == pytest.approx(40.0)
    assert "gravity_derived" in codes(derived)
    assert codes(run(density_kg_m3=900)) == codes(run())


@pytest.mark.parametrize(
    ("slip", "code", "deviating"),
    [
        ({"differences_f": [34, 73, 17]}, "slip", []),
        ({"critical_f": 708}, "slip", []),
        ({"focal_psia": 45}, "focal_slip", ["chart_readings.focal_psia"]),
        ({"focal_f": 1385}, "focal_slip", ["chart_readings.focal_f"]),
        ({"pressures_psia": [72]}, "pressure_slip", ["chart_readings.pressures_psia[0]"]),
    ],
)
def test_reading_far_from_the_estimate_is_flagged_but_used(slip, code, deviating):
    outcome = run(chart_readings=FIGURES | slip)
    assert code in codes(outcome)
    assert [finding.values["field"] for finding in outcome.deviations] == deviating


def test_pressure_read_from_the_drawn_line_is_the_result():
    outcome = run(chart_readings=FIGURES | {"pressures_psia": [27]})
    (pressure,) = outcome.values["pressures"]
    assert (pressure["reported"]["psia"], pressure["reported"]["kpa"], pressure["source"]) == ("27", "186", "read")
    assert codes(outcome) == set()
    assert "cox_scale" in codes(run(at_f=[400, 600], chart_readings=FIGURES | {"pressures_psia": [27, None]}))


@pytest.mark.parametrize(
    ("at_f", "first", "second", "within"),
    [(400, 26.1, 28.1, True), (400, 26.1, 28.2, False), (600, 132.3, 137.7, True), (600, 132.2, 137.8, False)],
)
def test_repeat_is_held_to_2_psia_or_4_percent_and_averaged(at_f, first, second, within):
    outcome = run(
        at_f=[at_f],
        chart_readings=FIGURES | {"pressures_psia": [first]},
        duplicate=FUEL | {"chart_readings": FIGURES | {"pressures_psia": [second]}},
    )
    assert outcome.values["pressures"][0]["psia"] == pytest.approx((first + second) / 2)
    assert [finding.code for finding in outcome.deviations] == ([] if within else ["vapour.repeatability"])


@st.composite
def fuels_c(draw):
    steps = [draw(st.integers(30, 230)), *(draw(st.integers(10, 35)) for _ in range(5))]
    return curve(*accumulate(steps)), draw(st.integers(28, 60))


@given(fuels_c(), st.floats(0.01, 0.99))
@settings(derandomize=True, deadline=None)
def test_celsius_and_fahrenheit_agree(fuel, share):
    curve_c, api = fuel
    curve_f = {point: t * 9 / 5 + 32 for point, t in curve_c.items()}
    asked = {"distillation_f": curve_f, "api_gravity": api}
    ends = refused(**asked, at_f=[-300]).values
    assume("low" in ends)
    low_f, high_f = (float(ends[end].split()[0]) for end in ("low", "high"))
    at_f = low_f + share * (high_f - low_f)
    in_f = run(**asked, at_f=[at_f])
    in_c = VAPOUR_PRESSURE({"distillation_c": curve_c, "api_gravity": api, "at_c": [(at_f - 32) * 5 / 9]})
    assert in_c.values["pressures"][0]["kpa"] == pytest.approx(in_f.values["pressures"][0]["kpa"])
    assert codes(in_c) == codes(in_f)


anything = st.floats(-200, 2000).map(lambda value: round(value, 1))


@given(
    st.lists(st.integers(-58, 932), min_size=6, max_size=6, unique=True).map(sorted),
    st.integers(-10, 120),
    st.fixed_dictionaries({}, optional=dict.fromkeys(("efv0_f", "critical_f", "critical_psia"), anything)),
    anything,
)
@settings(derandomize=True, deadline=None, max_examples=500)
def test_wild_input_gives_a_finite_result_or_names_a_field(temperatures, api, known, at_f):
    answer = VAPOUR_PRESSURE.answer({"distillation_f": curve(*temperatures), "api_gravity": api, "at_f": at_f} | known)
    json.dumps(answer, allow_nan=False)
    assert answer["error"]["field"] if "error" in answer else answer["pressures"][0]["psia"] >= 14.7


def test_no_pressure_is_read_above_the_lines_upper_point():
    with pytest.raises(Refusal, match="read_above_line"):
        run(chart_readings=FIGURES | {"pressures_psia": [2700]})
