"""The kinds of limit, ordering a specification's tests, and the starter specifications."""

import pytest

from fuels.conformity import assessing, limits, starter
from fuels.models import Product, Sample, Specification
from fuels.services import samples, specifications
from lab.errors import Refused
from lab.models import Item, Test
from lab.services import entry, requests
from standards.findings import Refusal
from tests.fuels.pages import send, text_of
from tests.steps import approved, new_sample, pages_of, pdf_of, submitted

LUBRICITY = {"lubricity_um": {"maximum": "520", "if": "sulfur_pct", "if_below": "0.050"}}
SUM = {"aluminium_mg_kg": {"maximum": "60", "plus": "silicon_mg_kg"}}
USED_OIL = {name: starter.STARTERS["iso-8217-rmg-380"].limits[name] for name in ("zinc_mg_kg", "phosphorus_mg_kg")}


@pytest.fixture
def specify(supervisor):
    return lambda given, name="Contract", **values: specifications.save_specification(
        supervisor, Specification(), {"name": name, "limits": given, **values}
    )


@pytest.fixture
def ordered(specify, analyst, customer):
    """A diesel with the tests that these limits call for, after `first`."""

    def order(given, *first, **values):
        request = requests.open_request(analyst, {"client": customer})
        diesel = Product.objects.get(name="Diesel")
        chosen = specify(given, request.number, **values)
        specifications.agree(analyst, request, chosen, planned={diesel: set(first)})
        return samples.register_sample(analyst, request, {"product": diesel}, first)

    return order


def enter(analyst, sample, key, data):
    test = sample.tests.get(method_key=key, state=Test.State.OPEN)
    return entry.enter(analyst, test, data if isinstance(data, dict) else {"value": data})


def keys(sample):
    return set(sample.tests.values_list("method_key", flat=True))


def metals(**values):
    return {"metals": values}


CASES = [
    ({"flash_point_c": {"above": "55.0"}}, {"flash-point": "55.2"}, "fail"),  # reported as 55.0
    ({"flash_point_c": {"minimum": "55.0"}}, {"flash-point": "54.8"}, "pass"),
    ({"flash_point_c": {"minimum": "60"}}, {"flash-point": ">110"}, "pass"),
    ({"ash_pct": {"maximum": "0.01"}}, {"ash": "<0.05"}, "undecided"),
    ({"cloud_point_c": {"maximum": "-20"}}, {"cloud-point": "<-30"}, "pass"),
    ({"cloud_point_c": {"minimum": "-40"}}, {"cloud-point": "<-30"}, "undecided"),
    ({"cloud_point_c": {"report": "yes"}}, {"cloud-point": "3"}, ""),
    ({"copper_strip": {"maximum": "1b"}}, {"copper-strip": "1B"}, "pass"),
    ({"copper_strip": {"maximum": "1b"}}, {"copper-strip": "2a"}, "fail"),
    ({"appearance": {"one_of": "clear and bright"}}, {"appearance": "clear and bright"}, "pass"),
    ({"appearance": {"one_of": "clear and bright"}}, {"appearance": "hazy"}, "fail"),
    ({"sulfur_pct": {"maximum": "0.0010"}}, {"sulfur": {"sulfur_mg_kg": "10.04"}}, "pass"),
    ({"sulfur_mg_kg": {"maximum": "10.0"}}, {"sulfur": {"sulfur_pct": "0.0012"}}, "fail"),
    (SUM, metals(aluminium="30", silicon="30"), "pass"),
    (SUM, metals(aluminium="30", silicon="31"), "fail"),
    (SUM, metals(aluminium="<1", silicon="12"), "pass"),
    (SUM, metals(aluminium="<5", silicon="58"), "undecided"),
    (SUM, metals(aluminium="30"), "undecided"),
    (SUM, metals(silicon="70"), "fail"),
    (LUBRICITY, {"lubricity": "600", "sulfur": {"sulfur_mg_kg": "80"}}, "fail"),
    (LUBRICITY, {"sulfur": {"sulfur_pct": "0.05"}, "lubricity": "600"}, ""),
    (LUBRICITY, {"lubricity": "600"}, "undecided"),
    (LUBRICITY, {"lubricity": "400"}, "pass"),
    (USED_OIL, metals(calcium="31", zinc="3", phosphorus="16"), "fail"),
    (USED_OIL, metals(calcium="31", zinc="15", phosphorus="15"), "pass"),
    (USED_OIL, metals(calcium="30", zinc="40", phosphorus="40"), ""),
]


def test_each_kind_of_limit(ordered, analyst):
    found = []
    for given, entries, _verdict in CASES:
        sample = ordered(given)
        for key, data in entries.items():
            enter(analyst, sample, key, data)
        found.append((given, entries, Item.objects.get(pk=sample.pk).verdict))
    assert found == CASES


