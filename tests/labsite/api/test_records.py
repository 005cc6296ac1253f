import json

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from lab.models import Client, TestRequest
from tests import steps


def fault(answer):
    assert answer["error"]["message"]
    return answer["error"]["field"], answer["error"]["code"]


def test_client_with_contacts_is_made_found_and_changed(api):
    made = api.post("clients", {"name": "پالایشگاه يكم", "contacts": [{"name": "QC", "email": "qc@example.org"}]}, 201)
    assert api.get("clients?q=%DB%8C%DA%A9%D9%85")["items"] == [made]  # یکم
    changed = api.patch(f"clients/{made['id']}", {"address": "Road 1", "version": made["version"]})
    assert (changed["name"], changed["address"]) == (made["name"], "Road 1")
    assert fault(api.patch(f"clients/{made['id']}", {"address": "", "version": 1}, 409)) == ("version", "stale")
    assert api.patch(f"contacts/{made['contacts'][0]['id']}", {"email": None})["email"] == ""


@pytest.mark.parametrize(
    ("body", "status", "expected"),
    [
        ({}, 422, ("name", "input.missing")),
        ({"name": " "}, 422, ("name", "input.missing")),
        ({"nmae": "X"}, 422, ("nmae", "unknown_field")),
        ({"name": ["X"]}, 422, ("name", "invalid")),
        ({"name": "X" * 201}, 422, ("name", "invalid")),
        ({"name": "X", "address": "X" * 401}, 422, ("address", "invalid")),
        ({"name": "X", "language": "de"}, 422, ("language", "input.not_a_choice")),
        ({"name": "X", "contacts": [{"name": "Y", "email": "no"}]}, 422, ("contacts[0].email", "invalid")),
        ({"name": "X\0"}, 400, ("name", "json.bad_character")),
        ({"name": "\ud800"}, 400, ("name", "json.bad_character")),
        ([], 422, ("", "input.not_an_object")),
        (None, 422, ("", "input.not_an_object")),
        ('{"name": ', 400, ("", "json.malformed")),
        ('{"name": "X", "name": "Y"}', 400, ("name", "json.repeated")),
        ("[" * 50 + "]" * 50, 400, ("", "json.too_deep")),
    ],
)
def test_bad_client_names_its_field(api, body, status, expected):
    assert fault(api.post("clients", body, status)) == expected
    assert not Client.objects.exists()


@pytest.mark.parametrize(
    ("sample", "field", "code"),
    [
        ({"product_id": 10**30}, "product_id", "no_such_record"),
        ({"product_id": True}, "product_id", "invalid"),
        ({"tests": ["boiler-acceptance"]}, "tests", "refused"),
        ({"tests": []}, "tests", "refused"),
        ({"sampled_on": "03/04/2026"}, "sampled_on", "input.ambiguous_date"),
        ({"received_at": "2090-01-01T10:00Z"}, "received_at", "refused"),
        ({"properties": {"density_kg_m3": 0.8453}}, "properties.density_kg_m3", "property.other_unit"),
        ({"properties": {"sulphur_pct": 1}}, "properties.sulphur_pct", "unknown_field"),
        ({"properties": {"ash_method": "ASTM D482"}}, "properties.ash_pct", "input.missing"),
        ({"properties": {"ash_pct": 0, "ash_method": "X" * 101}}, "properties.ash_method", "property.too_long"),
        ({"properties": {"ash_pct": float("nan")}}, "properties.ash_pct", "input.not_a_number"),
        ({"properties": {"distillation_c": {"10": 900}}}, "properties.distillation_c.10", "property.impossible"),
    ],
)
def test_one_bad_sample_refuses_the_whole_request(api, order, sample, field, code):
    body = order()
    body["samples"] += order(**sample)["samples"]
    assert fault(api.post("requests", body, 422)) == (f"samples[1].{field}", code)
    assert not TestRequest.objects.exists()


def test_properties_keep_their_digits_and_can_be_sent_back(api, order):
    given = {
        "density_kg_m3": "DIGITS",
        "sulfur_mg_kg": "<10",
        "sulfur_source": "customer",
        "distillation_c": {"ibp": 135},
    }
    body = json.dumps(order(properties=given, sampled_on="۱۴۰۴/۰۱/۰۱")).replace('"DIGITS"', "845.30")
    path = f"samples/{api.post('requests', body, 201)['items'][0]['id']}"
    sample = api.get(path)
    assert (sample["properties"]["density_kg_m3"], sample["sampled_on"]) == ("845.30", "2025-03-21")
    assert sample["properties"]["distillation_c"] == {"ibp": "135"}
    assert api.patch(path, {"properties": sample["properties"]}) == sample
    assert "sulfur_mg_kg" not in api.patch(path, {"properties": {"sulfur_pct": None}})["properties"]


def test_request_takes_a_further_sample_and_a_designation(api, order):
    made = api.post("requests", order(), 201)
    api.post("samples", {"request_id": made["id"], **order()["samples"][0]}, 201)
    changed = api.patch(f"requests/{made['id']}", {"designations": {"heat-estimate": "COVENIN 3093:1994"}})
    assert changed["designations"] == made["designations"] | {"heat-estimate": "COVENIN 3093:1994"}
    assert len(changed["items"]) == 2
    wrong = api.patch(f"requests/{made['id']}", {"designations": {"heat-estimate": "X"}}, 422)
    assert fault(wrong) == ("designations", "refused")


def test_pages_cover_a_filtered_list_once_even_as_it_grows(api):
    for name in ("Port 1", "Other", "Port 2", "Port 3"):
        api.post("clients", {"name": name}, 201)
    first = api.get("clients?q=port&limit=2")
    api.post("clients", {"name": "Port 4"}, 201)
    second = api.get(first["next"])
    assert [c["name"] for c in first["items"] + second["items"]] == ["Port 1", "Port 2", "Port 3", "Port 4"]
    assert second["next"] is None


@pytest.mark.parametrize("query", ["limit=0", "limit=201", "after=x", "status=done", "since=soon", "clinet=1"])
def test_bad_filter_is_refused(api, query):
    assert fault(api.get(f"samples?{query}", 422))[0] == query.partition("=")[0]


@pytest.mark.parametrize("path", ["clients", "requests", "samples", "tests", "certificates"])
def test_a_lists_queries_do_not_grow_with_it(api, analyst, supervisor, path):
    counts = []
    api.get("me")
    for i in range(3):
        client = Client.objects.get(pk=api.post("clients", {"name": f"C{i}", "contacts": [{"name": "X"}]}, 201)["id"])
        steps.certified(analyst, supervisor, steps.new_sample(analyst, client))
        with CaptureQueriesContext(connection) as queries:
            assert len(api.get(path)["items"]) == i + 1
        counts.append(len(queries))
    assert counts[0] == counts[2]


def test_wrong_address_or_method_answers_in_json_and_in_the_asked_language(api):
    assert fault(api.get("nothing", 404)) == fault(api.get("clients/99", 404)) == ("", "not_found")
    assert fault(api.call("DELETE", "clients", status=405)) == ("", "method_not_allowed")
    assert "dirección" in api.get("nothing", 404, **{"Accept-Language": "es-VE"})["error"]["message"]


def test_a_rule_without_samples_is_refused_and_not_forgotten(api, customer):
    assert fault(api.post("requests", {"client_id": customer.pk, "rule": "iso-4259"}, 422))[0] == "samples"
