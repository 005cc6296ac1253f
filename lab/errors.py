"""Why a service would not do what was asked. The message is ready to show."""

from django.utils.translation import gettext as _

from lab.wording import Text


class Refused(Exception):
    """A rule of the lab forbids it. `field` names the form field to show the message beside, if one is at fault."""

    def __init__(self, message: Text, field: str | None = None) -> None:
        super().__init__(str(message))
        self.message = str(message)
        self.field = field


class Stale(Refused):
    """The record changed after the caller read it."""

    def __init__(self, current_version: int, message: Text | None = None) -> None:
        super().__init__(message or _("This record was changed after you opened the page, so nothing was saved."))
        self.current_version = current_version
