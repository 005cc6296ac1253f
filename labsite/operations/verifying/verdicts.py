"""The verdicts that lists and filters show, against the results and limits that they come from."""

from collections import defaultdict
from itertools import islice

from fuels import measures
from fuels.conformity import limits, stamping
from fuels.conformity.judging import verdict_of
from fuels.models import Agreement, Sample
from lab.models import Test
from labsite.operations.verifying.report import Report

_CHUNK_SAMPLES = 100


def check(report: Report) -> None:
    known = measures.quantities()
    samples = Sample.objects.order_by("pk").values_list("pk", "number", "verdict", "request").iterator()
    while chunk := list(islice(samples, _CHUNK_SAMPLES)):
        agreements = list(Agreement.objects.filter(request__in={row[3] for row in chunk}))
        # What the catalogue has since dropped was judged, and can no longer be.
        outdated = {
            each.request_id
            for each in agreements
            if any(field not in known for limit in limits.read(each.limits, known) for field in limit.fields)
        }
        tests = defaultdict(list)
        for test in Test.objects.filter(item__in=[row[0] for row in chunk], state__in=Test.LIVE):
            tests[test.item_id].append(test)
        for pk, number, stored, request_id in chunk:
            if request_id not in outdated:
                with report.reading(number):
                    own = [each for each in agreements if each.request_id == request_id]
                    report.faults += _faults(pk, number, stored, own, tests[pk])


def _faults(pk: int, number: str, stored: str, agreements: list[Agreement], tests: list[Test]) -> list[str]:
    found = (
        {key: each.verdict for key, each in stamping.assessments([pk], agreements, tests).items()} if agreements else {}
    )
    pairs = [(f"{number} {test.method_key}", test.verdict, found.get(test.pk)) for test in tests]
    return [
        f"{name}: it is listed with the verdict [{listed}], and its results give [{right or ''}]"
        for name, listed, right in (*pairs, (number, stored, verdict_of(found.values())))
        if listed != (right or "")
    ]
