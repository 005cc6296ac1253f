"""The product's settings, on a data directory that is thrown away."""

import atexit
import os
import shutil
import tempfile

os.environ["JOULEBOOK_DATA"] = tempfile.mkdtemp(prefix="joulebook-test-")
atexit.register(shutil.rmtree, os.environ["JOULEBOOK_DATA"], ignore_errors=True)
# Never a real lab's servers, whatever the shell has set.
os.environ["DATABASE_URL"] = os.environ.get("TEST_DATABASE_URL", "")
os.environ["REDIS_URL"] = ""

from labsite import catalogues
from labsite.settings import *  # noqa: F403
from labsite.settings import DATA_DIR, DATABASES

catalogues.compile_if_stale()
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Reading every static file for each test client would take longer than the tests.
WHITENOISE_AUTOREFRESH = True
if not os.environ["DATABASE_URL"]:
    # A file, so that threads meet the locking that they do in a lab.
    DATABASES["default"]["TEST"] = {"NAME": DATA_DIR / "test.sqlite3"}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
