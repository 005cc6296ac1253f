import hashlib

import pytest

from fuels.models import Specification
from fuels.services.specifications import save_specification
from lab import cases
from lab.errors import Refused
from lab.models import Test
from tests import steps
from tests.calorimetry import steps as bomb
from tests.fuels.vapour.test_calculator import ANNEX_A
from tests.labsite.api.conftest import Api


@pytest.fixture
def new_test(api, order):
    return lambda key: f"tests/{api.post('requests', order(tests=[key]), 201)['items'][0]['tests'][0]['id']}"


def test_draft_is_completed_submitted_and_then_locked(api, new_test):
    path = new_test("heat-estimate")
    draft = api.post(f"{path}/entry", {"inputs": {"density_kg_m3": 845.3}, "remarks": "Hazy"})
    assert (draft["figures"], draft["obstacle"]["field"]) == ([], "sulfur_pct")
    assert api.post(f"{path}/submit", None, 422)["error"]["field"] == "sulfur_pct"
    done = api.post(f"{path}/entry", {"inputs": {"sulfur_pct": 0.05, "water_pct": 0.05, "ash_pct": 0.01}})
    assert ([figure["value"] for figure in done["figures"]], done["remarks"]) == (["45.59", "42.78"], "Hazy")
    api.post(f"{path}/submit", {"version": draft["version"]}, 409)
    assert api.post(f"{path}/submit", {"version": done["version"]})["state"] == "submitted"
    assert "locked" in api.post(f"{path}/entry", {"inputs": steps.DIESEL}, 409)["error"]["message"]


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"inputs": steps.DIESEL | {"density_kg_m3": 550}}, "density_kg_m3"),
        ({"inputs": steps.DIESEL | {"duplicat": {}}}, "duplicat"),
        ({"inputs": steps.DIESEL, "tested_on": "2090-01-01"}, "tested_on"),
        ({"inputs": steps.DIESEL, "remarks": "x" * 1001}, "remarks"),
        ({"inputs": {"density_kg_m3": 845.3}, "submit": True}, "sulfur_pct"),
    ],
)
def test_refused_entry_leaves_the_test_and_sample_as_they_were(api, new_test, body, field):
    path = new_test("heat-estimate")
    before = api.get(path)
    assert api.post(f"{path}/entry", body, 422)["error"]["field"] == field
    assert (api.get(path), api.get(f"samples/{before['item_id']}")["properties"]) == (before, {})


def test_vapour_pressure_reaches_a_certificate_whose_pdf_can_be_fetched(api, supervisor, new_test):
    test = api.post(f"{new_test('vapour-pressure')}/entry", {"inputs": ANNEX_A, "submit": True})
    assert test["results"]["pressures"][0]["reported"]["psia"] == "27"
    assert api.get("tests?state=approved")["items"] == []
    steps.approved(supervisor, Test.objects.get())
    assert [each["id"] for each in api.get("tests?state=approved&method=vapour-pressure")["items"]] == [test["id"]]
    (listed,) = api.get(f"certificates?item={test['item_id']}")["items"]
    path = f"certificates/{listed['id']}"
    assert (listed["pdf_sha256"], api.get(f"{path}/pdf", 409)["error"]["code"]) == (None, "not_ready")
    pdf = steps.pdf_of(Test.objects.get().item.certificates.get())
    assert api.get(f"{path}/pdf") == pdf
    assert api.get(path)["pdf_sha256"] == hashlib.sha256(pdf).hexdigest()
    assert api.get(path)["snapshot"]["sections"][0]["figures"] == test["figures"]


def test_boiler_is_registered_entered_and_submitted(api, customer):
    case = next(c for c in cases.load("boiler-efficiency") if "expected" in c and c["input"]["fuel"]["kind"] == "gas")
    given = case["input"]
    plant = {"client_id": customer.pk, "name": "No. 1", "site": "Works", "kind": "steam", "rated_output_kw": 5200}
    assert api.post("boilers", plant | {"condensing": True}, 422)["error"]["field"] == "condensing"
    boiler, order = api.post("boilers", plant, 201), api.post("requests", {"client_id": customer.pk}, 201)
    on_test = {"request_id": order["id"], "boiler_id": boiler["id"], "purpose": "new-plant", "condition": "tuned"}
    item = api.post("boiler-tests", on_test, 201)
    assert api.patch(f"boiler-tests/{item['id']}", {"witnesses": "Buyer"})["witnesses"] == "Buyer"
    assert api.patch(f"boilers/{boiler['id']}", {"maker": "Boiler Works"})["rated_output_kw"] == "5200"
    rerated = api.patch(f"boilers/{boiler['id']}", {"rated_output": "5.2", "rated_output_unit": "mw"})
    assert (rerated["rated_output"], rerated["rated_output_kw"]) == ("5.2", "5200")
    rate = {"name": "Full", "air_moisture_kg_kg": given["air_moisture_kg_kg"], "readings": given["readings"]}
    inputs = {"fuel": given["fuel"], "flow": "fuel_m3n_h", "rates": [rate]}
    test = api.post(f"tests/{item['tests'][0]['id']}/entry", {"inputs": inputs, "submit": True})
    assert test["state"] == "submitted"
    assert float(test["figures"][0]["value"]) == pytest.approx(case["expected"]["net"]["efficiency_pct"], abs=0.05)
    assert api.get("boilers?kind=hot-water")["items"] == []


