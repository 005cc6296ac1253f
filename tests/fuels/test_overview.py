from datetime import date, timedelta

from django.utils import timezone

from fuels import overview
from lab.services.requests import change_request
from tests.fuels.pages import text_of
from tests.steps import certified, new_sample, submitted


def test_the_home_page_shows_overdue_work_and_turnaround(analyst, supervisor, viewer, customer, as_user):
    today = timezone.localdate()
    for days_taken, due_in_days in ((1, 0), (2, 3), (9, -1), (4, 1)):
        sample = new_sample(analyst, customer, received_at=timezone.now() - timedelta(days=days_taken))
        change_request(analyst, sample.request, {"due_on": today + timedelta(days=due_in_days)})
        certified(analyst, supervisor, sample)
    late, in_time = new_sample(analyst, customer), new_sample(analyst, customer)
    change_request(analyst, late.request, {"due_on": today - timedelta(days=1)})
    change_request(analyst, in_time.request, {"due_on": today})
    assert overview.turnaround() == {"count": 4, "median_days": "3.0", "longest_days": "9.0", "on_time_pct": "75"}
    home = text_of(as_user(viewer).get("/"))
    assert late.number in home and in_time.number not in home and "75 %" in home


def test_the_chart_holds_only_approved_results_of_what_was_chosen(analyst, supervisor, customer, as_user):
    diesel = new_sample(analyst, customer, sampled_on=date(2026, 2, 1))
    certified(analyst, supervisor, diesel)
    kerosene = new_sample(analyst, customer, product="Kerosene", sampled_on=date(2026, 1, 1))
    certified(analyst, supervisor, kerosene, density_kg_m3="795.0", sulfur_pct="0.1", water_pct="0", ash_pct="0")
    submitted(analyst, new_sample(analyst, customer))

    def plotted(query):
        layers = as_user(analyst).get(f"/samples/trend/?{query}").context["chart"]["layers"]
        return [(layer["label"], [y for _x, y in layer["data"]]) for layer in layers]

    assert plotted(f"client={customer.pk}") == [("Kerosene", [43.35]), ("Diesel", [42.78])]
    assert plotted(f"product={diesel.product_id}&measure=sulfur_mg_kg") == [("Diesel", [500])]
    assert "chart-plot" in text_of(as_user(analyst).get(customer.get_absolute_url()))
