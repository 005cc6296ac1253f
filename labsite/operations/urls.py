from django.urls import path

from labsite.operations import views

app_name = "operations"
urlpatterns = [
    path("history/", views.history_list, name="history"),
    path("validation/", views.validation_page, name="validation"),
    path("validation/pdf/", views.validation_pdf, name="validation_pdf"),
    path("system/", views.system, name="system"),
    path("system/backups/", views.backup_schedule, name="backup_schedule"),
    path("system/backups/now/", views.back_up_now, name="back_up_now"),
]
