from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _


class LabConfig(AppConfig):
    name = "lab"

    def ready(self) -> None:
        from lab import item_search, panels, reindexing, search
        from lab.exports import registers
        from lab.models import Client, Instrument, TestRequest
        from lab.services import numbering
        from lab.views import attachments

        numbering.KINDS["R"] = numbering.Kind(TestRequest, _("Test requests"), 10)
        panels.register()
        attachments.register()
        registers.register_all()
        search.register(Client)
        search.register(Instrument)
        post_migrate.connect(reindexing.bring_up_to_date, sender=self)
        post_migrate.connect(item_search.install, sender=self)
