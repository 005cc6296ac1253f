from django.urls import path

from certificates.delivery import set_up
from certificates.delivery import views as delivery
from certificates.paper import views as paper
from certificates.summaries import views as summaries
from certificates.views import bundles, public, staff

app_name = "certificates"
urlpatterns = [
    path("certificates/", staff.certificate_list, name="list"),
    path("certificates.zip", bundles.of_list, {"to_print": False}, name="list_zip"),
    path("certificates.pdf", bundles.of_list, {"to_print": True}, name="list_pdf"),
    path("certificates/<int:pk>/", staff.certificate_detail, name="detail"),
    path("certificates/<int:pk>/progress/", staff.certificate_progress, name="progress"),
    path("certificates/<int:pk>/pdf/", staff.certificate_pdf, name="pdf"),
    path("certificates/<int:pk>/keep/", staff.keep, name="keep"),
    path("certificates/<int:pk>/withdraw/", staff.withdraw, name="withdraw"),
    path("certificates/<int:pk>/deliveries/", delivery.deliveries, name="deliveries"),
    path("certificates/<int:pk>/email/", delivery.email_certificate, name="email"),
    path("settings/email/", set_up.email_settings, name="email_settings"),
    path("requests/<int:pk>/certificates.zip", bundles.of_request, {"to_print": False}, name="request_zip"),
    path("requests/<int:pk>/certificates.pdf", bundles.of_request, {"to_print": True}, name="request_pdf"),
    path("requests/<int:pk>/summary/", summaries.summarise, name="summarise"),
    path("requests/<int:pk>/email/", delivery.email_request, name="email_request"),
    path("clients/<int:pk>/automatic-email/", delivery.automatic_email, name="automatic_email"),
    path("items/<int:pk>/draft/", staff.draft_pdf, name="draft"),
    path("items/<int:pk>/issue/", staff.issue, name="issue"),
    path("settings/paper/", paper.paper_settings, name="paper"),
    path("settings/paper/preview/", paper.paper_preview, name="paper_preview"),
    path("verify/", public.look_up, name="look_up"),
    path("verify/<str:code>/", public.verify, name="verify"),
    path("verify/<str:code>/laboratory.cer", public.signer, name="signer"),
]
