from datetime import UTC, datetime, time, timedelta
from pathlib import Path

import pytest
from aiosmtpd.controller import Controller
from django.conf import settings
from django.utils import timezone

from labsite.operations import archive, scheduling
from labsite.operations.models import Backup, BackupSchedule
from tests.operations.test_import_and_mail_faults import Mailbox
from tests.operations.web import free_port, wait_for

PAGE, NOW = "/system/backups/", "/system/backups/now/"
USUAL = {"frequency": "daily", "weekday": 4, "at": "۰۲:۳۰", "keep_count": 2}


@pytest.fixture
def browser(as_user, administrator):
    return as_user(administrator)


@pytest.fixture
def folder(browser, tmp_path, monkeypatch):
    """Scheduled. Its archives hold no tables, to be quick: the last test here takes a real one."""
    monkeypatch.setattr(archive.tables, "as_of", lambda migrations: {})
    monkeypatch.setattr(archive.database, "applied_migrations", list)
    monkeypatch.setattr(archive.database, "is_newer", lambda *_args: False)
    assert browser.post(PAGE, {**USUAL, "folder": tmp_path / "پشتیبان [1]"}).status_code == 302
    return tmp_path / "پشتیبان [1]"


def owe():
    BackupSchedule.objects.update(covered_until=timezone.now() - timedelta(days=5))


@pytest.mark.parametrize(
    ("zone", "frequency", "covered", "expected"),
    [
        ("Asia/Tehran", "daily", "2025-06-01 22:59", "2025-06-01 23:00"),
        ("Asia/Tehran", "daily", "2025-06-01 23:00", "2025-06-02 23:00"),
        ("Asia/Tehran", "weekly", "2025-06-05 23:00", "2025-06-12 23:00"),  # Fridays there
        ("Europe/Madrid", "daily", "2025-03-29 12:00", "2025-03-30 01:30"),  # the clocks skip 02:30
        ("Europe/Madrid", "daily", "2025-10-26 00:31", "2025-10-27 01:30"),  # and show it twice
    ],
)
def test_turns_come_by_the_labs_clock(zone, frequency, covered, expected):
    covered, expected = (datetime.fromisoformat(text).replace(tzinfo=UTC) for text in (covered, expected))
    assert (
        BackupSchedule(frequency=frequency, weekday=4, at=time(2, 30), covered_until=covered).next_at(zone) == expected
    )


def test_the_time_and_the_count_are_typed_as_on_other_pages(browser, tmp_path):
    typed = USUAL | {"folder": tmp_path, "at": "۳.۱۵", "keep_count": "۱۲", "version": 1}
    assert browser.post("/system/backups/", typed).status_code == 302
    form = browser.get("/system/backups/").context["form"]
    assert (form["at"].value(), form["keep_count"].value(), form["keep_count"].widget_type) == ("03:15", 12, "text")


def test_the_folder_is_checked_when_saved(browser, tmp_path):
    (tmp_path / "file").touch()
    for typed, cause in {
        "backups": "whole path",
        tmp_path / "no disk" / "backups": "was not found",
        tmp_path / "file": "a file, not a folder",
        settings.DATA_DIR / "keys": "its own files",
        Path(settings.LOCALE_PATHS[0], "..", "static", "backups"): "its own files",
    }.items():
        assert cause in browser.post(PAGE, {**USUAL, "folder": typed}).text
    assert "Choose a folder" in browser.post(NOW, follow=True).text
    assert not BackupSchedule.objects.exists()


def test_missed_turns_are_made_up_for_once_by_one_worker(browser, folder, monkeypatch):
    owe()
    assert "has not been taken" in browser.get("/").text
    read_by_another = BackupSchedule.current()
    assert scheduling.run_if_due()
    assert "has not been taken" not in browser.get("/").text
    taken_at = Backup.objects.get().taken_at
    monkeypatch.setattr(timezone, "now", lambda: taken_at)
    assert not scheduling.run_if_due()
    monkeypatch.setattr(BackupSchedule, "current", lambda: read_by_another)
    assert not scheduling.run_if_due()
    assert [str(path) for path in folder.iterdir()] == [Backup.objects.get().path]


