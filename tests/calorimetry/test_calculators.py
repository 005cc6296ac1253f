import time
from random import Random

import pytest

from calorimetry.calculators import BOMB_HEAT, CALCULATORS, ENERGY_EQUIVALENT, TEMPERATURE_RISE
from lab import cases
from lab.reading.tables import Options
from lab.wording import word
from standards.bomb.simulation import bucket_trace
from standards.findings import Refusal

SAMPLE = {"sulfur_pct": 0, "hydrogen_pct": 13.5, "energy_equivalent_j_c": 10000}
RUN = {"sample_g": 0.65, "titrant_ml": 20, "wire": "platinum", "rise_c": 3, "final_c": 25}  # 29 900 J: 46 MJ/kg
BENZOIC = {"benzoic_g": 1.05, "benzoic_j_g": 26454, "oxygen_mpa": 3.04, "bomb_volume_l": 0.35, "bomb_water_g": 1.05}
BENZOIC |= {"titrant_ml": 0, "wire": "platinum", "rise_c": 3, "final_c": 25}  # F = 1


def heat(**changes):
    return BOMB_HEAT(SAMPLE | RUN | changes)


def findings(outcome):
    assert all(word(finding) for finding in outcome.findings)
    return [(finding.level, finding.code) for finding in outcome.findings]


@pytest.mark.parametrize(
    ("calculator", "case"),
    [pytest.param(c, case, id=f"{c.name}: {case['name']}") for c in CALCULATORS for case in cases.load(c.name)],
)
def test_worked_case(calculator, case):
    answer = calculator.answer(case["input"])
    assert [c for c in cases.compare(case, answer) if not c.agrees] == []
    assert "input.unused" not in [finding["code"] for finding in answer.get("findings", [])]


def test_three_weighings_give_sample_and_tape():
    values = heat(sample_g=None, cup_g="10.1", taped_cup_g="10.12", filled_cup_g="10,77", tape_j_g=25000).values
    assert (values["sample_g"], values["tape_g"], values["e3_j"]) == (0.65, 0.02, 500)
    assert values["reported"]["gross_repeatability_mj_kg"] == "0.100"


def test_a_thread_adds_to_the_wire_or_stands_alone():
    assert heat(wire="iron", wire_mm=100, fuse_g=0.005, fuse_j_g=17000).values["e4_j"] == pytest.approx(198)
    assert heat(wire=None, fuse_g=0.005, fuse_j_g=17000).values["e4_j"] == 85


def test_vacuum_basis_and_gauge_pressure():
    in_air = ENERGY_EQUIVALENT(BENZOIC).values["energy_equivalent_j_c"]
    changes = {"benzoic_j_g": 26434, "benzoic_basis": "vacuum", "oxygen_mpa": None, "oxygen_gauge_mpa": 2.939}
    assert in_air == pytest.approx(26454 * 1.05 / 3)
    assert ENERGY_EQUIVALENT(BENZOIC | changes).values["energy_equivalent_j_c"] == pytest.approx(in_air, rel=1e-5)


def test_wire_in_the_equivalent_is_noted_only_when_it_burns():
    assert findings(ENERGY_EQUIVALENT(BENZOIC)) == []
    burning = ENERGY_EQUIVALENT(BENZOIC | {"wire": "iron", "wire_mm": 50})
    assert findings(burning) == [("note", "bomb.wire_in_equivalent")]


def test_runs_are_averaged_and_a_sooty_one_is_not():
    outcome = BOMB_HEAT(SAMPLE | {"runs": [RUN, RUN | {"rise_c": 2, "soot": True}, RUN | {"rise_c": 3.0026}]})
    assert outcome.values["reported"]["gross_mj_kg"] == "46.020"
    assert outcome.values["reported"]["net_mj_kg"] == "43.156"
    assert [word(f) for f in outcome.findings] == ["Run 2: Unburned carbon was seen, so the run is rejected."]


