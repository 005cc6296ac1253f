"""Figure rows follow the stored result, and are what lists, trends and exports read."""

import csv
import re
from decimal import Decimal
from html import escape
from importlib import import_module

import pytest
from django.db.migrations.loader import MigrationLoader

from fuels import measures
from fuels.conformity.assessing import assess
from fuels.heat.method import HeatEstimate
from fuels.methods import SampleMethod
from fuels.models import Product, Specification
from fuels.services.specifications import save_specification
from lab import figures
from lab.calculators import Outcome
from lab.methods import METHODS, Figure, Reported
from lab.models import FigureRow, Test
from lab.quantities import CELSIUS, Quantity
from lab.services import entry, review
from labsite.operations.verifying import verify
from tests.boilers.steps import new_instruments, new_test, with_gas_case
from tests.fuels.pages import text_of
from tests.steps import DIESEL, approved, certified, new_sample, submitted


def rows(test):
    return {row.quantity: row.qualifier + row.text for row in FigureRow.objects.filter(test=test)}


def exported(browser):
    text = b"".join(browser.get("/exports/samples.csv").streaming_content).decode("utf-8-sig")
    return list(csv.DictReader(text.splitlines()))


def limit(supervisor, rule="simple", **limits):
    values = {"name": "Usual", "product": Product.objects.get(name="Diesel"), "is_usual": True, "limits": limits}
    save_specification(supervisor, Specification(**({} if rule == "simple" else {"rule": rule})), values)


def test_every_method_declares_what_it_takes_and_gives():
    for method in METHODS.values():
        assert method.takes and method.gives
        assert all(isinstance(quantity, Quantity) for quantity in (*method.takes, *method.gives))


def test_rows_follow_the_result_wherever_it_is_written(analyst, supervisor, customer):
    sample = new_sample(analyst, customer, "heat-estimate", "bomb-heat")
    test, bomb = sample.tests.all()
    assert rows(test) == {}
    entry.enter(analyst, test, DIESEL | {"ash_pct": "<0.010", "water_pct": "0.050"})
    assert rows(test).items() >= {"ash_pct": "<0.010", "water_pct": "0.050", "density_kg_m3": "845.3"}.items()
    assert FigureRow.objects.filter(quantity="ash_pct", qualifier="<", value=0.01).count() == 1

    submitted(analyst, sample)
    assert rows(test) == DIESEL | {"gross_mj_kg": "45.59", "net_mj_kg": "42.78"}
    entry.enter(analyst, bomb, {"sulfur_pct": "1.00"})  # returns the estimate, recalculated
    assert (rows(test)["gross_mj_kg"], rows(test)["sulfur_pct"]) == ("45.24", "1.00")

    retest = review.withdraw(supervisor, approved(supervisor, entry.submit(analyst, test)), "Doubtful")
    assert rows(retest) == rows(test)
    entry.enter(analyst, retest, {"ash_pct": None})
    assert (rows(retest), rows(test)["gross_mj_kg"]) == ({}, "45.24")


def test_an_observed_density_is_listed_at_15_degrees(analyst, customer, as_user):
    test = submitted(analyst, new_sample(analyst, customer), density_kg_m3="838.2", density_temperature_c="25.0")
    # A diesel's density falls by about 0.70 kg/m³ for each kelvin.
    assert float(rows(test)["density_kg_m3"]) == pytest.approx(845.2, abs=0.15)
    assert exported(as_user(analyst))[0]["Density at 15 °C (kg/m³)"] == rows(test)["density_kg_m3"]


def test_lists_trends_and_exports_need_no_json(analyst, supervisor, customer, as_user):
    limit(supervisor, "iso-4259", net_mj_kg={"minimum": "43.5"})
    certified(analyst, supervisor, new_sample(analyst, customer))
    Test.objects.update(inputs={}, results={})
    browser = as_user(analyst)
    assert "42.78 MJ/kg" in text_of(browser.get("/samples/"))
    for measure, value in (("", "42.78"), ("sulfur_mg_kg", "500")):
        points = browser.get(f"/samples/trend/?measure={measure}").context["points"]
        assert [point.value.value for point in points] == [Decimal(value)]
    [row] = exported(browser)
    assert row["Estimated heat of combustion · Net heat of combustion (MJ/kg)"] == "42.78"
    assert row["Verdict"] == "Fail"


