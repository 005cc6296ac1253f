from typing import Any

from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_in
from django.db.models.signals import post_migrate, pre_migrate


class OperationsConfig(AppConfig):
    name = "labsite.operations"

    def ready(self) -> None:
        from certificates.models import Certificate, SignedPdf, Signer
        from lab import guards, idle
        from lab.models import Attachment, Event, StoredFile
        from labsite.operations import panels

        for model in (Event, StoredFile, SignedPdf, Signer):
            guards.protect(model)
        guards.protect(Certificate, ("status", "ended_at", "end_reason", "version"), only_if="OLD.status = 'valid'")
        guards.protect(Attachment, ("removed_at", "removal_reason"), only_if="OLD.removed_at IS NULL")
        pre_migrate.connect(_before_migrating, sender=self)
        post_migrate.connect(_after_migrating, sender=self)
        user_logged_in.connect(idle.on_login)
        panels.register()


def _before_migrating(plan: Any = None, **_kwargs: Any) -> None:
    from lab import guards

    if plan:
        guards.remove()


def _after_migrating(**_kwargs: Any) -> None:
    from lab import guards

    guards.install()
