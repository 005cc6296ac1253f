from decimal import Decimal

import pytest

from standards.rounding import report


@pytest.mark.parametrize(
    ("value", "step", "expected"),
    [
        (42.815, "0.01", "42.82"),
        (42.825, "0.01", "42.82"),
        (Decimal("42.8250001"), "0.01", "42.83"),
        (42.8, "0.01", "42.80"),
        (44.089, "0.002", "44.088"),
        (135.0, "2", "136"),
        (1e22, "1", "1" + "0" * 22),
    ],
)
def test_ties_go_to_even_and_trailing_zeros_stay(value, step, expected):
    assert report(value, step) == expected
