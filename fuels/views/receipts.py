from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect

from fuels import receipts
from lab.access import LabRequest, role
from lab.errors import Refused
from lab.models import Role, TestRequest
from lab.views.pages import file_response


@role(Role.VIEWER)
def receipt(request: LabRequest, pk: int) -> HttpResponse:
    order = get_object_or_404(TestRequest, pk=pk)
    try:
        pdf = receipts.pdf(order, request.lab)
    except Refused as refused:
        messages.error(request, refused.message)
        return redirect(order)
    return file_response(pdf, "application/pdf", f"receipt-{order.number}.pdf")
