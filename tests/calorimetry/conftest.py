import pytest

from tests.calorimetry import steps


@pytest.fixture
def calibration(analyst, supervisor):
    """Of an automatic calorimeter, approved ten days ago with W = 10 000 J/°C."""
    return steps.approved_calibration(analyst, supervisor)


@pytest.fixture
def test(analyst, customer):
    return steps.bomb_test(analyst, customer)
