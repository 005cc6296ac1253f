"""The released commits, installed from the repository's history, and the lab that each one makes."""

import io
import subprocess
import sys
import tarfile
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.operations.sites import ROOT, Site

PROGRAMS = Path(__file__).parent / "programs"
PATIENCE_S = 900


def _lines(path):
    return [line for text in path.read_text().splitlines() if (line := text.partition("#")[0].strip())]


def released_commits():
    return _lines(ROOT / ".ci" / "released-commits")


class Installation(Site):
    """A lab run by the code in `code`, today's by default, with the product's own settings."""

    def __init__(self, folder, code=ROOT):
        folder.mkdir(parents=True, exist_ok=True)
        super().__init__(folder)
        self.use(code)

    def use(self, code):
        self.environment |= {"PYTHONPATH": str(code), "DJANGO_SETTINGS_MODULE": "labsite.settings"}
        # Or Python would find today's code in the current directory, before the release's.
        self.environment["PYTHONSAFEPATH"] = "1"

    def start(self, *arguments):
        return self.spawn(sys.executable, "-m", "labsite", *arguments)

    def run(self, *arguments, **options):
        return self.python("-m", "labsite", *arguments, patience_s=PATIENCE_S, **options)

    def program(self, name, *arguments):
        return self.python(PROGRAMS / f"{name}.py", *arguments, patience_s=PATIENCE_S)

    def start_and_stop(self):
        """`serve` makes the demo lab, or upgrades the one that is there."""
        self.kill(self.serve("--demo", "--no-worker"))


def install(commit, target):
    """With those of its pinned dependencies that are not today's too. The rest it finds installed."""
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=False)
    assert not archive.returncode, f"This needs a clone with its history (git fetch --unshallow): {archive.stderr}"
    with TemporaryDirectory() as source, tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extraction_filter = getattr(tarfile, "data_filter", None)  # from Python 3.11.4
        files.extractall(source)
        own = set(_lines(Path(source, "requirements.txt"))) - set(_lines(ROOT / "requirements.txt"))
        pip = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps"]
        subprocess.run([*pip, "--target", target, source, *own], check=True)


@dataclass(frozen=True)
class Release:
    """What one release left behind."""

    folder: Path

    code = property(lambda self: self.folder / "code")
    data = property(lambda self: self.folder / "data")
    backup = property(lambda self: self.folder / "backup.zip")
    pdfs = property(lambda self: self.folder / "pdfs")
    shown = property(lambda self: self.folder / "shown.json")

    def make(self, commit):
        install(commit, self.code)
        lab = Installation(self.folder, self.code)
        try:
            assert lab.python("-c", "import lab; print(lab.__file__)").startswith(str(self.code))
            lab.start_and_stop()
            lab.run("export_certificates", self.pdfs)
            lab.program("look", self.shown, "en")
            lab.run("backup", self.backup)
        finally:
            lab.close()
