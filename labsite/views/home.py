from django.db import connection
from django.http import HttpResponse, JsonResponse
from django.shortcuts import render

from lab.access import LabRequest, public, role
from lab.models import Role


@role(Role.VIEWER)
def home(request: LabRequest) -> HttpResponse:
    """The day's work. Each app adds its panels to the slots `home` and `home.side`."""
    return render(request, "labsite/home.html")


@public
def health(request: LabRequest) -> HttpResponse:
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1")
    return JsonResponse({"status": "ok"})
