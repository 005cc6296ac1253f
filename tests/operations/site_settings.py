"""The product's settings for the tests' real processes: a quick password hash, short waits, and a trap."""

from labsite.settings import *  # noqa: F403
from labsite.settings import INSTALLED_APPS

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
INSTALLED_APPS = [*INSTALLED_APPS, "tests.operations.trap.TrapConfig"]
