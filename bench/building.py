"""The lab that is measured, and its twin, which has the same current work and a tenth of the years."""

import shutil
from pathlib import Path
from urllib.parse import urlsplit

from django.conf import settings
from django.core.management import call_command
from django.db import connection

from bench import analyses, work
from bench.archive import YEARS, Archive
from lab import jobs
from lab.models import Client

OPEN, IN_REVIEW = 150, 50


def twin_directory() -> Path:
    return settings.DATA_DIR.with_name(f"{settings.DATA_DIR.name}-tenth")


def twin_environment(database_url: str) -> dict[str, str]:
    address = urlsplit(database_url)
    own = address._replace(path=f"{address.path}_tenth").geturl() if database_url else ""
    return {"JOULEBOOK_DATA": str(twin_directory()), "DATABASE_URL": own}


def built(samples: int) -> work.Bench:
    """The one that was kept, or else a new one."""
    call_command("migrate", verbosity=0)
    done = settings.DATA_DIR / "built"
    if not done.exists():
        _build(samples)
        done.touch()
    return work.Bench.stored()


def _build(samples: int) -> None:
    _hurry()
    bench = work.set_up()
    archive = Archive(bench, samples)
    newest_tenth = archive.copies - archive.copies // YEARS
    archive.fill(range(newest_tenth, archive.copies))
    rare = bench.request(analyses.RARE, 3, Client.objects.get(name=work.SMALL_CLIENT), submit=True)
    bench.approve(work.tests_of(rare))
    jobs.run_due()
    bench.mixed(IN_REVIEW, submit=True)
    bench.mixed(OPEN, submit=False)
    bench.control(years_ago=0)
    _copy_to_twin()
    _hurry()
    archive.fill(range(1, newest_tenth))
    for years_ago in range(1, YEARS):
        bench.control(years_ago)
    connection.close()


def _hurry() -> None:
    """For this connection, which only builds."""
    pragmas = ("synchronous = OFF", "foreign_keys = OFF", "cache_size = -500000")
    is_sqlite = connection.vendor == "sqlite"
    with connection.cursor() as cursor:
        for statement in [f"PRAGMA {each}" for each in pragmas] if is_sqlite else ["SET synchronous_commit = off"]:
            cursor.execute(statement)


def _copy_to_twin() -> None:
    connection.close()
    shutil.copytree(settings.DATA_DIR, twin_directory())
    if connection.vendor == "postgresql":
        name = connection.settings_dict["NAME"]
        own, twin = connection.ops.quote_name(name), connection.ops.quote_name(f"{name}_tenth")
        with connection.cursor() as cursor:
            cursor.execute(f"CREATE DATABASE {twin} TEMPLATE {own}")
