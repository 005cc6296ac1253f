from functools import cache
from zoneinfo import available_timezones

from django import forms
from django.utils.translation import gettext_lazy as _

from lab.forms.base import RecordForm
from lab.forms.fields import LongSelect
from lab.models import Lab


@cache
def _time_zones() -> list[tuple[str, str]]:
    places = sorted(name for name in available_timezones() if "/" in name and not name.startswith("Etc/"))
    return [(name, name.replace("_", " ")) for name in ["UTC", *places]]


class SettingsForm(RecordForm):
    image_field = "logo"

    time_zone = forms.ChoiceField(label=_("Time zone"), choices=_time_zones, widget=LongSelect({"dir": "ltr"}))
    public_url = forms.URLField(
        label=_("Public address"),
        help_text=Lab._meta.get_field("public_url").help_text,
        required=False,
        max_length=120,
        assume_scheme="https",
    )

    class Meta(RecordForm.Meta):
        model = Lab
        fields = [
            "name",
            "accreditation",
            "address",
            "phone",
            "email",
            "language",
            "time_zone",
            "calendar",
            "paper",
            "public_url",
            "decimal_comma",
            "shows_results_publicly",
            "allow_self_approval",
        ]

    def clean_public_url(self) -> str:
        url = self.cleaned_data["public_url"].rstrip("/")
        if url and (not url.startswith(("http://", "https://")) or "?" in url or "#" in url):
            raise forms.ValidationError(_("Give the site's web address alone, such as https://lab.example.org."))
        return url
