"""Backing up, restoring, upgrading and moving, through the real commands."""

import json
import shutil
import stat
from zipfile import ZipFile

import pytest
from django.core.management.base import CommandError

from labsite.operations import archive
from tests.steps import PASSWORD


def contents(path):
    with ZipFile(path) as backup:
        return {name: backup.read(name) for name in backup.namelist()}


def records(path):
    """Every table's rows, and the keys. PostgreSQL reorders the keys of JSON."""
    return {
        name: [json.loads(line) for line in content.splitlines()] if name.startswith("tables/") else content
        for name, content in contents(path).items()
        if name not in ("manifest.json", "tables/operations_backup.jsonl")
    }


def assert_same_but_for_one_event(before, after, action):
    old, new = records(before), records(after)
    assert action in new["tables/lab_event.jsonl"].pop()
    assert new == old


def assert_goes_on_working(site):
    site.serve()
    site.log_in("supervisor").post("/review/", approve=site.waiting_tests(), password=PASSWORD)
    site.wait_until_idle()
    assert (len(site.pdfs()), site.count("certificates_signer")) == (4, 1)
    assert "/items/" in site.log_in("analyst").get("/samples/?q=refinery").text


def test_a_restored_lab_is_the_same_and_goes_on_working(new_site, tmp_path):
    site, copy = new_site(), new_site(empty=True)
    site.run("backup", tmp_path)
    (backup,) = tmp_path.iterdir()
    assert stat.S_IMODE(backup.stat().st_mode) == 0o600
    assert site.column("SELECT path FROM operations_backup") == [str(backup)]
    assert "holds a lab already" in site.run("restore", backup, status=1)

    copy.run("restore", backup)
    assert len(copy.pdfs()) == 1 and copy.pdfs() == site.pdfs()
    assert not any(path.stat().st_mode & 0o077 for path in [copy.data, *copy.data.rglob("*")])
    assert "The records are intact." in copy.run("verify")
    copy.run("backup", tmp_path / "again.zip")
    assert_same_but_for_one_event(backup, tmp_path / "again.zip", "restored")
    assert_goes_on_working(copy)


def test_a_whole_demo_lab_comes_back_and_verifies(new_site, tmp_path):
    site, copy = new_site(empty=True), new_site(empty=True)
    site.kill(site.serve("--demo", "--no-worker"))
    site.run("backup", tmp_path / "demo.zip")
    copy.run("restore", tmp_path / "demo.zip")
    copy.run("backup", tmp_path / "again.zip")
    assert_same_but_for_one_event(tmp_path / "demo.zip", tmp_path / "again.zip", "restored")
    copy.run("export_certificates", tmp_path / "pdfs")
    output = copy.run("verify")
    assert "The records are intact." in output and "Waiting" not in output


def test_backup_replaces_nothing_but_a_backup(new_site, tmp_path):
    site = new_site()
    (tmp_path / "notes.txt").write_text("mine")
    assert "is not a Joulebook backup" in site.run("backup", tmp_path / "notes.txt", status=1)
    assert (tmp_path / "notes.txt").read_text() == "mine"
    assert "Cannot write" in site.run("backup", tmp_path / "nowhere" / "lab.zip", status=1)
    assert site.count("operations_backup") == 0


def test_a_damaged_backup_restores_nothing(new_site, tmp_path):
    site, copy, backup = new_site(), new_site(empty=True), tmp_path / "lab.zip"
    site.run("backup", backup)
    backup.write_bytes(backup.read_bytes()[:-3000])
    assert "is damaged" in copy.run("restore", backup, status=1)
    assert not (copy.data / "keys" / "signing.p12").exists()
    assert "There is no lab" in copy.run("verify", status=1)


def edited(manifest, **changes):
    return json.dumps(json.loads(manifest) | changes).encode()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda files: files.pop("manifest.json"), "damaged"),
        (lambda files: files.pop("tables/lab_event.jsonl"), "damaged"),
        (lambda files: files.update({"tables/lab_user.jsonl": b"[]\n"}), "lab_user.jsonl is not as it was written"),
        (lambda files: files.update({"keys/../elsewhere": b""}), "elsewhere is not as it was written"),
        (lambda files: files.update({"manifest.json": edited(files["manifest.json"], version="99.0")}), "newer"),
        (lambda files: files.update({"manifest.json": edited(files["manifest.json"], sha256={})}), "damaged"),
    ],
)
def test_any_change_to_a_backup_is_noticed(lab, tmp_path, change, message):
    archive.write(tmp_path / "sound.zip")
    files = contents(tmp_path / "sound.zip")
    change(files)
    with ZipFile(tmp_path / "changed.zip", "w") as changed:
        for name, content in files.items():
            changed.writestr(name, content)
    with pytest.raises(CommandError, match=message):
        archive.check(tmp_path / "changed.zip")


def test_serve_backs_up_before_migrating_and_that_backup_restores_into_this_version(new_site):
    site, copy = new_site(), new_site(empty=True)
    site.run("migrate", "operations", "zero")
    assert "Run `serve` once" in site.run("verify", status=1)
    site.kill(site.serve("--no-worker"))
    (backup,) = (site.data / "backups").iterdir()
    assert "tables/operations_release.jsonl" not in contents(backup)
    assert site.count("operations_release") == 1

    copy.run("restore", backup)
    assert copy.pdfs() == site.pdfs()
    assert "The records are intact." in copy.run("verify")


@pytest.mark.parametrize(
    "sign",
    [
        "INSERT INTO django_migrations (app, name, applied) VALUES ('lab', '9999_later', '2030-01-01')",
        "INSERT INTO operations_release (version, installed_at) VALUES ('99.0.0', '2030-01-01')",
    ],
)
def test_serve_refuses_a_database_from_a_newer_version(new_site, sign):
    site = new_site()
    site.sql(sign)
    assert "from a newer version" in site.run("serve", "--port", str(site.port), status=1)


def test_serve_starts_no_empty_lab_beside_the_keys_of_a_real_one(new_site):
    site, mislaid = new_site(), new_site(empty=True)
    shutil.copytree(site.data / "keys", mislaid.data / "keys")
    assert "the database holds no lab" in mislaid.run("serve", "--port", str(mislaid.port), status=1)


@pytest.mark.servers
def test_a_lab_moves_from_sqlite_to_postgresql(new_site, tmp_path):
    site = new_site(on_postgresql=False)
    server = site.serve()
    site.log_in("analyst")
    site.use_postgresql()
    assert "The lab is in use" in site.run("move_to_postgresql", status=1)
    site.kill(server)
    assert "Run `move_to_postgresql` first" in site.run("serve", "--port", str(site.port), status=1)

    assert "The records are intact." in site.run("move_to_postgresql")
    site.run("backup", tmp_path / "after.zip")
    (before,) = (site.data / "backups").iterdir()
    assert_same_but_for_one_event(before, tmp_path / "after.zip", "moved_to_postgresql")
    site.start_redis()
    assert_goes_on_working(site)

    site.environment["DATABASE_URL"] = ""
    assert "has moved to PostgreSQL" in site.run("serve", "--port", str(site.port), status=1)
