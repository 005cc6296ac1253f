from django.urls import path

from quality.views import charts, points, records

app_name = "quality"
urlpatterns = [
    path("", charts.overview, name="overview"),
    path("materials/new/", charts.material_form, name="material_add"),
    path("materials/<int:pk>/edit/", charts.material_form, name="material_edit"),
    path("materials/<int:pk>/lots/new/", charts.lot_add, name="lot_add"),
    path("materials/<int:pk>/charts/new/", charts.chart_add, name="chart_add"),
    path("charts/<int:pk>/", charts.chart_detail, name="chart"),
    path("charts/<int:pk>/edit/", charts.chart_edit, name="chart_edit"),
    path("charts/<int:pk>/baseline/", charts.baseline, name="baseline"),
    path("charts/<int:pk>/uncertainty/", charts.uncertainty, name="uncertainty"),
    path("charts/<int:pk>/preview/", points.preview, name="preview"),
    path("charts/<int:pk>/record/", points.record, name="record"),
    path("charts/<int:pk>/import/", points.import_sheet, name="import"),
    path("results/", points.points, name="points"),
    path("results/<int:pk>/exclude/", points.exclude, name="point_exclude"),
    path("investigations/", records.investigation_list, name="investigations"),
    path("investigations/<int:pk>/", records.investigation, name="investigation"),
    path("investigations/<int:pk>/close/", records.investigation_close, name="investigation_close"),
    path("rounds/", records.round_list, name="rounds"),
    path("rounds/new/", records.round_add, name="round_add"),
    path("rounds/<int:pk>/", records.round_detail, name="round"),
    path("rounds/<int:pk>/edit/", records.round_edit, name="round_edit"),
    path("rounds/<int:pk>/exclude/", records.round_exclude, name="round_exclude"),
    path("reports/", records.report_list, name="reports"),
    path("reports/new/", records.report_sign, name="report_sign"),
    path("reports/<int:pk>.pdf", records.report_pdf, name="report_pdf"),
]
