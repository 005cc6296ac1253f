import pytest

from lab.models import Test
from lab.services import entry
from tests.steps import new_sample


class Bench:
    """One sample, whose tests go by their keys."""

    def __init__(self, analyst, sample):
        self.analyst, self.sample = analyst, sample

    def test(self, key):
        return Test.objects.get(item=self.sample, method_key=key, state__in=Test.LIVE)

    def enter(self, key, value=None, **data):
        return entry.enter(self.analyst, self.test(key), data if value is None else {"value": value, **data})

    def submit(self, key):
        return entry.submit(self.analyst, self.test(key))

    def shown(self, key):
        return {figure.key: figure.value for figure in self.test(key).figures}

    def codes(self, key):
        return [(finding.level.value, finding.code) for finding in self.test(key).all_findings]


@pytest.fixture
def bench(analyst, customer):
    return lambda *keys, **values: Bench(analyst, new_sample(analyst, customer, *keys, **values))
