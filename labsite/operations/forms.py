from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from lab.forms.base import RecordForm
from labsite.operations.models import BackupSchedule


class ScheduleForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = BackupSchedule
        fields = ["folder", "frequency", "weekday", "at", "keep_count"]
        widgets = {"folder": forms.TextInput({"dir": "ltr", "autocapitalize": "none"})}
        help_texts = {
            "folder": _("On the server, and best on another disk. An archive holds the lab's keys, so keep it safe."),
            "keep_count": _("After a good backup, older ones made here are removed. No other file is touched."),
        }

    def __init__(self, time_zone: str, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["at"].help_text = _("In the lab's time zone, %(zone)s.") % {"zone": time_zone}
        self.fields["weekday"].widget.attrs["data-show-when"] = "frequency=weekly"
        self.fields["at"].widget.attrs["data-show-when"] = "frequency=daily,weekly"
        if self.instance._state.adding:
            self.initial["frequency"] = BackupSchedule.Frequency.DAILY
