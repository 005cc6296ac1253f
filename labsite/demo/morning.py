"""Urgent work, assigned tests, and a sample that joined a request whose others were certified."""

from fuels.models import Sample
from lab.models import Test, TestRequest
from lab.services import planning
from labsite.demo.lab import Demo
from labsite.demo.samples import sample


def add(demo: Demo) -> None:
    late = sample(demo, TestRequest.objects.get(reference="۷۴۱۸"), "Diesel", "مخزن ۳، محموله ۵۷", 0.05)
    in_review = Sample.objects.filter(request__reference="۷۵۰۲", status=Sample.Status.SUBMITTED)
    planning.set_urgent(demo.analyst, [late, *in_review])
    returned = Test.objects.filter(item__request__reference="PO 4502", state=Test.State.OPEN)
    planning.assign(demo.supervisor, [*late.tests.all(), *returned], demo.analyst)
    overdue = Test.objects.filter(item__request__reference="OC-2268", state=Test.State.OPEN)
    planning.assign(demo.administrator, list(overdue), demo.administrator)
