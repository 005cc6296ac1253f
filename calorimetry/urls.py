from django.urls import include, path

from calorimetry.views import calibrations, equipment, runs, takeover

app_name = "calorimetry"
_pages = [
    path("", equipment.overview, name="overview"),
    path("calorimeters/new/", equipment.calorimeter_add, name="calorimeter_add"),
    path("instruments/<int:pk>/set-up/", equipment.calorimeter_add, name="calorimeter_set_up"),
    path("calorimeters/<int:pk>/run-files/", equipment.file_units, name="file_units"),
    path("calorimeters/<int:pk>/calibrations/new/", calibrations.add, name="calibration_add"),
    path("calibrations/<int:pk>/", calibrations.detail, name="calibration"),
    path("calibrations/<int:pk>/approve/", calibrations.sign, {"is_revision": False}, name="approve"),
    path("calibrations/<int:pk>/reissue/", calibrations.sign, {"is_revision": True}, name="reissue"),
    path("calibrations/<int:pk>/part-change/", calibrations.part_change, name="part_change"),
    path("calibrations/<int:pk>/withdraw/", calibrations.withdraw, name="calibration_withdraw"),
    path("calibrations/<int:pk>/runs/new/", runs.calibration_run_add, {"kind": "benzoic"}, name="benzoic_run_add"),
    path("calibrations/<int:pk>/isooctane/", runs.calibration_run_add, {"kind": "isooctane"}, name="isooctane_run_add"),
    path("calibrations/<int:pk>/past-series/", takeover.past_series, name="past_series"),
    path("calibrations/<int:pk>/existing-w/", takeover.existing_w, name="existing_w"),
    path("calibrations/<int:pk>/earlier-record/", takeover.origin_file, name="origin_file"),
    path("drafts/<int:pk>/", runs.draft_edit, name="draft"),
    path("drafts/<int:pk>/discard/", runs.draft_discard, name="draft_discard"),
    path("lots/new/", equipment.lot_edit, name="lot_add"),
    path("lots/<int:pk>/", equipment.lot_edit, name="lot_edit"),
    path("rolls/new/", equipment.roll_edit, name="roll_add"),
    path("rolls/<int:pk>/", equipment.roll_detail, name="roll"),
    path("rolls/<int:pk>/edit/", equipment.roll_edit, name="roll_edit"),
    path("rolls/<int:pk>/withdraw/", equipment.roll_withdraw, name="roll_withdraw"),
    path("rolls/<int:pk>/runs/new/", runs.tape_run_add, name="tape_run_add"),
    path("tests/<int:pk>/save/", runs.test_save_and_add, name="test_save_and_add"),
    path("tests/<int:pk>/runs/new/", runs.fuel_run_add, name="fuel_run_add"),
    path("runs/<int:pk>/", runs.run_detail, name="run"),
    path("runs/<int:pk>/edit/", runs.run_edit, name="run_edit"),
    path("runs/<int:pk>/exclude/", runs.run_exclude, name="run_exclude"),
    path("runs/<int:pk>/file/", runs.run_file, name="run_file"),
]
urlpatterns = [path("calorimetry/", include(_pages))]