def test_bomb_runs_are_entered_only_on_an_approved_calibration(api, analyst, supervisor, customer):
    calibration = bomb.approved_calibration(analyst, supervisor)
    bomb.new_calibration(supervisor, name="Uncalibrated")
    bomb.measured_roll(analyst, calibration)
    ready, unready = api.get("calibrations")["items"]
    assert (ready["energy_equivalent_j_c"], unready["energy_equivalent_j_c"]) == ("10000.0", None)
    assert api.get("tape-rolls")["items"][0]["heat_j_g"] == "25000"
    path = f"tests/{bomb.bomb_test(analyst, customer).pk}/entry"
    # 2.76 °C × 10 000 J/°C over 0.6 g.
    run = bomb.PLAIN | {"fired_at": bomb.ago(8).isoformat(), "sample_g": 0.6, "rise_c": 2.76}
    refused = api.post(path, {"inputs": {"runs": [run | {"calibration_id": unready["id"]}]}}, 422)
    assert refused["error"]["field"].startswith("runs[0]")
    test = api.post(path, {"inputs": {"runs": [run | {"calibration_id": ready["id"]}]}, "submit": True})
    assert (test["state"], test["figures"][0]["value"]) == ("submitted", "46.000")


@pytest.mark.parametrize(("chosen", "verdict"), [("usual", "fail"), ("lenient", "pass"), ("none", None)])
def test_request_fixes_the_specification_and_the_test_gives_its_verdict(
    api, supervisor, customer, order, chosen, verdict
):
    for name, minimum in (("usual", "42.80"), ("lenient", "42.70")):
        values = {"name": name, "client": customer, "is_usual": name == "usual"}
        save_specification(supervisor, Specification(), values | {"limits": {"net_mj_kg": {"minimum": minimum}}})
    ids = {each["name"]: each["id"] for each in api.get("specifications")["items"]}
    body = order(properties=steps.DIESEL) | ({} if chosen == "usual" else {"specification_id": ids.get(chosen)})
    test = api.post(f"tests/{api.post('requests', body, 201)['items'][0]['tests'][0]['id']}/submit")
    assert (test["conformity"] or {}).get("verdict") == verdict


def test_whoever_entered_through_a_token_cannot_approve(supervisor, new_test):
    Api(supervisor).post(f"{new_test('heat-estimate')}/entry", {"inputs": steps.DIESEL, "submit": True})
    with pytest.raises(Refused, match="another supervisor"):
        steps.approved(supervisor, Test.objects.get())


def test_cancelling_needs_a_reason(api, new_test):
    path = new_test("heat-estimate")
    assert api.post(f"{path}/cancel", {"reason": " "}, 422)["error"]["field"] == "reason"
    assert api.post(f"{path}/cancel", {"reason": "Not wanted"})["state"] == "cancelled"


def test_every_calculation_passes_its_worked_cases(viewer):
    api = Api(viewer)
    names = api.get("calculate")
    assert {"heat-estimate", "vapour-pressure", "boiler-efficiency"} <= set(names)
    for name in names:
        listed = cases.load(name)
        for case, answer in zip(listed, api.post(f"calculate/{name}", [c["input"] for c in listed]), strict=True):
            assert all(comparison.agrees for comparison in cases.compare(case, answer)), case["name"]


def test_calculate_takes_a_table_and_refuses_an_object_with_422(api):
    table = "Densidad (g/cm³);Azufre %;Agua %;Cenizas %\n0,8453;0,05;0,05;0,01\n".encode("cp1252")
    assert api.post("calculate/heat-estimate", table)[0]["reported"]["net_mj_kg"] == "42.78"
    assert api.post("calculate/vapour-pressure", ANNEX_A | {"at_f": [100]}, 422)["error"]["field"] == "at_f[0]"
    api.post("calculate/octane", {}, 404)


def test_a_sample_that_names_no_test_takes_those_of_the_chosen_specification(api, supervisor, order):
    values = {"name": "Flash", "limits": {"flash_point_c": {"minimum": "55"}}}
    chosen = save_specification(supervisor, Specification(), values)
    made = api.post("requests", order(tests=[]) | {"specification_id": chosen.pk}, 201)
    assert [test["method"] for test in made["items"][0]["tests"]] == ["flash-point"]
