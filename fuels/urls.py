from django.urls import include, path

from fuels.views import bench, custody, imports, overview, products, rejections, samples, specifications, worksheet

app_name = "fuels"
urlpatterns = [
    path("samples/", samples.sample_list, name="samples"),
    path("samples/new/", samples.register, name="register"),
    path("samples/<int:pk>/edit/", samples.sample_edit, name="sample_edit"),
    path("samples/<int:pk>/properties/", samples.sample_properties, name="properties"),
    path("samples/<int:pk>/results/", bench.sample_tests, name="sample_tests"),
    path("samples/<int:pk>/reject/", custody.reject, name="reject"),
    path("samples/<int:pk>/take-back/", rejections.take_back, name="take_back"),
    path("samples/<int:pk>/notice/", rejections.notice_pdf, name="notice"),
    path("samples/<int:pk>/notice/email/", rejections.notice_email, name="notice_email"),
    path("samples/custody/", custody.custody_page, name="custody"),
    path("samples/labels/", custody.label_page, name="labels"),
    path("samples/worksheet/", worksheet.worksheet, name="worksheet"),
    path("samples/trend/", overview.trend, name="trend"),
    path("imports/", imports.upload, name="upload"),
    path("imports/template.<slug:file_format>", imports.template, name="import_template"),
    path("imports/<int:pk>/", imports.detail, name="import"),
    path("imports/<int:pk>/progress/", imports.progress, name="import_progress"),
    path("imports/<int:pk>/original/", imports.original, name="import_original"),
    path("specifications/", specifications.specification_list, name="specifications"),
    path("specifications/new/", specifications.specification_edit, name="specification_add"),
    path("specifications/<int:pk>/", specifications.specification_edit, name="specification_edit"),
    path("specifications/<int:pk>/apply/", specifications.specification_apply, name="specification_apply"),
    path("specifications/uncertainties/", specifications.uncertainties, name="uncertainties"),
    path("requests/<int:pk>/specification/", specifications.agreement, name="agreement"),
    path("", include("fuels.vapour.urls")),
    path("", include("fuels.catalogue.urls")),
    path("products/", products.product_list, name="products"),
    path("products/new/", products.product_edit, name="product_add"),
    path("products/<int:pk>/", products.product_edit, name="product_edit"),
]
