"""The product's addresses, and a stock Django admin list of the same samples."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.urls import path

from fuels.models import Sample
from lab.access import role
from lab.models import Role
from labsite import urls


class Site(admin.AdminSite):
    """Joulebook's users have roles in place of the admin's permissions."""

    def has_permission(self, request: HttpRequest) -> bool:
        return request.user.is_authenticated


class SampleAdmin(admin.ModelAdmin):
    list_display = ["number", "product", "description", "request", "received_at", "status"]
    list_per_page = 50

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        response: Any = super().changelist_view(request, extra_context)
        response.using = "stock"
        return response

    def _allowed(self, request: HttpRequest, obj: Any = None) -> bool:
        return True

    has_module_permission = has_add_permission = has_view_permission = _allowed
    has_change_permission = has_delete_permission = _allowed


site = Site()
samples = SampleAdmin(Sample, site)
site.register(Sample, SampleAdmin)
urlpatterns = [
    path("admin/fuels/sample/", role(Role.VIEWER)(site.admin_view(samples.changelist_view))),
    path("admin/", site.urls),
    *urls.urlpatterns,
]
