from django.urls import path

from boilers.views import boilers, logs, readings, setup

app_name = "boilers"
TEST = "boiler-tests/<int:pk>/"
RATE = f"{TEST}rates/<str:key>/"
urlpatterns = [
    path("boilers/", boilers.boiler_list, name="boilers"),
    path("boilers/new/", boilers.boiler_edit, name="boiler_add"),
    path("boilers/choices/", boilers.choices, name="choices"),
    path("boilers/<int:pk>/", boilers.boiler_detail, name="boiler"),
    path("boilers/<int:pk>/edit/", boilers.boiler_edit, name="boiler_edit"),
    path("boiler-tests/", boilers.item_list, name="items"),
    path("boiler-tests/new/", boilers.register, name="register"),
    path("boiler-tests/items/<int:pk>/edit/", boilers.item_edit, name="item_edit"),
    path("boiler-tests/logs/<int:pk>/", logs.download, name="log_download"),
    path(TEST, setup.overview, name="test"),
    path(f"{TEST}fuel/", setup.fuel, name="fuel"),
    path(f"{TEST}instruments/", setup.instruments, name="instruments"),
    path(f"{TEST}new-rate/", setup.rate_edit, name="rate_add"),
    path(RATE, readings.rate, name="rate"),
    path(f"{RATE}edit/", setup.rate_edit, name="rate_edit"),
    path(f"{RATE}remove/", setup.rate_remove, name="rate_remove"),
    path(f"{RATE}sets/<str:set_key>/strike-out/", readings.strike_out, name="strike_out"),
    path(f"{RATE}sets/<str:set_key>/restore/", readings.restore, name="restore"),
    path(f"{RATE}log/", logs.upload, name="log_upload"),
    path(f"{RATE}log/<int:log>/", logs.confirm, name="log_confirm"),
]
