from django.contrib import auth
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import get_language

from lab import days
from lab.access import LabRequest, public
from lab.forms.laboratory import SettingsForm
from lab.forms.people import FirstUserForm
from lab.models import Lab
from lab.services.laboratory import set_up
from lab.views.pages import posted
from lab.views.people import speak_as_asked
from labsite import first_run


@public
def setup(request: LabRequest, token: str) -> HttpResponse:
    if request.lab.pk or not first_run.accepts(token):
        raise Http404
    speak_as_asked(request)
    language = get_language() or "en"
    usual = Lab(language=language, calendar=days.JALALI if language == "fa" else days.GREGORIAN)
    lab_form = SettingsForm(posted(request), request.FILES or None, instance=usual, prefix="lab")
    del lab_form.fields["decimal_comma"]  # a new lab's language decides
    lab_form.folded += ("phone", "email", "language", "paper")
    lab_form.folded_title = SettingsForm.folded_title
    lab_form.fields["time_zone"].widget.attrs["data-guess-time-zone"] = not lab_form.is_bound
    user_form = FirstUserForm(posted(request), prefix="user")
    if all([lab_form.is_valid(), user_form.is_valid()]):
        with lab_form.showing_refusals():
            person = {name: user_form.cleaned_data[name] for name in ("username", "full_name")}
            password = user_form.cleaned_data["new_password"]
            administrator = set_up(lab_form.values(), {**person, "language": language}, password)
            first_run.spend()
            auth.login(request, administrator, "django.contrib.auth.backends.ModelBackend")
            return redirect("home")
    return render(request, "labsite/setup.html", {"lab_form": lab_form, "user_form": user_form})
