import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from lab.models import Test
from tests import steps

MANUAL = (Path(__file__).parents[3] / "docs" / "api.md").read_text(encoding="utf-8")


def block(language):
    return re.search(rf"```{language}\n(.*?)```", MANUAL, re.DOTALL)[1]


@pytest.mark.django_db(transaction=True)
def test_the_manuals_example_runs_against_a_live_server(live_server, api, supervisor):
    def run():
        environment = os.environ | {"JOULEBOOK_URL": live_server.url, "JOULEBOOK_TOKEN": api.secret, "no_proxy": "*"}
        return subprocess.check_output([sys.executable, "-c", block("python")], env=environment, text=True, timeout=60)

    assert run() == block("text")
    certificate = steps.approved(supervisor, Test.objects.get()).item.certificates.get()
    assert run() == f"{block('text')}Signed: /api/v1/certificates/{certificate.pk}/pdf\n"
    assert Test.objects.count() == 1


def test_the_manuals_error_is_the_real_one(api, order):
    body = order()
    body["samples"] += order(properties={"density_kg_m3": 0.8453})["samples"]
    assert api.post("requests", body, 422) == json.loads(block("json"))


def test_openapi_document_is_whole_and_offers_no_signing(api):
    document = api.get("openapi.json")
    text = json.dumps(document)
    assert set(re.findall(r"#/components/schemas/([^\"]+)", text)) == set(document["components"]["schemas"])
    assert all(re.fullmatch(r"[\w.-]+", name) for name in document["components"]["schemas"])
    operations = [operation for path in document["paths"].values() for operation in path.values()]
    assert all(operation["security"] and "4XX" in operation["responses"] for operation in operations)
    assert not re.search("approve|(?<!as)sign|issue|withdraw", " ".join(document["paths"]))
    assert {"q", "status", "limit"} <= {p["name"] for p in document["paths"]["/api/v1/samples"]["get"]["parameters"]}
    assert api.get("openapi.json") == document


def test_every_documented_list_answers(api):
    paths = [path for path, methods in api.get("openapi.json")["paths"].items() if "get" in methods and "{" not in path]
    assert len(paths) > 10
    for path in paths:
        assert api.get(path)
