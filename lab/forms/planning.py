from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from lab.forms.base import LabForm
from lab.models import Role, Test, User
from lab.services import planning

_NOBODY = "nobody"


def urgent_field() -> forms.BooleanField:
    return forms.BooleanField(label=_("Urgent: put it first in the lists of work"), required=False)


class AssignmentForm(LabForm):
    """The page draws a checkbox for each of the `tests`."""

    tests = forms.ModelMultipleChoiceField(
        Test.objects.only("item"), error_messages={"required": _("Tick the tests that you want to assign.")}
    )
    assigned_to = forms.ChoiceField(label=_("Assign to"))

    def __init__(self, user: User, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.user, is_supervisor = user, user.has_role(Role.SUPERVISOR)
        self.people = {str(person.pk): person for person in (planning.assignable() if is_supervisor else [user])}
        self.fields["assigned_to"].choices = [  # type: ignore[attr-defined]
            *([("", _("Choose…"))] if is_supervisor else []),
            *((key, str(person)) for key, person in self.people.items()),
            (_NOBODY, _("Nobody")),
        ]

    def save(self) -> User | None:
        person = self.people.get(self.cleaned_data["assigned_to"])
        planning.assign(self.user, list(self.cleaned_data["tests"]), person)
        return person
