from django.urls import path

from certificates.views import public, staff

app_name = "certificates"
urlpatterns = [
    path("certificates/", staff.certificate_list, name="list"),
    path("certificates/<int:pk>/", staff.certificate_detail, name="detail"),
    path("certificates/<int:pk>/progress/", staff.certificate_progress, name="progress"),
    path("certificates/<int:pk>/pdf/", staff.certificate_pdf, name="pdf"),
    path("certificates/<int:pk>/withdraw/", staff.withdraw, name="withdraw"),
    path("items/<int:pk>/draft/", staff.draft_pdf, name="draft"),
    path("items/<int:pk>/issue/", staff.issue, name="issue"),
    path("verify/", public.look_up, name="look_up"),
    path("verify/<str:code>/", public.verify, name="verify"),
]
