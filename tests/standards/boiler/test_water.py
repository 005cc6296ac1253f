import pytest

from standards.boiler import water
from standards.boiler.water import HotWater, Steam
from standards.findings import Refusal


@pytest.mark.parametrize(("kpa", "kelvin"), [(100, 372.755919), (1000, 453.035632), (10_000, 584.149488)])
def test_saturation_matches_the_check_values_of_if97(kpa, kelvin):
    assert water.saturation_c(kpa) + 273.15 == pytest.approx(kelvin, abs=1e-5)


def test_feedwater_matches_the_check_value_of_if97():
    assert water.steam_flow(1, Steam(30, feedwater_c=26.85)).feedwater_kj_kg == pytest.approx(115.331273)


@pytest.mark.parametrize(
    ("steam", "kj_kg"),
    [
        (Steam(10, 105), 2777.1),
        (Steam(10, 105, temperature_c=water.saturation_c(1000)), 2777.1),
        (Steam(10, 105, temperature_c=179.8), 2777.1),
        (Steam(10, 105, temperature_c=250), 2943.2),
        (Steam(10, 105, dryness_pct=95), 762.7 + 0.95 * 2014.4),
    ],
)
def test_steam_matches_the_tables_and_is_vapour_at_saturation(steam, kj_kg):
    assert water.steam_flow(1000, steam).steam_kj_kg == pytest.approx(kj_kg, abs=0.1)


@pytest.mark.parametrize(
    ("steam", "field", "code"),
    [
        (Steam(10, 105, temperature_c=170), "steam.temperature_c", "boiler.steam_is_water"),
        (Steam(10, 185), "steam.feedwater_c", "boiler.water_is_steam"),
        (Steam(10, -5), "steam.feedwater_c", "boiler.out_of_range"),
        (Steam(1000, 105), "steam.pressure_bar", "boiler.out_of_range"),
        (Steam(10, 105, temperature_c=2500), "steam.temperature_c", "boiler.out_of_range"),
        (Steam(10, 105, temperature_c=250, dryness_pct=98), "steam.dryness_pct", "boiler.superheated_and_wet"),
    ],
)
def test_impossible_steam_is_refused(steam, field, code):
    with pytest.raises(Refusal) as refusal:
        water.steam_flow(1000, steam)
    assert (refusal.value.field, refusal.value.code) == (field, code)


def test_hot_water_above_100_c_stays_liquid_without_a_pressure():
    found = water.water_flow(1000, HotWater(flow_c=140, return_c=100))
    assert found.flow_kj_kg == pytest.approx(589.2, abs=0.1)
    assert found.flow_kg_h == pytest.approx(3.6e6 / (589.2 - 419.3), rel=1e-3)


@pytest.mark.parametrize(
    ("state", "code"), [(HotWater(70, 90), "boiler.flow_not_hotter"), (HotWater(140, 90, 2), "boiler.water_is_steam")]
)
def test_impossible_hot_water_is_refused(state, code):
    with pytest.raises(Refusal) as refusal:
        water.water_flow(1000, state)
    assert refusal.value.code == code


@pytest.mark.parametrize(("celsius", "kg_kg"), [(0, 0.003789), (20, 0.014758), (30, 0.027329)])
def test_saturated_air_matches_psychrometric_tables(celsius, kg_kg):
    # The tables are for real moist air, which holds 0.4 % more than the ideal mixture.
    assert water.air_moisture_kg_kg(100, celsius, 101.325) == pytest.approx(kg_kg, rel=0.006)


def test_vapour_pressure_has_no_step_at_freezing():
    assert water.saturation_kpa(-1e-6) == pytest.approx(water.saturation_kpa(0), rel=1e-4)


def test_a_dry_gas_has_no_dew_point():
    assert water.dew_point_c(0, 101.325) is None
