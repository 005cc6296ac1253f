from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from fuels.forms.samples import ProductForm
from fuels.models import Product
from fuels.services.samples import save_product
from lab.access import LabRequest, role
from lab.methods import METHODS
from lab.models import Role
from lab.views.pages import record_page


@role(Role.VIEWER)
def product_list(request: LabRequest) -> HttpResponse:
    products = [
        (product, [METHODS[key].title for key in product.usual_tests if key in METHODS])
        for product in Product.objects.order_by("-is_active", "pk")
    ]
    return render(request, "fuels/products.html", {"products": products})


@role(Role.SUPERVISOR)
def product_edit(request: LabRequest, pk: int | None = None) -> HttpResponse:
    product = get_object_or_404(Product, pk=pk) if pk else Product()
    title = _("Edit product") if pk else _("Add a product")
    return record_page(request, ProductForm, product, save_product, title=title, back=reverse("fuels:products"))
