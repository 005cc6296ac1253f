"""The product's own settings, with Django's admin beside it as the yardstick."""

from typing import Any

from labsite.settings import *  # noqa: F403
from labsite.settings import INSTALLED_APPS, TEMPLATES

INSTALLED_APPS = [*INSTALLED_APPS, "django.contrib.admin.apps.SimpleAdminConfig"]
# The admin is drawn by Django's own engine, as a new project has it.
_PROCESSORS = [
    "django.template.context_processors.request",
    "django.contrib.auth.context_processors.auth",
    "django.contrib.messages.context_processors.messages",
]
_STOCK: dict[str, Any] = {"NAME": "stock", "APP_DIRS": True, "OPTIONS": {"context_processors": _PROCESSORS}}
TEMPLATES = [*TEMPLATES, {"BACKEND": "django.template.backends.django.DjangoTemplates", **_STOCK}]
ROOT_URLCONF = "bench.urls"
# The run decides when certificates are rendered.
HAS_WORKER = True
