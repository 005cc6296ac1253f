from datetime import timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from lab import cases
from lab.models import Instrument
from lab.services import entry, records
from quality.models import Chart, Material
from quality.services import controls
from tests.steps import new_sample

# Centre 61.96, limits 59.286 and 64.634, EWMA limits 60.623 and 63.297.
TWENTY = [str(value) for value in cases.load("control-chart")[0]["input"]["baseline"]]
FLASH_POINT = {"method_key": "flash-point", "quantity": "flash_point_c"}


def ago(days):
    return timezone.now() - timedelta(days=days)


@pytest.fixture
def tester(supervisor):
    return records.create(supervisor, Instrument(kind="other", name="Closed cup", serial_number="1"))


@pytest.fixture
def chart(supervisor, tester):
    material = controls.save_material(supervisor, Material(), {"name": "Control diesel", "lot": "A"})
    return controls.save_chart(supervisor, Chart(material=material), FLASH_POINT | {"instrument": tester})


@pytest.fixture
def based(chart, analyst, supervisor):
    """With a baseline that ended 21 days ago."""
    controls.import_results(analyst, chart, [(ago(40 - i), Decimal(v)) for i, v in enumerate(TWENTY)], "past.csv", b"-")
    controls.accept(supervisor, chart)
    return chart


@pytest.fixture
def control(based, analyst):
    return lambda value, days=0: controls.record(analyst, based, Decimal(value), ago(days))


@pytest.fixture
def flash_point(analyst, customer, tester):
    """A client's submitted result."""

    def make(days=0, instrument=tester, **when):
        test = new_sample(analyst, customer, "flash-point", received_at=ago(30)).tests.get()
        when = when or {"tested_at": ago(days)}
        return entry.submit(analyst, entry.enter(analyst, test, {"value": "61.5"}, instrument=instrument, **when))

    return make