@pytest.mark.parametrize("most", ["500", "600"])
def test_a_result_rounded_in_per_cent_does_not_pass_a_finer_limit_in_mg_kg(ordered, analyst, most):
    # 700 mg/kg, reported as 0.05 %.
    test = enter(analyst, ordered({"water_mg_kg": {"maximum": most}}), "water", {"water_pct": "0.07"})
    assert [(line.verdict, line.cause) for line in assessing.assess(test).lines] == [
        ("undecided", "conformity.too_coarse")
    ]


def test_limits_are_worded(ordered, analyst):
    sample = ordered(LUBRICITY | SUM | {"flash_point_c": {"above": "55.0", "maximum": "90"}})
    enter(analyst, sample, "metals", {"aluminium": "<1", "silicon": "12"})
    (line,) = assessing.assess(sample.tests.get(method_key="metals")).lines
    assert (line.label, line.value) == ("Aluminium + Silicon", "<13")
    texts = {
        limit.text.translate({0x2066: "", 0x2069: "", 0xA0: " "})
        for limit in limits.read(sample.request.agreements.get().limits)
    }
    assert texts == {
        "at most 60 mg/kg",
        "above 55.0 °C and at most 90 °C",
        "at most 520 µm, if Sulfur is below 0.050 % m/m",
    }


def test_impossible_limits_are_refused(specify):
    cases = [
        ({"flash_point_c": {"above": "55", "below": "55"}}, "conformity.nothing_passes"),
        ({"ash_pct": {"below": "0"}}, "conformity.nothing_passes"),
        ({"ash_pct": {"maximum": "-1"}}, "quantity.negative"),
        ({"density_kg_m3": {"maximum": "0.845"}}, "quantity.other_unit"),
        ({"net_mj_kg": {"minimum": "42800"}}, "quantity.impossible"),
        ({"copper_strip": {"minimum": "2a", "maximum": "1b"}}, "conformity.limits_crossed"),
        ({"copper_strip": {"maximum": "5"}}, "input.not_a_choice"),
        ({"appearance": {"maximum": "hazy"}}, "conformity.not_a_number"),
        ({"ash_pct": {"maximum": "1", "plus": "zinc_mg_kg"}}, "conformity.unlike_terms"),
        ({"ash_pct": {"maximum": "1", "if": "sulfur_pct"}}, "conformity.no_condition"),
        ({"ash_pct": {"maximum": "1", "if": "sulfur_pct", "if_below": "500"}}, "quantity.other_unit"),
        ({"ash_pct": {"maximum": "1", "report": "yes"}}, "conformity.report_with_limit"),
    ]
    for given, code in cases:
        with pytest.raises(Refusal) as refused:
            specify(given)
        assert (given, refused.value.code) == (given, code)


def test_a_result_that_makes_an_approved_one_fail_holds_the_certificate(ordered, analyst, supervisor):
    sample = ordered(LUBRICITY)
    approved(supervisor, entry.submit(analyst, enter(analyst, sample, "lubricity", "600")))
    approved(supervisor, entry.submit(analyst, enter(analyst, sample, "sulfur", {"sulfur_mg_kg": "80"})))
    lubricity = sample.tests.get(method_key="lubricity")
    assert (lubricity.verdict, lubricity.changed_basis) == ("fail", "cause.now_fails")
    assert not sample.certificates.exists()


def test_a_property_is_judged_once_on_its_own_test(ordered, analyst):
    sample = ordered({"sulfur_pct": {"maximum": "0.01", "test": "sulfur"}}, "heat-estimate")
    submitted(analyst, sample)
    assert {t.method_key: len(t.failures) for t in sample.tests.all()} == {"heat-estimate": 0, "sulfur": 1}
    entry.cancel(analyst, sample.tests.get(method_key="sulfur"), "Not wanted")
    assert len(sample.tests.get(method_key="heat-estimate").failures) == 1


