import random

import pytest

from standards import density
from standards.density import Group
from standards.findings import Refusal


def celsius(fahrenheit):
    return (fahrenheit - 32) / 1.8


# The temperature factors of the examples in API MPMS 11.1-2004, 11.1.6.1.
@pytest.mark.parametrize(
    ("group", "at_60f", "fahrenheit", "factor"),
    [
        (Group.CRUDE, 946.918739324112, -27.7, 1.033011591958),
        (Group.CRUDE, 1163.4630781893, 301.93, 0.938051116886),
        (Group.PRODUCTS, 936.784387011266, 48.04, 1.004858068990),
        (Group.PRODUCTS, 0.7943 * 999.016, 85, 0.986832406683),
        (Group.PRODUCTS, density.from_api(48.0015), 55.9, 1.002182725702),
        (Group.PRODUCTS, 657.3, 27.3, 1.026475833518),
    ],
)
def test_published_temperature_factors(group, at_60f, fahrenheit, factor):
    assert density.at_temperature(at_60f, celsius(fahrenheit), group) / at_60f == pytest.approx(factor, abs=1e-9)


def test_a_lubricant_expands_by_its_own_constant():
    # α = 0.34878 / 880 per °F; over 45 °F, exp(−α·45·(1 + 0.8·α·45)) = 0.982073.
    assert density.at_temperature(880, celsius(105), Group.LUBRICANT) == pytest.approx(880 * 0.982073, abs=0.01)


def test_the_density_at_60f_is_found_again_from_any_temperature_also_where_rows_meet():
    chance = random.Random(1250)
    for at_60f in (770.352, 778.0, 787.5195, 838.3127, *(chance.uniform(611, 1163) for _ in range(60))):
        for temperature_c in (-50, chance.uniform(-50, 150), 150):
            observed = density.at_temperature(at_60f, temperature_c)
            assert density.at_60f(observed, temperature_c) == pytest.approx(at_60f, abs=1e-3)


@pytest.mark.parametrize(
    ("arguments", "field"),
    [
        ((840, 150.1), "temperature_c"),
        ((840, -50.1), "temperature_c"),
        ((600, 15), "observed_kg_m3"),
        ((1160, 30), "observed_kg_m3"),
        ((790, 20, Group.LUBRICANT), "observed_kg_m3"),
    ],
)
def test_beyond_the_tables_there_is_no_result(arguments, field):
    with pytest.raises(Refusal) as refused:
        density.at_60f(*arguments)
    assert refused.value.field == field
