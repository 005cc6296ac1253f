"""A lab as it really runs: its own data directory, database, Redis and processes, all on loopback."""

import os
import signal
import sqlite3
import subprocess
import sys
import uuid
from contextlib import closing, suppress
from pathlib import Path

import psycopg

from tests.operations.postgresql import POSTGRESQL, on_postgresql_server
from tests.operations.web import PATIENCE_S, Person, answers, free_port, wait_for
from tests.steps import PASSWORD

ROOT = Path(__file__).resolve().parents[2]


class Site:
    def __init__(self, folder):
        self.folder, self.data, self.port = folder, folder / "data", free_port()
        self.processes, self.database_name, self.redis = [], None, None
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("JOULEBOOK_")}
        self.environment = inherited | {
            "JOULEBOOK_DATA": str(self.data),
            "DJANGO_SETTINGS_MODULE": "tests.operations.site_settings",
            "PYTHONPATH": str(ROOT),
            "DATABASE_URL": "",
            "REDIS_URL": "",
        }

    def use_postgresql(self, template="template0"):
        self.database_name = f"site_{uuid.uuid4().hex}"
        on_postgresql_server(f"CREATE DATABASE {self.database_name} TEMPLATE {template}")
        self.environment["DATABASE_URL"] = f"{POSTGRESQL.rpartition('/')[0]}/{self.database_name}"

    def start_redis(self):
        """With nothing kept from an earlier one, as after a crash."""
        if self.redis is None:
            self.redis_port = free_port()
        self.redis = self.spawn("redis-server", "--bind", "127.0.0.1", "--port", str(self.redis_port), "--save", "")
        self.environment["REDIS_URL"] = f"redis://127.0.0.1:{self.redis_port}/0"
        wait_for(lambda: answers(self.redis_port), "Redis")

    def spawn(self, *command):
        with (self.folder / "log").open("ab") as log:
            process = subprocess.Popen(
                command, cwd=self.folder, env=self.environment, stdout=log, stderr=log, start_new_session=True
            )
        self.processes.append(process)
        return process

    def start(self, *arguments):
        return self.spawn(sys.executable, ROOT / "manage.py", *arguments)

    def serve(self, *options):
        wait_for(lambda: not answers(self.port), "the last server's port")
        server = self.start("serve", "--port", str(self.port), *options)
        wait_for(lambda: answers(self.port) or server.poll() is not None, "the server")
        assert server.poll() is None, self.log
        return server

    def run(self, *arguments, status=0, stdin=""):
        """A command's output."""
        return self.python(ROOT / "manage.py", *arguments, status=status, stdin=stdin)

    def python(self, *arguments, status=0, stdin="", patience_s=PATIENCE_S):
        command = [sys.executable, *arguments]
        done = subprocess.run(
            command, cwd=ROOT, env=self.environment, input=stdin, capture_output=True, text=True, timeout=patience_s
        )
        output = done.stdout + done.stderr
        assert done.returncode == status and "Traceback" not in output, output
        return output

    def kill(self, process):
        """With all that it started, as a power cut would."""
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
        self.processes.remove(process)

    def close(self):
        for process in list(self.processes):
            self.kill(process)
        if self.database_name:
            on_postgresql_server(f"DROP DATABASE {self.database_name} WITH (FORCE)")

    @property
    def log(self):
        return (self.folder / "log").read_text()

    def sql(self, statement):
        url = self.environment["DATABASE_URL"]
        connection = psycopg.connect(url) if url else sqlite3.connect(self.data / "joulebook.sqlite3", timeout=60)
        with closing(connection):
            cursor = connection.execute(statement)
            rows = cursor.fetchall() if cursor.description else []
            connection.commit()
        return rows

    def column(self, statement):
        return [row[0] for row in self.sql(statement)]

    def count(self, rows):
        return self.column(f"SELECT count(*) FROM {rows}")[0]

    def set_trap(self, fragment):
        """The first process to run a statement with `fragment` stops just after it."""
        (self.data / "trap.new").write_text(fragment)
        (self.data / "trap.new").rename(self.data / "trap")

    def trapped_pid(self):
        return int(wait_for(lambda: list(self.data.glob("sprung-*")), "the trap")[0].name.removeprefix("sprung-"))

    def release_trap(self):
        for sprung in self.data.glob("sprung-*"):
            sprung.unlink()

    def log_in(self, username):
        return Person(self.port, username, PASSWORD)

    def waiting_tests(self):
        """As the review form names them."""
        rows = self.sql("SELECT id, version FROM lab_test WHERE state = 'submitted' ORDER BY id")
        return [f"{pk}:{version}" for pk, version in rows]

    def wait_until_idle(self):
        wait_for(lambda: not self.count("lab_job WHERE state IN ('waiting', 'running')"), "the jobs")

    def pdfs(self):
        rows = self.sql(
            "SELECT number, content FROM certificates_signedpdf JOIN certificates_certificate ON id = certificate_id"
        )
        return {number: bytes(content) for number, content in rows}
