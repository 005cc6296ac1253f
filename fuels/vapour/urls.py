from django.urls import path

from fuels.vapour import views

urlpatterns = [path("tests/<int:pk>/figure-guides/", views.figure_guides, name="vapour_guides")]
