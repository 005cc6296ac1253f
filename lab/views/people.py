from typing import Any

from django.conf import settings
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth import views as auth_views
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from lab.access import LabRequest, role
from lab.forms.people import AccountForm, OwnPasswordForm, UserForm
from lab.models import Role, User
from lab.services import lockout, people
from lab.services.signing import confirm_own_password
from lab.views.pages import form_page, next_url, posted, record_page

logout = role(Role.VIEWER)(auth_views.LogoutView.as_view())


def speak_as_asked(request: LabRequest, default: str | None = None) -> None:
    """Public pages take their language from `?lang=`, having no user to ask."""
    language = request.GET.get("lang")
    if chosen := language if language in dict(settings.LANGUAGES) else default:
        translation.activate(chosen)


@role(Role.VIEWER)
def account(request: LabRequest) -> HttpResponse:
    return record_page(
        request,
        AccountForm,
        User.objects.get(pk=request.user.pk),
        lambda user, _record, values, version: _change_own(user, values, version),
        title=_("My account"),
        back=reverse("lab:account"),
        template="lab/people/account.html",
    )


def _change_own(user: User, values: dict[str, Any], version: int | None = None) -> None:
    translation.activate(people.change_own(user, values, version).language)


@role(Role.VIEWER)
@require_POST
def own_language(request: LabRequest) -> HttpResponse:
    if request.POST.get("language") in dict(settings.LANGUAGES):
        _change_own(request.user, {"language": request.POST["language"]})
    return redirect(next_url(request, reverse("home")))


@role(Role.VIEWER)
def own_password(request: LabRequest) -> HttpResponse:
    def change(form: OwnPasswordForm) -> None:
        confirm_own_password(request.user, form.cleaned_data["password"])
        people.set_password(request.user, request.user, form.cleaned_data["new_password"])
        update_session_auth_hash(request, request.user)

    form = OwnPasswordForm(posted(request))
    done = _("Your password is changed.")
    return form_page(request, form, change, title=_("Change password"), back=reverse("lab:account"), done=done)


@role(Role.ADMINISTRATOR)
def user_list(request: LabRequest) -> HttpResponse:
    everyone = User.objects.select_related("authenticator").order_by("-is_active", "sort_key", "pk")
    return render(request, "lab/people/list.html", {"people": everyone, "locked_ids": lockout.locked_user_ids()})


@role(Role.ADMINISTRATOR)
def user_edit(request: LabRequest, pk: int | None = None) -> HttpResponse:
    person = get_object_or_404(User, pk=pk) if pk else User(language=request.lab.language)

    def save(form: UserForm) -> None:
        password = form.cleaned_data["new_password"]
        saved = people.save_user(request.user, person, form.values(), form.seen_version(), password)
        if saved.pk == request.user.pk:
            update_session_auth_hash(request, saved)

    form = UserForm(posted(request), instance=person)
    title = _("Edit user") if pk else _("Add a user")
    return form_page(request, form, save, title=title, back=reverse("lab:users"), history_of=person if pk else None)
