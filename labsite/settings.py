"""Settings. All that differs between installations comes from the environment; see docs/operations.md."""

import os
import secrets
import ssl
import warnings
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import dj_database_url
from django.utils.functional import lazy
from platformdirs import user_data_dir

from lab.private_files import read_or_create

# pyHanko imports DSA, which Joulebook never uses.
warnings.filterwarnings("ignore", message="DSA is deprecated")

HERE = Path(__file__).resolve().parent
DATA_DIR = Path(os.environ.get("JOULEBOOK_DATA") or user_data_dir("joulebook", appauthor=False)).expanduser().resolve()


@cache
def _secret_key() -> str:
    return read_or_create(DATA_DIR / "keys" / "secret", lambda: secrets.token_urlsafe(50).encode()).decode()


def _installed(package: str) -> Path:
    spec = find_spec(package)
    if spec is None or not spec.submodule_search_locations:
        raise ModuleNotFoundError(name=package)
    return Path(next(iter(spec.submodule_search_locations)))


# Lazy, so that a command which signs nothing leaves no data directory behind.
SECRET_KEY = lazy(_secret_key, str)()
DEBUG = False
OWN_HOSTS = os.environ.get("JOULEBOOK_HOSTS", "").replace(",", " ").split()
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *OWN_HOSTS]

# Lowest layer first: this is the order in which the methods register, and so are offered.
INSTALLED_APPS = [
    "lab",
    "certificates",
    "fuels",
    "calorimetry",
    "boilers",
    "quality",
    "labsite",
    "labsite.operations",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "crispy_forms",
    "crispy_bootstrap5",
    "django_filters",
    "django_htmx",
    "ninja",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "lab.middleware.content_policy",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "lab.middleware.LabMiddleware",
    "lab.middleware.AccessMiddleware",
]
ROOT_URLCONF = "labsite.urls"
CSRF_FAILURE_VIEW = "labsite.views.errors.expired_form"
# A batch of a hundred samples, or a long boiler log, is one form.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000
# A pasted table may be as large as an uploaded one.
DATA_UPLOAD_MAX_MEMORY_SIZE = 21 * 1024 * 1024

# A proxy ends TLS and sets X-Forwarded-Proto and X-Forwarded-For. Without one, a client could forge both.
BEHIND_PROXY = os.environ.get("JOULEBOOK_TLS_PROXY", "").lower() not in ("", "0", "no", "false")
if BEHIND_PROXY:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = ["^healthz$"]
    SECURE_HSTS_SECONDS = 180 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
CSRF_COOKIE_HTTPONLY = True
# Holds the rate limits' counts.
CACHES = {"default": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache", "OPTIONS": {"MAX_ENTRIES": 10_000}}}

if os.environ.get("DATABASE_URL"):
    DATABASES = {"default": dj_database_url.config(conn_max_age=600, conn_health_checks=True)}
else:
    DATABASES = {
        "default": {
            "ENGINE": "labsite.sqlite",
            "NAME": str(DATA_DIR / "joulebook.sqlite3"),
            "CONN_MAX_AGE": 600,
            # With DEFERRED, a transaction that reads and then writes fails at once instead of waiting its turn.
            "OPTIONS": {"transaction_mode": "IMMEDIATE", "timeout": 30, "init_command": "PRAGMA journal_mode=WAL"},
        }
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

CELERY_BROKER_URL = os.environ.get("REDIS_URL", "")
if CELERY_BROKER_URL.lower().startswith("rediss:"):
    # Unless told to, Kombu checks no certificate. Options in the address still win.
    CELERY_BROKER_USE_SSL = {"ssl_cert_reqs": ssl.CERT_REQUIRED, "ssl_check_hostname": True}
# Fail fast: the job's row is safe, and a person is waiting for the page.
CELERY_BROKER_TRANSPORT_OPTIONS = {"max_retries": 0, "socket_connect_timeout": 2, "socket_timeout": 2}
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_TASK_DEFAULT_QUEUE = "joulebook"
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_ENABLE_REMOTE_CONTROL = CELERY_WORKER_HIJACK_ROOT_LOGGER = False
# `serve` runs a worker beside itself. With neither that nor a broker, a job runs as soon as it is committed.
HAS_WORKER = False

# With no host here, the one in Email settings is used, if any.
EMAIL_HOST = os.environ.get("JOULEBOOK_SMTP_HOST", "")
EMAIL_BACKEND = "certificates.delivery.smtp.Backend"
EMAIL_HOST_USER = os.environ.get("JOULEBOOK_SMTP_USER", "")
EMAIL_HOST_PASSWORD = os.environ.get("JOULEBOOK_SMTP_PASSWORD", "")
_SMTP_SECURITY = os.environ.get("JOULEBOOK_SMTP_SECURITY", "").strip().lower()
EMAIL_USE_SSL = _SMTP_SECURITY == "ssl"
EMAIL_USE_TLS = _SMTP_SECURITY not in ("ssl", "none")
EMAIL_PORT = int(os.environ.get("JOULEBOOK_SMTP_PORT") or (465 if EMAIL_USE_SSL else 587))
EMAIL_TIMEOUT = 30
DEFAULT_FROM_EMAIL = os.environ.get("JOULEBOOK_MAIL_FROM", "")

# An RFC 3161 authority, if signatures are to carry its time stamp.
TIME_STAMP_URL = os.environ.get("JOULEBOOK_TSA_URL", "").strip()

AUTH_USER_MODEL = "lab.User"
# The first makes every new hash. One of the second kind is replaced when its owner next logs in.
PASSWORD_HASHERS = ["lab.hashers.Argon2id", "django.contrib.auth.hashers.PBKDF2PasswordHasher"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "lab:login"
LOGIN_REDIRECT_URL = "home"

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("es", "Español"), ("fa", "فارسی")]
LOCALE_PATHS = [HERE / "locale"]
TIME_ZONE = "UTC"
USE_TZ = True

_TEMPLATE_SOURCES = ["django.template.loaders.filesystem.Loader", "django.template.loaders.app_directories.Loader"]
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        # In a checkout. An installed package has them inside `labsite`.
        "DIRS": [] if (HERE / "templates").is_dir() else [HERE.parent / "templates"],
        "OPTIONS": {
            "loaders": [("labsite.templating.Loader", _TEMPLATE_SOURCES)],
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "crispy_forms.templatetags.crispy_forms_filters",
                "lab.templatetags.lab",
            ],
        },
    }
]
CRISPY_ALLOWED_TEMPLATE_PACKS = CRISPY_TEMPLATE_PACK = "bootstrap5"

STATIC_URL = "/static/"
STATICFILES_DIRS = [
    ("bootstrap", _installed("bootstrap")),
    ("fonts", _installed("fontpkg_ibm_plex_sans_arabic") / "files"),
    ("fonts", _installed("fontpkg_noto_sans") / "files"),
]
# Served from the installed packages, so there is nothing to collect.
WHITENOISE_USE_FINDERS = True
PRINT_STYLESHEETS = ["joulebook/print.css", "joulebook/charts.css", "joulebook/summary.css"]
PRINT_FONTS = {
    "regular.ttf": "fonts/IBMPlexSansArabic-Regular.ttf",
    "semibold.ttf": "fonts/IBMPlexSansArabic-SemiBold.ttf",
    "fallback.ttf": "fonts/NotoSans[wdth,wght].ttf",
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} {name}: {message}", "style": "{"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {"django": {"level": "ERROR"}, "fontTools": {"level": "ERROR"}},
}
