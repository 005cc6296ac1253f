"""The JSON API at /api/v1/. Its routes call the same services as the pages; signing is not among them."""

from django.utils.translation import gettext_lazy as _


def register() -> None:
    from lab import slots, wording
    from lab.models import User
    from lab.signals import record_changed
    from labsite.api import tokens

    record_changed.connect(tokens.on_user_changed, sender=User)
    slots.add_link("account", _("API tokens"), "api_tokens", order=60)
    wording.register({"history.token_created": _("API token created"), "history.token_revoked": _("API token revoked")})
