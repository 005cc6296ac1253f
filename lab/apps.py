from django.apps import AppConfig
from django.db.models.signals import post_migrate


class LabConfig(AppConfig):
    name = "lab"

    def ready(self) -> None:
        from lab import item_search, panels
        from lab.exports import registers

        panels.register()
        registers.register_all()
        post_migrate.connect(item_search.install, sender=self)
