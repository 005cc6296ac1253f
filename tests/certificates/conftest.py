import pytest

from tests.steps import certified, new_sample


@pytest.fixture
def sample(analyst, customer):
    return new_sample(analyst, customer, description="Tank 4")


@pytest.fixture
def certificate(analyst, supervisor, sample):
    return certified(analyst, supervisor, sample)
