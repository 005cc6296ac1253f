import os
import socket
from argparse import ArgumentParser
from contextlib import nullcontext
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError
from django.db import connection, connections
from django.urls import reverse
from granian import Granian
from granian.constants import Interfaces
from granian.log import LogLevels

from certificates import keys
from lab import job_bell
from lab.management.base import has_tables
from lab.models import Lab
from labsite import demo, first_run, memory, pango, processes
from labsite.operations import archive, database


class Command(BaseCommand):
    help = "Bring the lab's database up to date and serve it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--demo", action="store_true", help="serve a demo lab, made on the first run")
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--host", default="127.0.0.1", help="the address to listen on")
        parser.add_argument("--processes", type=int, choices=range(1, 65), default=1, metavar="N", help="for the web")
        parser.add_argument("--no-worker", action="store_true", help="leave background jobs to `worker`")

    def handle(self, *args: Any, **options: Any) -> None:
        host, port, is_demo = options["host"], options["port"], options["demo"]
        address = address_of(host, port)
        os.umask(0o077)
        memory.be_frugal()
        check_database(is_demo)
        check_kind_of_lab(is_demo)
        check_port(host, port)
        if not pango.is_installed():
            raise CommandError(pango.ADVICE)
        settings.HAS_WORKER = True
        with database.one_migrator():
            self.back_up_before_migrating()
            database.migrate()
            if is_demo and not Lab.objects.exists():
                self.stdout.write("Making the demo lab…")
                demo.build(address)
        self.announce(address, is_demo)
        connections.close_all()
        job_bell.hang()
        memory.settle()
        with nullcontext() if options["no_worker"] else processes.kept_worker():
            serve(host, port, options["processes"])

    def back_up_before_migrating(self) -> None:
        if not database.has_lab() or not database.is_behind():
            return
        path = settings.DATA_DIR / "backups" / f"before-upgrade-{archive.default_name()}"
        self.stdout.write(f"Backing up to {path} before upgrading the database…")
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            archive.write(path)
        except OSError as error:
            raise CommandError(f"Cannot write {path} ({error.strerror}), so nothing was upgraded.") from None

    def announce(self, address: str, is_demo: bool) -> None:
        self.stdout.write(f"\nJoulebook is at {address}/\nIts data is in {settings.DATA_DIR}\n")
        if is_demo:
            self.stdout.write(f"\n  {'Username':<16}Password")
            for username in demo.USERNAMES:
                self.stdout.write(f"  {username:<16}{demo.PASSWORD}")
        elif not Lab.objects.exists():
            link = address + reverse("setup", args=[first_run.token()])
            self.stdout.write(f"\nSet up your lab through this link, which works once:\n\n  {link}")
        self.stdout.write("\nStop with Ctrl+C.")


def address_of(host: str, port: int) -> str:
    """One that a browser can open, and that the server will answer to."""
    if settings.BEHIND_PROXY and settings.OWN_HOSTS:
        return f"https://{settings.OWN_HOSTS[0]}"
    name = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
    if name not in settings.ALLOWED_HOSTS:
        settings.ALLOWED_HOSTS.append(name)
        os.environ["JOULEBOOK_HOSTS"] = ",".join([*settings.OWN_HOSTS, name])  # for web processes that are not forked
    return f"http://{name}:{port}"


def check_kind_of_lab(is_demo: bool) -> None:
    """Before migrating, so that a slip touches nothing."""
    found = Lab.objects.values_list("is_demo", flat=True).first() if has_tables() else None
    if found is False and is_demo:
        raise CommandError(f"{settings.DATA_DIR} holds a real lab. Give the demo another JOULEBOOK_DATA, or none.")
    if found and not is_demo:
        raise CommandError(f"{settings.DATA_DIR} holds the demo lab. Add --demo, or give another JOULEBOOK_DATA.")


def check_port(host: str, port: int) -> None:
    # Granian shares a port with another server without complaint, and the two would split the requests.
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except (OSError, OverflowError) as error:
        raise CommandError(f"Cannot listen on {host}:{port} ({error}). Choose another port with --port.") from None


def check_database(is_demo: bool) -> None:
    """A changed DATABASE_URL must not quietly start an empty lab beside the real one."""
    database.refuse_if_newer()
    if database.has_lab():
        return
    if connection.vendor == "sqlite" and database.moved_path().exists():
        raise CommandError(f"The lab in {settings.DATA_DIR} has moved to PostgreSQL. Set DATABASE_URL.")
    if connection.vendor == "postgresql" and database.has_lab_in_sqlite():
        raise CommandError(f"{settings.DATA_DIR} holds a lab in SQLite. Run `move_to_postgresql` first.")
    if keys.key_path().exists() and not is_demo:
        raise CommandError(
            f"{settings.DATA_DIR} holds a lab's signing key, but the database holds no lab. "
            "Check DATABASE_URL, or run `restore`. A new lab needs a directory of its own."
        )


def serve(host: str, port: int, web_processes: int) -> None:
    Granian(
        "labsite.processes:web_application",
        factory=True,
        address=host,
        port=port,
        interface=Interfaces.WSGI,
        workers=web_processes,
        blocking_threads=8,
        log_level=LogLevels.error,
        respawn_failed_workers=True,
        workers_kill_timeout=5,
    ).serve()
