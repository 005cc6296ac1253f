"""Entries in the menus, on the home page and in the history's wording."""

from django.utils.translation import gettext_lazy as _

from lab import slots, wording


def register() -> None:
    slots.add_link("account", _("Authenticator app"), "access:authenticator", order=25)
    slots.add_panel("page.end", "lab/access/_idle.html")
    wording.register(
        {
            "history.locked_out": _("Locked out after wrong passwords"),
            "history.unlocked": _("Unlocked"),
            "history.authenticator_added": _("Authenticator set up"),
            "history.authenticator_removed": _("Authenticator removed"),
        }
    )
