from django.apps import AppConfig


class LabsiteConfig(AppConfig):
    name = "labsite"

    def ready(self) -> None:
        # Binds the tasks to the configured broker.
        import labsite.celery  # noqa: F401
        from labsite import api

        api.register()
