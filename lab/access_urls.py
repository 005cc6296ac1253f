from django.urls import path

from lab.views import access, login

app_name = "access"
urlpatterns = [
    path("login/again/", login.login_again, name="login_again"),
    path("login/status/", login.login_status, name="login_status"),
    path("login/held-form/", login.held_form, name="held_form"),
    path("account/authenticator/", access.authenticator, name="authenticator"),
    path("users/rules/", access.rules, name="rules"),
    path("users/<int:pk>/unlock/", access.unlock, name="unlock"),
    path("users/<int:pk>/authenticator/reset/", access.reset_authenticator, name="reset_authenticator"),
]
