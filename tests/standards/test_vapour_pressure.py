from itertools import accumulate

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from standards.vapour_pressure.curve import Curve, figure_entries, gravity_from_api
from standards.vapour_pressure.line import Given, bubble_line
from standards.vapour_pressure.pressures import report_in_band

seeded = settings(derandomize=True, deadline=None)


@st.composite
def lines(draw):
    curve = Curve(*accumulate([draw(st.floats(90, 420)), *(draw(st.floats(18, 55)) for _ in range(5))]))
    known = Given(curve.t10_f, curve.t90_f + draw(st.floats(100, 300)), draw(st.floats(150, 700)))
    return bubble_line(curve, gravity_from_api(draw(st.floats(30, 55))), draw(st.sampled_from([None, known])))


@seeded
@given(lines(), st.floats(0, 0.99), st.floats(0.001, 1))
def test_pressure_rises_with_temperature(line, start, step):
    cooler_f = line.efv0_f + start * (line.highest_f - line.efv0_f)
    assert line.psia_at(cooler_f) < line.psia_at(cooler_f + step * (line.highest_f - cooler_f))


@seeded
@given(lines())
def test_line_passes_through_both_points(line):
    assert line.psia_at(line.efv0_f) == pytest.approx(14.7)
    assert line.psia_at(line.upper_f) == pytest.approx(line.upper_psia)


@pytest.mark.parametrize(
    ("unit", "expected"),
    [
        ("psia", {26.5: "26", 27.5: "28", 99.4: "99", 100.9: "100", 101.1: "102", 203: "205", 497: "495", 504: "500"}),
        ("kpa", {699.4: "699", 700.9: "700", 1397.5: "1398", 1403: "1405", 3497: "3495", 3504: "3500", 3506: "3510"}),
    ],
)
def test_rounding_bands(unit, expected):
    assert {value: report_in_band(value, unit) for value in expected} == expected


def test_slope_tie_goes_to_even_despite_float_error():
    # (509.2 − 345.2) / 80 is exactly 2.05.
    assert figure_entries(Curve(275, 345.2, 404, 436, 465, 509.2), 0.8)["slope_10_90"] == "2.0"
