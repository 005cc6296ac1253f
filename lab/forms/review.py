from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from lab.forms.base import LabForm, ReasonForm, password_field
from lab.models import Test
from lab.services.review import Approval


class ApprovalForm(LabForm):
    """`approve` holds `id:version` for each ticked test, and `acknowledge` holds `id:version:position`."""

    data: QueryDict
    password = password_field()

    def ticked(self) -> list[str]:
        return self.data.getlist("approve") if self.is_bound else []

    def acknowledged(self) -> list[str]:
        return self.data.getlist("acknowledge") if self.is_bound else []

    def clean(self) -> dict[str, Any]:
        try:
            versions = {int(pk): int(version) for pk, version in (value.split(":") for value in self.ticked())}
            tests = Test.objects.in_bulk(versions)
            approvals = [self._approval(tests[pk], version) for pk, version in versions.items()]
        except (ValueError, KeyError, OverflowError):
            raise forms.ValidationError(_("The form was damaged on its way. Open the page again.")) from None
        return {**self.cleaned_data, "approvals": approvals}

    def _approval(self, test: Test, version: int) -> Approval:
        start = f"{test.pk}:{version}:"
        positions = [int(value.removeprefix(start)) for value in self.acknowledged() if value.startswith(start)]
        return Approval(test, version, positions)


class WithdrawalForm(ReasonForm):
    anew = forms.BooleanField(
        label=gettext_lazy("The test will be done again"),
        help_text=gettext_lazy(
            "Leave this clear to correct a typing mistake: the date of test and the remarks are then kept."
        ),
        required=False,
    )