def test_choosing_orders_the_tests_and_those_left_out_are_named(specify, analyst, supervisor, customer, as_user):
    given = LUBRICITY | {"flash_point_c": {"above": "55.0"}, "cloud_point_c": {"report": "yes"}}
    contract, browser = specify(given), as_user(analyst)
    typed = {"client": customer.pk, "samples-0-product": Product.objects.get(name="Diesel").pk, "samples-0-tests": None}
    assert "Choose at least one test" in text_of(send(browser, browser.get("/samples/new/"), typed))
    send(browser, browser.get("/samples/new/"), typed, specification=contract.pk)
    sample = Sample.objects.get()
    assert keys(sample) == {"lubricity", "sulfur", "flash-point", "cloud-point"}
    late = samples.register_sample(analyst, sample.request, {"product": sample.product}, ["water"])
    assert keys(late) == keys(sample) | {"water"}
    kerosene = {"product": Product.objects.get(name="Kerosene")}
    assert keys(samples.register_sample(analyst, sample.request, kerosene, ["water"])) == keys(late)

    typed |= {"samples-0-tests": "flash-point", "only_ticked": "on"}
    send(browser, browser.get("/samples/new/"), typed, specification=contract.pk)
    sample = Sample.objects.latest("pk")
    assert keys(sample) == {"flash-point"}
    test = entry.submit(analyst, enter(analyst, sample, "flash-point", "60"))
    summary = assessing.of_sample(sample, [test])
    assert (summary["verdict"], summary["left_out"]) == ("pass", ["Lubricity at 60 °C", "Cloud point"])
    assert "outside the verdict: Lubricity" in text_of(browser.get(sample.get_absolute_url()))
    approved(supervisor, test)
    assert "outside the verdict: Lubricity at 60 °C · Cloud point" in pages_of(pdf_of(sample.certificates.get()))[0]


def test_a_usual_specification_and_one_that_orders_nothing_add_no_test(specify, analyst, customer):
    specify({"flash_point_c": {"above": "55.0"}}, product=Product.objects.get(name="Diesel"), is_usual=True)
    sample = new_sample(analyst, customer)
    specifications.agree(analyst, sample.request, specify(LUBRICITY, "Stored", orders_tests=False))
    assert keys(sample) == {"heat-estimate"}
    specifications.agree(analyst, sample.request, specify(LUBRICITY, "New"))
    assert keys(sample) == {"heat-estimate", "lubricity"}  # the estimate has the sulfur


def test_the_editor_keeps_every_kind_of_limit(specify, supervisor, as_user):
    rest = {"copper_strip": {"maximum": "1b"}, "appearance": {"one_of": "clear and bright|hazy"}}
    contract = specify(LUBRICITY | SUM | rest | {"cloud_point_c": {"report": "yes"}, "ash_pct": {"below": "0.1"}})
    browser, before = as_user(supervisor), contract.limits
    page = send(browser, browser.get(f"/specifications/{contract.pk}/"), new_limit="aluminium_mg_kg", add_limit="")
    page = send(browser, page, {"aluminium_mg_kg~2.maximum": "25"}, remove_limit="ash_pct")
    assert Specification.objects.get(pk=contract.pk).limits == before
    send(browser, page)
    del before["ash_pct"]
    assert Specification.objects.get(pk=contract.pk).limits == before | {
        "aluminium_mg_kg~2": {"maximum": "25", "test": "metals"}
    }


def test_starter_specifications_are_off_until_a_supervisor_has_checked_them(supervisor, analyst, customer, as_user):
    starters = Specification.objects.exclude(starter="")
    assert [each.is_active for each in starters] == [False] * 5 and starter.add_missing(supervisor) == []
    for each in starters:
        assert limits.checked(each.limits) == each.limits
    en_590, sample, browser = starters.get(starter="en-590"), new_sample(analyst, customer), as_user(supervisor)
    with pytest.raises(Refused):
        specifications.agree(analyst, sample.request, en_590)
    page = browser.get(f"/specifications/{en_590.pk}/")
    assert "public summary of EN 590:2009" in text_of(page)
    page = send(browser, page, is_active="on")
    assert "name its edition" in text_of(page)
    page = send(browser, page, {"cfpp_c.maximum": "-10"}, checked_edition="2022")
    assert "Fill in the limit on Polycyclic" in text_of(page)
    send(browser, send(browser, page, remove_limit="polycyclic_aromatics_pct"))
    specifications.agree(analyst, sample.request, en_590)
    assert str(sample.request.agreements.get()) == "EN 590 · Automotive diesel (2022)"
    submitted(analyst, sample)
    assert "Automotive diesel (2022): " in text_of(browser.get("/review/"))
    assert keys(sample) == {
        "heat-estimate",
        "density",
        "sulfur",
        "water",
        "ash",
        "flash-point",
        "viscosity-40",
        "distillation",
        "cetane-number",
        "cetane-index",
        "fame",
        "carbon-residue-10",
        "copper-strip",
        "total-contamination",
        "oxidation-stability",
        "lubricity",
        "cfpp",
    }


def test_an_older_lab_gets_them_with_the_starter_catalogue(supervisor, as_user):
    Specification.objects.all().delete()
    as_user(supervisor).post("/catalogue/starter/")
    assert Specification.objects.filter(is_active=False).count() == 5
