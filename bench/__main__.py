import os
import tempfile
from argparse import ArgumentParser
from pathlib import Path

import django

PARTS = ("pages", "certificates", "registering", "exports", "busy", "imports")

parser = ArgumentParser(prog="python -m bench", epilog="BENCH_DATABASE_URL names an empty PostgreSQL database to use.")
parser.add_argument("--samples", type=int, default=100_000)
parser.add_argument("--keep", type=Path, metavar="DIRECTORY", help="build the lab there, or use the one that is there")
parser.add_argument("--only", nargs="*", choices=PARTS, default=PARTS, help="with no part named, just build the lab")
options = parser.parse_args()
if options.samples < 1000 or options.samples % 1000:
    parser.error("--samples takes a multiple of 1000")

with tempfile.TemporaryDirectory(prefix="joulebook-bench-") as scratch:
    # Never a real lab's data or servers, whatever the shell has set.
    for name in [name for name in os.environ if name.startswith("JOULEBOOK_") or name == "REDIS_URL"]:
        del os.environ[name]
    data = Path(options.keep or scratch).resolve() / f"bench-{options.samples}"
    database_url = os.environ.get("BENCH_DATABASE_URL", "")
    os.environ.update(DJANGO_SETTINGS_MODULE="bench.settings", JOULEBOOK_DATA=str(data), DATABASE_URL=database_url)
    django.setup()
    from bench.run import main

    main(options.samples, [part for part in PARTS if part in options.only])
