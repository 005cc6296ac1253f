import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "labsite.settings")
_django = get_wsgi_application()

from labsite.chunked import with_length  # noqa: E402  (it needs the apps loaded)

application = with_length(_django)
