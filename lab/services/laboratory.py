from django.db import transaction
from django.utils.translation import gettext as _

from lab import decimal_comma
from lab.access import require
from lab.errors import Refused
from lab.models import Lab, Role, User
from lab.services import people, records
from lab.signals import lab_set_up


@transaction.atomic
def set_up(lab_values: records.Values, administrator_values: records.Values, password: str) -> User:
    """Create the lab and its first administrator, who is returned."""
    if Lab.objects.exists():
        raise Refused(_("This lab is already set up."))
    administrator = records.create(None, User(role=Role.ADMINISTRATOR, **administrator_values))
    people.set_password(administrator, administrator, password)
    usual = {"decimal_comma": lab_values.get("language") == decimal_comma.LANGUAGE}
    records.create(administrator, Lab(pk=1, **{**usual, **lab_values}))
    lab_set_up.send(Lab, user=administrator)
    return administrator


def change_settings(user: User, values: records.Values, version: int | None = None) -> Lab:
    require(user, Role.ADMINISTRATOR)
    return records.update(user, Lab.current(), values, version)
