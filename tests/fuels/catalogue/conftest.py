import pytest

from fuels.catalogue import services
from fuels.models import CatalogueTest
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


@pytest.fixture
def define(supervisor):
    """`define("key", {result}, …)` adds a test, or gives it a new edition."""

    def save(key, *results, offered=True, **more):
        stored = CatalogueTest.objects.filter(key=key).first()
        definition = {"names": {"en": key.title()}, "designations": ["In-house 1"], "results": list(results), **more}
        services.save_test(supervisor, key, definition, stored and stored.version, offered=offered)

    return save
