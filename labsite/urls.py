from django.urls import include, path

from labsite.guide import views as guide
from labsite.views import errors, home, setup

urlpatterns = [
    path("", home.home, name="home"),
    path("healthz", home.health, name="health"),
    path("setup/<str:token>/", setup.setup, name="setup"),
    path("guide/", guide.part, name="guide"),
    path("guide/whole/", guide.whole, name="guide_whole"),
    path("guide/<slug:name>/", guide.part, name="guide_part"),
    path("", include("lab.urls")),
    path("", include("lab.access_urls")),
    path("", include("certificates.urls")),
    path("", include("fuels.urls")),
    path("", include("calorimetry.urls")),
    path("", include("boilers.urls")),
    path("quality/", include("quality.urls")),
    path("", include("labsite.operations.urls")),
    path("", include("labsite.api.urls")),
]

handler400 = errors.bad_request
handler403 = errors.forbidden
handler404 = errors.not_found
handler500 = errors.server_error
