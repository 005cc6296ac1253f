from django.db import connection
from django.http import HttpResponse, JsonResponse
from django.shortcuts import render

from lab.access import LabRequest, public, role
from lab.models import Role
from labsite import disk


@role(Role.VIEWER)
def home(request: LabRequest) -> HttpResponse:
    """The day's work. Each app adds its panels to the slots `home` and `home.side`."""
    return render(request, "labsite/home.html")


@public
def health(request: LabRequest) -> HttpResponse:
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1")
    if disk.is_full():
        return JsonResponse({"status": "disk_full"}, status=503)
    return JsonResponse({"status": "ok"})
