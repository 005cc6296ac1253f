import os
import tempfile
from argparse import ArgumentParser

import django

parser = ArgumentParser(prog="python -m bench", epilog="BENCH_DATABASE_URL names an empty PostgreSQL database to use.")
parser.add_argument("--samples", type=int, default=100_000)
samples = parser.parse_args().samples
if samples < 1000 or samples % 1000:
    parser.error("--samples takes a multiple of 1000")

with tempfile.TemporaryDirectory(prefix="joulebook-bench-") as data:
    # Never a real lab's data or servers, whatever the shell has set.
    for name in [name for name in os.environ if name.startswith("JOULEBOOK_") or name == "REDIS_URL"]:
        del os.environ[name]
    database_url = os.environ.get("BENCH_DATABASE_URL", "")
    os.environ.update(DJANGO_SETTINGS_MODULE="bench.settings", JOULEBOOK_DATA=data, DATABASE_URL=database_url)
    django.setup()
    from bench.run import main

    main(samples)
