from django.urls import path

from labsite.operations import views

app_name = "operations"
urlpatterns = [
    path("history/", views.history_list, name="history"),
    path("validation/", views.validation_page, name="validation"),
    path("validation/pdf/", views.validation_pdf, name="validation_pdf"),
    path("system/", views.system, name="system"),
]
