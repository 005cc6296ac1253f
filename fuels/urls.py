from django.urls import path

from fuels.views import products, samples

app_name = "fuels"
urlpatterns = [
    path("samples/", samples.sample_list, name="samples"),
    path("samples/new/", samples.register, name="register"),
    path("samples/<int:pk>/edit/", samples.sample_edit, name="sample_edit"),
    path("samples/<int:pk>/properties/", samples.sample_properties, name="properties"),
    path("products/", products.product_list, name="products"),
    path("products/new/", products.product_edit, name="product_add"),
    path("products/<int:pk>/", products.product_edit, name="product_edit"),
]