@pytest.mark.parametrize(("rise_c", "count"), [(3.00624, 0), (3.00631, 1)])
def test_a_range_above_r_is_a_deviation(rise_c, count):
    assert len(BOMB_HEAT(SAMPLE | {"runs": [RUN, RUN | {"rise_c": rise_c}]}).deviations) == count


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, []),
        ({"sulfur_pct": "<0.01"}, [("note", "bomb.sulfur_below_limit")]),
        ({"sulfur_pct": "<0.1"}, [("deviation", "bomb.sulfur_below_limit")]),
        ({"initial_boiling_c": 150}, [("deviation", "bomb.volatile_without_tape")]),
        ({"initial_boiling_c": 181}, []),
        ({"precision_applies": False}, [("note", "bomb.outside_scope")]),
        ({"certified_gross_mj_kg": 46.096}, []),
        ({"certified_gross_mj_kg": 46.097}, [("deviation", "bomb.reference_missed")]),
        ({"check_overdue": True}, [("deviation", "bomb.check_overdue")]),
        ({"calibration": {"rise_c": 2.6}}, [("deviation", "bomb.rise_differs")]),
        ({"final_c": 11}, [("deviation", "bomb.unlikely_temperature")]),
        ({"final_c": 11, "base_c": 14}, []),
        (
            {"sample_g": 0.065},
            [
                ("deviation", "quantity.unusual_decimal"),
                ("deviation", "bomb.unlikely_heat"),
                ("note", "bomb.outside_a_table"),
            ],
        ),
    ],
)
def test_findings(changes, expected):
    assert findings(heat(**changes)) == expected


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"oxygen_mpa": 4.01}, "oxygen_mpa"),
        ({"soot": True}, "soot"),
        ({"tape_g": 0.02}, "tape_j_g"),
        ({"tape_g": -0.02}, "tape_g"),
        ({"sulfur_pct": ""}, "sulfur_pct"),
        ({"hydrogen_pct": 140}, "hydrogen_pct"),
        ({"wire": "iron"}, "wire_mm"),
        ({"wire": "copper"}, "wire"),
        ({"titrant_ml": -1}, "titrant_ml"),
        ({"energy_equivalent_j_c": 10}, "energy_equivalent_j_c"),
        ({"sample_g": None, "cup_g": 10, "filled_cup_g": 9}, "filled_cup_g"),
        ({"rise_c": None, "trace": [[0, 25], [1]]}, "trace[1]"),
        ({"rise_c": None, "trace": [[0.0, float("nan")]]}, "trace[0][1]"),
        ({"runs": [RUN, RUN | {"sample_g": 0}]}, "runs[1].sample_g"),
        ({"runs": [RUN | {"soot": True}]}, "runs"),
    ],
)
def test_a_refusal_names_its_field(changes, field):
    with pytest.raises(Refusal) as raised:
        heat(**changes)
    assert raised.value.field == field
    assert word(raised.value)


def test_readings_after_the_lid_was_opened_count_only_in_a_window_set_by_hand():
    trace = [[t, c - 0.4 * max(0, t - 28)] for t, c in bucket_trace(Random(1))]
    assert findings(TEMPERATURE_RISE({"trace": trace})) == [("note", "bomb.left_out_disturbed")]
    assert TEMPERATURE_RISE({"trace": trace, "end_min": 30}).deviations
    assert TEMPERATURE_RISE({"trace": trace, "end_min": 28}).values["rise_c"] == pytest.approx(3, rel=0.0005)


def test_a_file_of_50_000_readings_is_read_and_calculated_quickly():
    content = "\n".join(f"{t * 60:.3f},{c}" for t, c in bucket_trace(Random(1), interval_s=0.036)).encode()
    started = time.process_time()
    outcome = TEMPERATURE_RISE(TEMPERATURE_RISE.read_table(content, Options()))
    assert time.process_time() - started < 3
    assert outcome.values["rise_c"] == pytest.approx(3, rel=0.0005)


def test_a_base_added_to_true_temperatures_is_questioned():
    assert ("deviation", "bomb.unlikely_temperature") in findings(heat(final_c=28, base_c=24.9))


def test_one_trace_twice_is_no_duplicate():
    def run(seed):
        return {"sample_g": 0.65, "titrant_ml": 20, "wire": "platinum", "trace": bucket_trace(Random(seed))}

    assert findings(BOMB_HEAT(SAMPLE | {"runs": [run(1), run(2)]})) == []
    assert findings(BOMB_HEAT(SAMPLE | {"runs": [run(1), run(1)]})) == [("deviation", "bomb.same_trace")]
