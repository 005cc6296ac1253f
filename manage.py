#!/usr/bin/env python
"""Joulebook's commands. Try `python manage.py help`."""

import os
import sys
from pathlib import Path

if __name__ == "__main__":
    # `make` installs into .venv; use it even when it is not activated.
    python = Path(__file__).resolve().parent / ".venv" / "bin" / "python"
    if sys.prefix == sys.base_prefix and python.exists():
        os.execv(python, [str(python), *sys.argv])
    try:
        from labsite.cli import main
    except ModuleNotFoundError as error:
        sys.exit(f"The package {error.name} is not installed. Run `make install` first.")
    main()
