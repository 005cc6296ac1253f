import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from django.core.management import call_command

from tests.steps import DIESEL

MANAGE = Path(__file__).parents[2] / "manage.py"


@pytest.fixture
def calculate(tmp_path, capsys):
    def run(content, *options):
        (tmp_path / "input").write_bytes(content)
        try:
            call_command("calculate", "heat-estimate", str(tmp_path / "input"), *options)
        except SystemExit as stop:
            return stop.code, json.loads(capsys.readouterr().out)
        return 0, json.loads(capsys.readouterr().out)

    return run


def test_it_reads_standard_input_with_no_database_and_leaves_nothing_behind(tmp_path):
    environment = {**os.environ, "JOULEBOOK_DATA": str(tmp_path / "data"), "DJANGO_SETTINGS_MODULE": "labsite.settings"}
    command = [sys.executable, MANAGE, "calculate", "heat-estimate", "-"]
    done = subprocess.run(
        command, input=json.dumps(DIESEL), env=environment, capture_output=True, text=True, check=True
    )
    assert json.loads(done.stdout)["reported"]["net_mj_kg"] == "42.78"
    assert (done.stderr, list(tmp_path.iterdir())) == ("", [])


def test_a_list_gives_a_list_with_each_refusal_in_its_place(calculate):
    status, output = calculate(json.dumps([DIESEL, {**DIESEL, "ash_pct": None}, 7, DIESEL]).encode())
    assert status == 1
    assert [entry.get("error", {}).get("field") for entry in output] == [None, "ash_pct", "", None]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_json_is_read_however_it_was_saved(calculate, encoding):
    status, output = calculate(json.dumps({**DIESEL, "sample": "Diésel"}, ensure_ascii=False).encode(encoding))
    assert (status, output["sample"], output["reported"]["gross_mj_kg"]) == (0, "Diésel", "45.59")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b'{\n"density_kg_m3": 845,3}', "line 2"),
        (b'{"density_kg_m3": NaN}', "not a number"),
        (b'{"density_kg_m3": 1e9999999}', "not a number"),
        (b'{"density_kg_m3": 845, "density_kg_m3": 900}', "twice"),
        (b"[" * 100_000, "nested"),
    ],
    ids=range(6),
)
def test_a_bad_file_gets_its_cause(calculate, content, words):
    status, output = calculate(content)
    assert status == 1
    assert words in output["error"]["message"]


def test_a_label_in_a_legacy_code_page_is_read_or_refused_but_never_garbled(calculate):
    def saved(label, encoding):
        return json.dumps({**DIESEL, "sample": label}, ensure_ascii=False).encode(encoding)

    assert calculate(saved("مخزن سوخت", "cp1256"))[1]["sample"] == "مخزن سوخت"
    assert "UTF-8" in calculate(saved("柴油样品", "gbk"))[1]["error"]["message"]
    assert calculate(saved("Дизель", "cp1251"), "--encoding", "cp1251")[1]["sample"] == "Дизель"


def test_messages_come_in_the_language_asked_for(calculate):
    assert "En blanco no cuenta como cero" in calculate(b"{}", "--language", "es")[1]["error"]["message"]


@pytest.mark.parametrize("title", ["[Week 12]", "// deliveries"])
def test_a_table_whose_title_starts_like_json_is_read(calculate, title):
    code, (answer,) = calculate(f"{title}\n{','.join(DIESEL)}\n{','.join(DIESEL.values())}\n".encode())
    assert (code, answer["reported"]["net_mj_kg"]) == (0, "42.78")
