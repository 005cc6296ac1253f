import json
import re
from datetime import date
from decimal import Decimal

import pytest
from django.utils import translation
from hypothesis import given, settings
from hypothesis import strategies as st

from lab import charts
from lab.charts.scales import Scale

X, Y = charts.axis("Time", "min", low=0, high=10), charts.axis("Temperature", "°C", low=20, high=30)


def draw(*layers, x=X, y=Y):
    return charts.render(charts.chart("Trace", x, y, layers, width=600, height=200))


def test_values_land_where_the_axes_say():
    html = draw(charts.line([(0, 20), (2.5, 27.5), (10, 30)]), charts.marker(x=5, label="Firing", name="firing"))
    assert 'd="M0.0 200.0L150.0 50.0L600.0 0.0"' in html
    assert re.search(r'd="M300.0 0V200"[^>]*data-marker="firing"', html)
    assert 'data-x-low="0.0" data-x-high="10.0"' in html


def test_log_and_reciprocal_scales():
    assert Scale(10, 1000, "log").share(100) == pytest.approx(0.5)
    assert Scale(0, 200, "reciprocal", 100).share(50) == pytest.approx(0.5)  # 1/150 is midway from 1/100 to 1/300


def test_description_survives_json():
    days = [date(2026, 3, 1), date(2026, 3, 29)]
    layers = [charts.points([(days[0], Decimal("25.5"))], translation.gettext_lazy("Runs")), charts.band(y=(22, 24))]
    description = charts.chart("W", charts.date_axis("Date", days), Y, layers)
    html = charts.render(json.loads(json.dumps(description)))
    assert html == charts.render(description)
    assert "2026-03-15" in html


def test_long_trace_is_thinned_and_keeps_its_ends_and_spikes():
    trace = [(i / 5000, {12345: 29.0, 33333: 21.0}.get(i, 25.0)) for i in range(50_000)]
    kept = charts.chart("Trace", X, Y, [charts.line(trace)])["layers"][0]["data"]
    assert len(kept) < 1300
    assert all(list(trace[i]) in kept for i in (0, 12345, 33333, 49_999))


def test_text_stays_text_and_out_of_the_svg():
    drawing = charts.frame("<b>", [charts.shape('M0 0"><b>')], [charts.caption(1, 1, "<b>", "<b>")])
    assert "<b>" not in charts.render(drawing)
    assert "<text" not in draw(charts.marker(y=25, label="میانگین"))


def test_geometry_is_the_same_in_every_language():
    drawn = {}
    for language in ("en", "es", "fa"):
        with translation.override(language):
            drawn[language] = draw(charts.line([(1.5, 22.25), (3, 24)], "A"), charts.marker(x=1.25, label="B"))
    assert drawn["es"] == drawn["en"] == drawn["fa"].replace('dir="rtl"', 'dir="ltr"') != drawn["fa"]


def test_neighbouring_markers_labels_do_not_share_a_place():
    html = draw(*(charts.marker(x=5 + i / 100, label="Final period") for i in range(4)))
    assert len(set(re.findall(r'chart-note chart-([a-z-]+)" style="left:[0-9.]+%;top:([0-9.]+)%', html))) == 4


@settings(derandomize=True, deadline=None)
@given(
    st.lists(st.tuples(*[st.floats(-1e6, 1e6).map(lambda value: round(value, 6))] * 2), max_size=4),
    st.sampled_from(["linear", "log", "reciprocal"]),
)
def test_any_data_draws_even_none_or_one_point(data, scale):
    html = draw(charts.line(data, symbol="circle"), x=charts.axis("x"), y=charts.axis("y", scale=scale))
    assert "chart-x-tick" in html
    assert not re.search(r"\b(nan|inf)\b", html)
