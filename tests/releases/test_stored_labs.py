"""Today's code opens the lab that each release made, shows what that showed, and goes on with its work."""

import json
import re
import shutil
from io import BytesIO

import pytest
from pypdf import PdfReader

from labsite.operations.verifying.report import differences
from tests import steps

# Our own words, which may be bettered, and what turns with the clock.
_NOT_STORED = {"message", "label", "basis", "title", "text", "obstacle", "is_overdue"}


def in_place(lab, release):
    shutil.copytree(release.data, lab.data)
    lab.start_and_stop()


def from_the_backup(lab, release):
    lab.run("restore", release.backup)


def on_postgresql(lab, release):
    """The release itself makes the tables and fills them."""
    today = lab.environment["PYTHONPATH"]
    shutil.copytree(release.data, lab.data)
    lab.use_postgresql()
    lab.use(release.code)
    lab.run("move_to_postgresql")
    lab.use(today)
    lab.start_and_stop()


@pytest.mark.releases
@pytest.mark.parametrize(
    ("upgrade", "language"),
    [(in_place, "fa"), (from_the_backup, "es"), pytest.param(on_postgresql, "en", marks=pytest.mark.servers)],
    ids=["in_place", "from_the_backup", "on_postgresql"],
)
def test_a_released_lab_opens_whole_and_goes_on(release, installation, tmp_path, upgrade, language):
    lab = installation
    upgrade(lab, release)
    assert_verifies(lab)

    lab.program("look", tmp_path / "shown.json", language, release.shown)
    then, now = (json.loads(path.read_text()) for path in (release.shown, tmp_path / "shown.json"))
    assert len(then["pages"]) > 300 and len(then["records"]) > 100 and len(then["samples"]) > 30
    assert lost(then, now) == []

    lab.program("carry_on", tmp_path / "carried.json")
    lab.run("export_certificates", tmp_path / "pdfs")
    issued = {path.name: path.read_bytes() for path in release.pdfs.iterdir()}
    assert issued and [name for name in issued if (tmp_path / "pdfs" / name).read_bytes() != issued[name]] == []
    for stage, tests in json.loads((tmp_path / "carried.json").read_text()).items():
        assert tests, f"The release's demo has no test that is {stage}."
        for test in tests:
            assert f"{test['certificate']}.pdf" not in issued
            assert_prints(stage, test, (tmp_path / "pdfs" / f"{test['certificate']}.pdf").read_bytes())
    assert_verifies(lab)


def assert_verifies(lab):
    output = lab.run("verify")
    print(output)  # with any corrected calculations
    assert "The records are intact." in output and "Waiting" not in output


def assert_prints(stage, test, pdf):
    snapshot = json.loads(PdfReader(BytesIO(pdf)).attachments["certificate.json"][0])
    (section,) = (section for section in snapshot["sections"] if section["test_id"] == test["id"])
    figures, text = [figure["value"] for figure in section["figures"]], " ".join(steps.pages_of(pdf))
    assert figures and all(figure in text for figure in figures), test
    if stage == "blank":
        assert figures[0] == "45.59"
    elif stage != "begun" or test["method"] == "heat-estimate":  # submitting calculates anew, perhaps corrected
        assert figures == test["before"], test


def lost(then, now):
    """What the release showed, and today's code does not."""
    found = [f"{address}: {page['status']}" for address, page in now["pages"].items() if page["status"] >= 400]
    for address, page in then["pages"].items():
        again = now["pages"][address]
        # An export is made afresh. Any other file was stored.
        if "sha256" in page and not re.search(r"/exports/|/template\.", address) and again != page:
            found.append(f"{address}: another file")
    for address, record in then["records"].items():
        if differing := differences(_stored(record), now["records"].get(address), exact=False):
            found.append(f"{address}: {differing}")
        if address.startswith("/api/v1/tests/"):
            page = address.removeprefix("/api/v1") + "/"
            figures = {figure["value"] for figure in record["figures"]} & set(then["pages"][page].get("numbers", []))
            found += [f"{page}: no {value}" for value in figures - set(now["pages"][page].get("numbers", []))]
    if differing := differences(then["samples"], now["samples"], exact=False):
        found.append(f"The export of samples: {differing}")
    return found


def _stored(value):
    if isinstance(value, dict):
        whole = ("inputs", "results", "snapshot")
        return {name: v if name in whole else _stored(v) for name, v in value.items() if name not in _NOT_STORED}
    return [_stored(each) for each in value] if isinstance(value, list) else value


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (lambda now: now["records"]["/api/v1/tests/1"].update(new_field=1), None),
        (lambda now: now["records"]["/api/v1/tests/1"]["figures"][0].update(label="Reworded"), None),
        (lambda now: now["records"]["/api/v1/tests/1"]["figures"][0].update(value="45.6"), 'was "45.59"'),
        (lambda now: now["records"].clear(), "/api/v1/tests/1: was"),
        (lambda now: now["pages"]["/tests/1/"].update(numbers=[]), "/tests/1/: no 45.59"),
        (lambda now: now["pages"].update({"/new/": {"status": 500}}), "/new/: 500"),
        (lambda now: now["pages"]["/certificates/1/pdf/"].update(sha256="b"), "another file"),
        (lambda now: now["samples"]["S-1"].update(Sulfur="0.05"), "The export of samples"),
    ],
)
def test_what_counts_as_lost(change, named):
    then = {
        "pages": {
            "/tests/1/": {"status": 200, "numbers": ["45.59"]},
            "/certificates/1/pdf/": {"status": 200, "sha256": "a"},
        },
        "records": {"/api/v1/tests/1": {"figures": [{"label": "Gross", "value": "45.59"}]}},
        "samples": {"S-1": {"Sulfur": "0.050"}},
    }
    change(now := json.loads(json.dumps(then)))
    assert [named in line for line in lost(then, now)] == ([True] if named else [])