@pytest.mark.parametrize(
    ("tamper", "named"),
    [
        (lambda net: net.update(text="44.00"), 'net_mj_kg[0].text was "42.78" and is "44.00"'),
        (lambda net: net.update(value=44), "net_mj_kg[0].value was 42.78 and is 44"),
        (lambda net: net.update(qualifier=">"), "net_mj_kg[0].qualifier"),
        (lambda net: net.delete(), "is absent"),
        (lambda net: FigureRow.objects.create(test=net.get().test, quantity="x", text="1"), "x[0] was absent"),
    ],
)
def test_verify_names_a_changed_row_and_no_verdict_rests_on_it(analyst, supervisor, customer, tamper, named):
    limit(supervisor, net_mj_kg={"minimum": "43.5"})
    test = submitted(analyst, new_sample(analyst, customer))
    assert verify().faults == []
    tamper(FigureRow.objects.filter(quantity="net_mj_kg"))
    [fault] = verify().faults
    assert fault.startswith(f"{test.item.number} heat-estimate: ") and named in fault
    assert [line.value for line in assess(Test.objects.get()).lines] == ["42.78"]


class FlashPoint(SampleMethod):
    key, title, designations = "flash", "Flash", ("ASTM D93",)
    gives = (Quantity("flash", "Flash point", (CELSIUS,)),)

    def calculate(self, inputs):
        return Outcome({"reported": {"flash_c": inputs["value"]}} if "value" in inputs else {})

    def figures(self, results):
        return [Figure("flash_c", "Flash point", results["reported"]["flash_c"], "°C")]

    def details(self, inputs, results):
        return {}


@pytest.mark.parametrize(("value", "verdict"), [("61.5", "Pass"), ("54.0", "Fail"), (">40", "Cannot be decided")])
def test_a_new_method_is_limited_listed_and_exported_by_its_declaration(
    analyst, supervisor, customer, as_user, monkeypatch, value, verdict
):
    monkeypatch.setitem(METHODS, "flash", FlashPoint())
    limit(supervisor, flash_c={"minimum": "55"})
    test = entry.enter(analyst, new_sample(analyst, customer, "flash").tests.get(), {"value": value})
    browser = as_user(analyst)
    [row] = exported(browser)
    assert row["Flash · Flash point (°C)"] == value
    assert row["Verdict"] == verdict and assess(test).lines[0].minimum == "55"
    listed = re.findall(
        r'title="[^"]*">(\S+) ([^<]*)</span>', browser.get("/samples/").context["page"].rows[0].headlines
    )
    assert listed == [(escape(value), "°C")]


def test_a_boilers_list_chart_and_export_need_no_json(analyst, supervisor, customer, as_user):
    test = with_gas_case(analyst, new_test(analyst, customer), new_instruments(supervisor))
    approved(supervisor, entry.submit(analyst, test))
    Test.objects.update(inputs={}, results={})
    browser = as_user(analyst)
    page = browser.get(test.item.specific.boiler.get_absolute_url())
    assert [layer["data"][0][1] for layer in page.context["chart"]["layers"][::2]] == [93.5, 84.1]
    assert all("93.5 %" in text_of(each) for each in (page, browser.get("/boiler-tests/")))
    assert b"57,2964.5,93.5,84.1," in b"".join(browser.get("/exports/boiler-tests.csv"))


def test_a_check_of_combustion_reports_its_flue_losses():
    shown = {"net": {"flue_loss_pct": "5.8"}, "gross": {"flue_loss_pct": "15.2"}}
    found = METHODS["boiler-acceptance"].reported({}, {"rates": [{"name": "High", "reported": shown}]})
    assert [(each.quantity, each.text) for each in found] == [
        ("net_flue_loss_pct", "5.8"),
        ("gross_flue_loss_pct", "15.2"),
    ]


def test_a_method_that_declares_nothing_is_still_listed(analyst, customer, monkeypatch):
    monkeypatch.setattr(HeatEstimate, "gives", ())
    submitted(analyst, new_sample(analyst, customer))
    assert [figure.value for figure in figures.summaries(Test.objects.all())[0].figures] == ["45.59", "42.78"]


def test_the_released_names_of_measures_still_work(analyst, customer):
    test = submitted(analyst, new_sample(analyst, customer))
    net = measures.Quantity("net_mj_kg", "Net", "MJ/kg", (10, 60), ("heat-estimate",))
    sulfur = measures.Quantity("sulfur_mg_kg", "Sulfur", "mg/kg", (0, 100_000))
    assert [str(reading.value) for each in (net, sulfur) for reading in measures.readings(test, each)] == [
        "42.78",
        "500",
    ]
    assert [(q.key, q.unit) for q in measures.RESULTS] == [
        ("gross_mj_kg", "MJ/kg"),
        ("net_mj_kg", "MJ/kg"),
        ("pressure_kpa", "kPa"),
    ]
    assert measures.LIMITABLE_PROPERTIES == ("density", "sulfur", "water", "ash", "hydrogen")


