"""The entry point of every command."""

import io
import os
import sys

from django.core.management import execute_from_command_line
from django.db import DatabaseError
from platformdirs import user_data_dir

from labsite import catalogues


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "labsite.settings")
    if "--demo" in sys.argv and not os.environ.get("JOULEBOOK_DATA"):
        os.environ["JOULEBOOK_DATA"] = user_data_dir("joulebook-demo", appauthor=False)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Half a surrogate pair, quoted from a JSON file, goes back out as the escape that it came in as.
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace", line_buffering=True)
    catalogues.compile_if_stale()
    try:
        execute_from_command_line(sys.argv)
    except DatabaseError as error:
        if "--traceback" in sys.argv:
            raise
        sys.exit(f"The database cannot be used: {error}")
