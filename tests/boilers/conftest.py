import pytest

from tests.boilers import steps


@pytest.fixture
def instruments(supervisor):
    return steps.new_instruments(supervisor)


@pytest.fixture
def blank_test(analyst, customer):
    return steps.new_test(analyst, customer)


@pytest.fixture
def gas_test(analyst, blank_test, instruments):
    return steps.with_gas_case(analyst, blank_test, instruments)
