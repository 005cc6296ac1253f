import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "labsite.settings")

app = Celery("joulebook")
app.config_from_object("django.conf:settings", namespace="CELERY")
# Celery's current app is per thread, and the server has several.
app.set_default()
