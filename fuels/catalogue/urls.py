from django.urls import path

from fuels.catalogue import views

urlpatterns = [
    path("catalogue/", views.test_list, name="catalogue"),
    path("catalogue/new/", views.test_edit, name="catalogue_add"),
    path("catalogue/tests/<slug:key>/", views.test_edit, name="catalogue_edit"),
    path("catalogue/starter/", views.add_starter, name="catalogue_starter"),
    path("catalogue/accreditation/", views.accredit, name="catalogue_accredit"),
    path("catalogue/export/", views.export, name="catalogue_export"),
    path("catalogue/load/", views.load, name="catalogue_load"),
]
