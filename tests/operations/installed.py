"""Run by `.ci/package` with the path of an installed `joulebook`: does it work far from the checkout?"""

import json
import os
import re
import signal
import subprocess
import sys
import tempfile
from io import BytesIO
from pathlib import Path

from pypdf import PdfReader

from tests.operations.web import Person, answers, free_port, wait_for


def check(command, folder):
    port = free_port()
    options = {
        "cwd": folder,
        "env": {"PATH": os.environ["PATH"], "HOME": str(folder), "JOULEBOOK_DATA": str(folder / "d")},
    }
    # Before any command can have compiled them.
    assert len(list(command.parents[1].glob("lib/*/site-packages/labsite/locale/*/LC_MESSAGES/django.mo"))) == 2
    server = subprocess.Popen([command, "serve", "--demo", "--port", str(port)], start_new_session=True, **options)
    try:
        wait_for(lambda: answers(port) or server.poll() is not None, "the server")
        supervisor = Person(port, "supervisor", "joulebook-demo")
        home = supervisor.post("/account/language/", language="fa").text
        assert 'dir="rtl"' in home and "آزمایشگاه" in home and "گواهی" in home
        assets = re.findall(r'(?:href|src)="(/static/[^"]+)"', home)
        assert assets and all(supervisor.get(asset).status == 200 for asset in assets)
        guide = supervisor.get("/guide/whole/").text
        assert "روز اول" in guide and "هم‌ارزی انرژی" in guide and "Energy equivalent" in guide
        subprocess.run([command, "export_certificates", "pdfs"], check=False, stdout=subprocess.DEVNULL, **options)
        verify = [command, "verify"]
        wait_for(lambda: b"Waiting" not in subprocess.check_output(verify, **options), "the certificates")
    finally:
        os.killpg(server.pid, signal.SIGTERM)
        server.wait()
    readers = [PdfReader(BytesIO(path.read_bytes())) for path in (folder / "pdfs").iterdir()]
    snapshots = [json.loads(reader.attachments["certificate.json"][0]) for reader in readers]
    persian = [snapshot["title"] for snapshot in snapshots if snapshot["language"] == "fa"]
    assert "گواهی آزمون" in persian, persian
    subprocess.run([command, "validate"], check=True, **options)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        check(Path(sys.argv[1]), Path(scratch))
