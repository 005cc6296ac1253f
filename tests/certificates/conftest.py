import pytest

from fuels.services.samples import register_sample
from tests.steps import certified, new_sample


@pytest.fixture
def sample(analyst, customer):
    return new_sample(analyst, customer, description="Tank 4")


@pytest.fixture
def certificate(analyst, supervisor, sample):
    return certified(analyst, supervisor, sample)


@pytest.fixture
def add_sample(analyst, sample):
    """A further one in the request of `sample`."""

    def add(description="", *method_keys):
        values = {"product": sample.product, "description": description}
        return register_sample(analyst, sample.request, values, method_keys or ["heat-estimate"])

    return add
