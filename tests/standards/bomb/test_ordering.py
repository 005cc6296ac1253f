import pytest

from standards.bomb.ordering import in_order
from standards.findings import Refusal

CLEAN = [(i / 2, 25 + i / 10) for i in range(40)]


def test_swapped_rows_go_back_to_their_times():
    ordered, (finding,) = in_order([*CLEAN[:5], CLEAN[6], CLEAN[5], *CLEAN[7:]])
    assert (ordered, finding.values) == (CLEAN, {"moved": 1, "dropped": 0})


@pytest.mark.parametrize("mistyped", [1.25, 1.5, 150])
def test_a_mistyped_time_does_not_carry_its_temperature_elsewhere(mistyped):
    ordered, (finding,) = in_order([*CLEAN[:30], (mistyped, CLEAN[30][1]), *CLEAN[31:]])
    assert (ordered, finding.values) == (CLEAN[:30] + CLEAN[31:], {"moved": 0, "dropped": 1})


def test_the_first_of_a_repeated_time_is_kept():
    ordered, (finding,) = in_order([*CLEAN[:5], (2.0, 99), *CLEAN[5:]])
    assert (ordered, finding.code) == (CLEAN, "bomb.repeated_times")


def test_a_log_with_the_newest_first_is_turned_round():
    assert in_order(CLEAN[::-1]) == (CLEAN, [])


def test_a_logger_faster_than_its_clock_is_read():
    assert len(in_order([(i // 4 / 60, 25.0) for i in range(400)])[0]) == 100


@pytest.mark.parametrize("readings", [CLEAN + CLEAN, [(i // 6, 25.0) for i in range(180)], [(1, 25.0)] * 9])
def test_two_firings_or_a_coarse_clock_are_refused(readings):
    with pytest.raises(Refusal, match="disordered"):
        in_order(readings)