def test_pruning_removes_only_its_own_files(browser, folder):
    archive.write(by_command := folder / archive.default_name())
    Backup.objects.create(path=str(by_command), size_bytes=by_command.stat().st_size)
    browser.post(NOW)
    (replaced := Path(Backup.objects.latest("pk").path)).write_text("Now somebody's notes")
    for _time in range(3):
        browser.post(NOW)
    newest = {Path(backup.path) for backup in Backup.objects.order_by("-pk")[:2]}
    assert set(folder.iterdir()) == {by_command, replaced, *newest}
    assert Backup.objects.exclude(removed_at=None).get().path not in browser.get("/system/").text


def test_a_failure_shows_prunes_nothing_and_is_tried_again(browser, folder, as_user, supervisor, monkeypatch):
    for _time in range(2):
        browser.post(NOW)
    BackupSchedule.objects.update(keep_count=1)
    away = folder.rename(folder.with_name("unplugged"))
    owe()
    assert scheduling.run_if_due() and not scheduling.run_if_due()
    assert "The last backup failed" in (home := browser.get("/").text) and "its disk is connected" in home
    assert "backup failed" not in as_user(supervisor).get("/").text
    assert not folder.exists() and len(list(away.iterdir())) == 2
    away.rename(folder)
    BackupSchedule.objects.update(retry_at=timezone.now())
    assert scheduling.run_if_due()
    assert "backup failed" not in browser.get("/").text and len(list(folder.iterdir())) == 1


def test_what_a_dead_worker_left_is_cleared_and_done_again(browser, folder):
    owe()
    (folder / ".half.zip.abc").touch()
    (folder / ".another.zip.abc").touch()
    soon = timezone.now() + timedelta(minutes=5)
    BackupSchedule.objects.update(last_path=str(folder / "half.zip"), tried_at=timezone.now(), running_until=soon)
    assert not scheduling.run_if_due()
    BackupSchedule.objects.update(running_until=timezone.now())
    assert "The worker stopped before" in browser.get("/").text
    assert scheduling.run_if_due()
    assert set(folder.iterdir()) == {folder / ".another.zip.abc", Path(Backup.objects.get().path)}


def test_a_running_server_follows_both_pages_with_no_restart(site, new_site):
    site.serve()
    administrator, folder = site.log_in("administrator"), site.folder / "nightly"
    administrator.post(PAGE, **USUAL | {"frequency": ""}, folder=str(folder))
    administrator.post(NOW)
    mail = Controller(mailbox := Mailbox(), "127.0.0.1", free_port(), server_hostname="test", ready_timeout=60)
    mail.start()
    try:
        administrator.post(
            "/settings/email/", host="127.0.0.1", port=mail.port, security="none", sender="a@example.org"
        )
        administrator.post("/certificates/1/email/", contacts=site.column("SELECT id FROM lab_contact"))
        site.wait_until_idle()
    finally:
        mail.stop()
    assert len(mailbox) == 1
    idle = "operations_backupschedule WHERE asked_at IS NULL AND running_until IS NULL"
    wait_for(lambda: site.count(idle), "the first backup")
    administrator.post(NOW)
    wait_for(lambda: site.count(idle), "the second backup")
    _first, second = site.column("SELECT path FROM operations_backup WHERE is_scheduled ORDER BY id")
    (copy := new_site(empty=True)).run("restore", second)
    assert copy.pdfs() == site.pdfs()
    # It knows of both files, will prune neither, and does not take its own backup for an interrupted one.
    assert (copy.count("operations_backup"), copy.count("operations_backup WHERE is_scheduled")) == (2, 0)
    assert copy.count(idle) == 1
