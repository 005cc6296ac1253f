"""Run by `.ci/package`: follows each `sh` block of docs/operations.md, in order, from a clean start.

Only the home directory, the port, and the addresses of PostgreSQL and Redis are exchanged for throwaway ones.
"""

import os
import re
import secrets
import signal
import subprocess
import sys
from pathlib import Path

from tests.operations.authority import bundle
from tests.operations.postgresql import POSTGRESQL, on_postgresql_server
from tests.operations.web import Person, answers, free_port, wait_for

PASSWORD = "correct horse battery"


class Reader:
    def __init__(self, checkout, home, exchanges):
        self.checkout, self.home, self.exchanges, self.port = checkout, home, exchanges, free_port()
        own = ("JOULEBOOK_", "DATABASE_URL", "REDIS_URL", "DJANGO_", "PYTHONPATH")
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith(own)}
        self.password, self.certificates = PASSWORD, 0

    def follow(self, line):
        print("$", line, flush=True)
        for written, used in self.exchanges.items():
            line = line.replace(written, used)
        if line.startswith("joulebook serve"):
            self.serve(f"exec {line} --port {self.port}")
            return
        kept = self.home / "environment"
        script = ["bash", "-ec", f"{line}\nenv -0 > {kept}"]
        output = subprocess.check_output(script, cwd=self.checkout, env=self.environment, input="secret\n", text=True)
        print(output, end="")
        self.environment = dict(entry.split("=", 1) for entry in kept.read_text().split("\0")[:-1])
        if recovered := re.search(r"with the password (\S+)", output):
            self.password = recovered[1]

    def serve(self, line):
        log = self.home / "serve.log"
        with log.open("w") as file:
            server = subprocess.Popen(["bash", "-c", line], cwd=self.home, env=self.environment, stdout=file)
        try:
            wait_for(lambda: "Ctrl+C" in log.read_text() or server.poll() is not None, "the server")
            assert server.poll() is None
            wait_for(lambda: answers(self.port), "the server")
            if link := re.search(r"/setup/\S+", log.read_text()):
                self.set_up(link[0])
            self.issue_a_persian_certificate()
        finally:
            server.send_signal(signal.SIGINT)
            assert server.wait(60) == 0

    def set_up(self, link):
        person = Person(self.port)
        lab = {"name": "آزمایشگاه", "address": "خیابان یکم", "allow_self_approval": "on"}
        user = {
            "full_name": "مدیر",
            "username": "administrator",
            "new_password": PASSWORD,
            "repeated_password": PASSWORD,
        }
        fields = {
            f"{form}-{name}": value for form, own in (("lab", lab), ("user", user)) for name, value in own.items()
        }
        assert person.submit(person.get(link), "lab-name", **fields).url == "/"

    def issue_a_persian_certificate(self):
        self.certificates += 1
        person = Person(self.port, "administrator", self.password)
        page = person.get("/samples/new/")
        sample = {
            "samples-0-product": re.search(r'value="(\d+)"[^>]*>Diesel', page.text)[1],
            "samples-0-tests": "heat-estimate",
        }
        page = person.submit(page, "client_name", client_name=f"مشتری {self.certificates}", language="fa", **sample)
        values = {"density": "۸۴۵٫۳", "sulfur": "0.05", "water": "0.05", "ash": "0.01"}
        person.submit(page, "density", submit="", **values, **{f"{name}_method": "In-house" for name in values})
        assert (
            "approved and signed: 1" in person.submit(person.get("/review/"), "password", password=self.password).text
        )
        wait_for(lambda: person.get(f"/certificates/{self.certificates}/pdf/").content.startswith(b"%PDF"), "the PDF")


def plain_database():
    """As the manual makes it: its owner is no superuser."""
    password = secrets.token_hex()
    on_postgresql_server(f"CREATE ROLE joulebook LOGIN PASSWORD '{password}'")
    on_postgresql_server("CREATE DATABASE joulebook OWNER joulebook ENCODING UTF8 TEMPLATE template0")
    return f"postgresql://joulebook:{password}@{POSTGRESQL.rpartition('/')[0].rpartition('@')[2]}/joulebook"


def main(checkout, home):
    (home / "lab.p12").write_bytes(bundle())
    port = free_port()
    exchanges = {
        "~/": f"{home}/",
        "postgresql://joulebook:PASSWORD@localhost/joulebook": plain_database(),
        "redis://localhost:6379/0": f"redis://127.0.0.1:{port}/0",
    }
    script = "".join(re.findall(r"```sh\n(.*?)```", (checkout / "docs/operations.md").read_text(), re.DOTALL))
    assert all(written in script for written in exchanges)
    command = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    with subprocess.Popen(command, cwd=home, stdout=subprocess.DEVNULL) as redis:
        try:
            reader = Reader(checkout, home, exchanges)
            for line in script.splitlines():
                reader.follow(line)
            reader.follow("joulebook verify")
        finally:
            redis.terminate()
    assert reader.certificates == 2


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
