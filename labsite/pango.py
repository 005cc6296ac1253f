"""WeasyPrint needs Pango, which pip cannot install."""

import subprocess
import sys

ADVICE = """Pango is missing, and certificates cannot be drawn without it. Install it, then try again:
  Debian, Ubuntu:  sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
  Fedora:          sudo dnf install pango
  macOS:           brew install pango
  Windows:         in MSYS2, pacman -S mingw-w64-x86_64-pango"""


def is_installed() -> bool:
    # In a process of its own, so that the server does not carry WeasyPrint in memory.
    trial = subprocess.run([sys.executable, "-c", "import weasyprint"], capture_output=True, check=False)
    return trial.returncode == 0


if __name__ == "__main__" and not is_installed():
    sys.exit(ADVICE)
