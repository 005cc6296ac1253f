"""A worked case's result changes only with the version. `verify` rests on that, and so does a lab's validation.

The yardstick is what each released commit calculates when it is run, so there is no file to regenerate.
"""

import json
import re
import shutil

import pytest

from labsite.operations.verifying.report import differences
from tests.operations.sites import ROOT
from tests.releases.installing import released_commits


def unversioned_changes(lab, released_code, code):
    """The cases of either, as each of the two calculates them."""

    def answers(by, output, *others):
        lab.use(by)
        lab.program("answer", lab.folder / output, *(lab.folder / other for other in others))
        return json.loads((lab.folder / output).read_text())

    answers(code, "today's cases")
    then, now = answers(released_code, "released", "today's cases"), answers(code, "today", "released")
    assert len(then["cases"]) > 30
    return changes(then, now)


def changes(then, now):
    if _numbers(now["version"]) > _numbers(then["version"]):
        return []
    if now["version"] != then["version"]:
        return [f"Version {now['version']} is below the released {then['version']}."]
    return [
        f"{case['title']}: {differing}"
        for key, case in then["cases"].items()
        if (differing := differences(case["answer"], now["cases"].get(key, {}).get("answer"), exact=False))
    ]


def _numbers(version):
    return tuple(int(part) for part in version.split("."))


@pytest.mark.releases
def test_no_result_has_changed_without_a_new_version(release, installation):
    assert unversioned_changes(installation, release.code, ROOT) == [], "Raise VERSION in lab/__init__.py."


@pytest.mark.releases
def test_a_changed_constant_fails_until_the_version_is_raised(release, installation, tmp_path):
    def edit(name, pattern, replacement):
        text, count = re.subn(pattern, replacement, (changed / name).read_text())
        assert count
        (changed / name).write_text(text)

    changed = shutil.copytree(release.code, tmp_path / "changed")
    edit("standards/heat_estimate.py", r"51\.916", "51.9161")  # too little to move a reported figure
    (changed / "standards/cases/heat-estimate.json").write_text("[]")  # nor does rewriting the cases hide it
    found = unversioned_changes(installation, release.code, changed)
    assert found and all(line.startswith("heat-estimate: ") and "gross_mj_kg was" in line for line in found)
    edit("lab/__init__.py", r'VERSION = ".*"', 'VERSION = "99.0.0"')
    assert unversioned_changes(installation, release.code, changed) == []


NOTE = {"level": "note", "code": "heat.note"}
RELEASED = {"reported": {"net_mj_kg": "42.80"}, "findings": [NOTE]}


@pytest.mark.parametrize(
    ("version", "answer", "fails"),
    [
        ("0.9.0", RELEASED | {"new_field": 1}, False),
        ("0.9.0", RELEASED | {"reported": {"net_mj_kg": "42.8"}}, True),
        ("0.9.0", RELEASED | {"reported": {}}, True),
        ("0.9.0", RELEASED | {"findings": []}, True),
        ("0.9.0", RELEASED | {"findings": [NOTE, NOTE]}, True),
        ("0.9.0", {"error": {"field": "ash_pct", "code": "input.missing"}}, True),
        ("0.10.0", {"reported": {"net_mj_kg": "42.81"}}, False),
        ("0.8.9", RELEASED, True),
    ],
)
def test_what_counts_as_a_change(version, answer, fails):
    def run(version, answer):
        return {"version": version, "cases": {"key": {"title": "A case", "answer": answer}}}

    assert bool(changes(run("0.9.0", RELEASED), run(version, answer))) == fails


def test_the_list_names_whole_commits_from_the_first_release_on():
    commits = released_commits()
    assert commits[0].startswith("25ce2c4") and all(re.fullmatch("[0-9a-f]{40}", commit) for commit in commits)
