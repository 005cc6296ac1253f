"""Which page a sample's results are typed on."""

from collections.abc import Sequence

from django.urls import reverse

from fuels.bench.lines import is_typed_here
from lab.models import Test


def has_several(tests: Sequence[Test]) -> bool:
    return sum(test.state == Test.State.OPEN and is_typed_here(test.method) for test in tests) > 1


def way_in(tests: Sequence[Test]) -> str:
    """`tests` are one sample's open ones."""
    first = tests[0]
    return reverse("fuels:sample_tests", args=[first.item_id]) if has_several(tests) else first.method.entry_url(first)
