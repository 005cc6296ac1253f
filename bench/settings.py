"""The product's own settings, with Django's admin beside it as the yardstick."""

from labsite.settings import *  # noqa: F403
from labsite.settings import INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, "django.contrib.admin.apps.SimpleAdminConfig"]
ROOT_URLCONF = "bench.urls"
# Hashing a password is slow on purpose, and happens once for a whole batch: it is no part of what is measured.
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# The run decides when certificates are rendered.
HAS_WORKER = True