def _rate(name, net, gross, **more):
    shown = {"net": {"efficiency_pct": net}, "gross": {"efficiency_pct": gross}, "output_kw": "900.0", "load_pct": "90"}
    return {"name": name, "reported": shown, **more}


# What version 0.1.0 stored, cut down to the fields that matter here, and the rows that it stands for.
RELEASED = [
    (
        "heat-estimate",
        {"density_g_cm3": "0.8453", "sulfur_mg_kg": "<10", "water_vol_pct": "0.050", "ash_pct": "0"},
        {"reported": {"gross_mj_kg": "45.60", "net_mj_kg": "42.79", "net_btu_lb": "18396"}},
        [
            Reported("gross_mj_kg", "45.60", 45.6, reproducibility="0.15", is_headline=True),
            Reported("net_mj_kg", "42.79", 42.79, reproducibility="0.15", is_headline=True),
            Reported("density_g_cm3", "0.8453", 0.8453),
            Reported("sulfur_mg_kg", "10", 10, "<"),
            Reported("water_vol_pct", "0.050", 0.05),
            Reported("ash_pct", "0", 0),
        ],
    ),
    (
        "bomb-heat",
        {"sulfur_pct": "0.10"},
        {"reported": {"gross_mj_kg": "45.520"}, "gross_reproducibility_mj_kg": 0.228},
        [
            Reported("gross_mj_kg", "45.520", 45.52, reproducibility="0.228", is_headline=True),
            Reported("sulfur_pct", "0.10", 0.1),
        ],
    ),
    (
        "vapour-pressure",
        {"api_gravity": "56.0"},
        {
            "at_unit": "f",
            "pressures": [{"reported": {"at_f": "250.0", "psia": "27", "kpa": "186"}, "reproducibility_psia": 2.16}],
        },
        [
            Reported("pressure_kpa", "186", 186, "", 0, "250.0 °F", "14.9"),
            Reported("pressure_psia", "27", 27, "", 0, "250.0 °F", "2.2", True),
        ],
    ),
    (
        "boiler-acceptance",
        {},
        {"rates": [_rate("High", "93.5", "84.1", guarantee={"basis": "gross"}), _rate("Low", "94.0", "84.6")]},
        [
            Reported("net_efficiency_pct", "93.5", 93.5, "", 0, "High"),
            Reported("gross_efficiency_pct", "84.1", 84.1, "", 0, "High", "", True),
            Reported("output_kw", "900.0", 900, "", 0, "High"),
            Reported("load_pct", "90", 90, "", 0, "High"),
            Reported("net_efficiency_pct", "94.0", 94, "", 1, "Low", "", True),
            Reported("gross_efficiency_pct", "84.6", 84.6, "", 1, "Low"),
            Reported("output_kw", "900.0", 900, "", 1, "Low"),
            Reported("load_pct", "90", 90, "", 1, "Low"),
        ],
    ),
    (
        "boiler-acceptance",
        {},
        {
            "rates": [
                {"name": "Full", "reported": {"efficiency_pct": "55.6", "output_kw": "2152.1", "load_pct": "98"}}
            ],
            "verdict": "met",
        },
        [
            Reported("efficiency_pct", "55.6", 55.6, is_headline=True),
            Reported("output_kw", "2152.1", 2152.1),
            Reported("load_pct", "98", 98),
            Reported("verdict", "met"),
        ],
    ),
    ("heat-estimate", {"ash_pct": "0"}, {}, []),
]


def test_the_migration_builds_the_rows_that_todays_methods_would(analyst, customer):
    item = new_sample(analyst, customer)
    Test.objects.all().delete()
    stored = [*RELEASED, ("heat-estimate", {}, {"reported": "damaged"}, [])]
    tests = Test.objects.bulk_create(
        Test(item=item, state="withdrawn", method_key=key, inputs=inputs, results=results)
        for key, inputs, results, _rows in stored
    )
    as_then = MigrationLoader(None).project_state(("operations", "0002_figure_rows")).apps
    import_module("labsite.operations.migrations.0002_figure_rows").build(as_then, None)
    expected = [case[-1] for case in stored]
    assert [summary.reported for summary in figures.summaries(Test.objects.all())] == expected
    assert [test.reported for test in tests[:-1]] == expected[:-1]
