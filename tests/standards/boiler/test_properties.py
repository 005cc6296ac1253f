"""What must hold for any fuel and any run, tried on seeded random ones."""

import random
from dataclasses import replace

import pytest

from standards.boiler import combustion, waste_heat
from standards.boiler.fired import Run, assess
from standards.boiler.fuel import FuelData, Kind, describe
from standards.boiler.readings import Reading
from standards.boiler.residues import Residue
from standards.boiler.stoichiometry import GASES

TRIALS = 40


def filled(main, **others):
    return {main: 100 - sum(others.values()), **others}


def oil_analysis(r):
    shares = filled("C", H=r(10, 14), S=r(0, 4), O=r(0, 1), N=r(0, 1), water=r(0, 1), ash=r(0, 0.1))
    return FuelData(Kind.OIL, mass_pct=shares, net_mj_kg=r(39, 43))


def coal_analysis(r):
    shares = filled("C", H=r(2, 5), S=r(0, 3), O=r(2, 12), N=r(0, 2), water=r(2, 12), ash=r(3, 20))
    return FuelData(Kind.HARD_COAL, mass_pct=shares, net_mj_kg=r(22, 30))


ROUTES = {
    "oil by analysis": oil_analysis,
    "coal by analysis": coal_analysis,
    "oil by C + H": lambda r: FuelData(Kind.OIL, mass_pct=filled("C+H", S=r(0, 4)), gross_mj_kg=r(42, 46)),
    "brown coal by C + H": lambda r: FuelData(
        Kind.BROWN_COAL, mass_pct=filled("C+H", O=r(8, 14), water=r(20, 45), ash=r(3, 10)), net_mj_kg=r(12, 18)
    ),
    "gas by analysis": lambda r: FuelData(
        Kind.GAS, volume_pct=filled("CH4", **{name: r(0, 4) for name in GASES if name != "CH4"})
    ),
    "oil by net value": lambda r: FuelData(Kind.OIL, net_mj_kg=r(38, 44)),
    "oil by gross value": lambda r: FuelData(Kind.OIL, gross_mj_kg=r(40, 47)),
    "gas by net value": lambda r: FuelData(Kind.GAS, net_mj_kg=r(35, 50)),
    "gas by gross value": lambda r: FuelData(Kind.GAS, gross_mj_kg=r(39, 55)),
}


@pytest.fixture(params=ROUTES)
def runs(request):
    r = random.Random(request.param).uniform

    def run():
        fuel, _ = describe(ROUTES[request.param](r))
        reading = Reading(flue_c=r(110, 340), air_c=r(-15, 45), o2_pct=r(0.5, 10), fuel_kg_h=r(200, 500))
        ash = {"bottom": Residue(r(5, 40), r(0, 20), r(100, 500)), "fly": Residue(r(1, 10), r(0, 35))}
        return Run(fuel, r(3000, 9000), r(0, 0.02), [reading], ash if fuel.kind.solid else {})

    return [run() for _ in range(TRIALS)]


def worked(run, **changes):
    return assess(replace(run, readings=[replace(run.readings[0], **changes)])).balance


def test_mass_balances(runs):
    for run in runs:
        ratios = run.fuel.ratios
        going_in = ratios.dry_air_kg_kg + 1 - run.fuel.ash
        assert going_in == pytest.approx(ratios.dry_gas_kg_kg + ratios.water_kg_kg, abs=0.001)


def test_o2_and_co2_routes_agree(runs):
    for run in runs:
        by_o2 = worked(run)
        # The CO2 that an analyser would see, from the masses and not from the formula under test.
        ratios, gas = run.fuel.ratios, by_o2.combustion
        dry_m3n = ratios.dry_gas_m3n_kg + (gas.dry_air_kg_kg - ratios.dry_air_kg_kg) / 1.2930
        by_co2 = worked(run, o2_pct=None, co2_pct=100 * gas.co2_kg_kg / 1.9770 / dry_m3n)
        assert by_co2.combustion.air_factor == pytest.approx(gas.air_factor, rel=1e-5)
        assert by_co2.net.efficiency_pct == pytest.approx(by_o2.net.efficiency_pct, abs=0.001)


def test_losses_and_useful_output_sum_to_the_input_on_both_bases(runs):
    for run in runs:
        found = worked(run)
        for account in (found.net, found.gross):
            lost_pct = 100 * sum(account.losses_kw.values()) / account.input_kw
            assert lost_pct + account.efficiency_pct == pytest.approx(100)
        if not run.fuel.kind.solid:
            # The gross account leaves the net one's output, short of the latent heat of the air's moisture.
            remainder_kw = found.gross.input_kw - sum(found.gross.losses_kw.values())
            assert remainder_kw + found.gross.losses_kw["air_moisture"] == pytest.approx(found.output_kw, rel=5e-5)


def test_fuel_flow_and_measured_output_give_the_same_efficiency(runs):
    for run in runs:
        by_fuel = worked(run)
        by_output = worked(run, fuel_kg_h=None, output_kw=by_fuel.output_kw)
        assert by_output.fuel_supplied_kg_h == pytest.approx(run.readings[0].fuel_kg_h)
        assert by_output.net.efficiency_pct == pytest.approx(by_fuel.net.efficiency_pct)
        assert by_output.gross.efficiency_pct == pytest.approx(by_fuel.gross.efficiency_pct)


@pytest.mark.parametrize(("name", "rise"), [("o2_pct", 0.3), ("flue_c", 2)])
def test_more_excess_air_or_a_hotter_flue_lowers_the_efficiency(runs, name, rise):
    for run in runs:
        before, after = worked(run), worked(run, **{name: getattr(run.readings[0], name) + rise})
        assert after.net.efficiency_pct < before.net.efficiency_pct
        assert after.gross.efficiency_pct < before.gross.efficiency_pct


def test_o2_is_recovered_from_its_excess_ratio():
    for o2_pct in (0, 0.5, 3, 12, 20.9):
        assert combustion.o2_pct_at(combustion.excess_from_o2(o2_pct)) == pytest.approx(o2_pct)


def test_waste_heat_account_closes_and_a_hotter_outlet_or_a_leak_lowers_it():
    r = random.Random(4).uniform
    for _ in range(TRIALS):
        gas, _ = waste_heat.gas_by_volume(
            filled("N2", O2=r(2, 15), CO2=r(3, 12), H2O=r(3, 15), Ar=r(0, 1), SO2=r(0, 1))
        )
        run = waste_heat.Run(gas, r(1000, 8000), [], leakage_kg_h=r(0, 900))
        flow, inlet, outlet = r(10_000, 50_000), r(350, 1200), r(120, 300)
        found = waste_heat.balance(run, flow, inlet, outlet)
        assert found.output_kw + sum(found.losses_kw.values()) == pytest.approx(found.input_kw)
        assert waste_heat.balance(run, flow, inlet, outlet + 1).efficiency_pct < found.efficiency_pct
        leakier = replace(run, leakage_kg_h=run.leakage_kg_h + 10)
        assert waste_heat.balance(leakier, flow, inlet, outlet).efficiency_pct < found.efficiency_pct
