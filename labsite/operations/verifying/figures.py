"""The figure rows, which lists and exports show, against the stored results that they come from."""

from itertools import islice

from lab import figures
from lab.methods import Reported
from lab.models import Test
from labsite.operations.verifying.report import Report, differences
from labsite.operations.verifying.results import name_of

_CHUNK_TESTS = 200


def check(report: Report) -> None:
    tests = Test.objects.select_related("item").iterator(chunk_size=_CHUNK_TESTS)
    while chunk := list(islice(tests, _CHUNK_TESTS)):
        stored = figures.summaries(Test.objects.filter(pk__in=[test.pk for test in chunk]))
        for test, summary in zip(chunk, stored, strict=True):
            with report.reading(name_of(test)):
                if differing := differences(_by_name(test.reported), _by_name(summary.reported)):
                    report.faults.append(f"{name_of(test)}: its listed figures are not its result's: {differing}")


def _by_name(reported: list[Reported]) -> dict[str, dict]:
    return {f"{figure.quantity}[{figure.position}]": figure._asdict() for figure in reported}
