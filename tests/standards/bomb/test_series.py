from datetime import UTC, datetime, timedelta

import pytest

from standards.bomb import series
from standards.bomb.series import Approval, Ending, Exclusion, Run, Status

START = datetime(2026, 3, 2, 8, tzinfo=UTC)
GOOD = [10000, 10004, 9996, 10002, 9998, 10006]


def runs(values, hours_apart=10):
    return [Run(START + timedelta(hours=i * hours_apart), i, value) for i, value in enumerate(values)]


def history(first, *later):
    """`later` are events, or the W of further runs, an hour apart; those runs' keys count from 100."""
    events = [(run.fired_at, run) for run in first]
    for i, event in enumerate(later):
        moment = first[-1].fired_at + timedelta(hours=i + 1)
        events.append((moment, Run(moment, 100 + i, event) if isinstance(event, int) else event))
    return series.history(events)


def test_a_series_says_what_is_missing():
    now = history(runs([10000, 10050], hours_apart=1))[-1]
    assert (now.status, now.runs_missing, now.days_missing, now.too_scattered) == (Status.BUILDING, 4, 2, True)


def test_six_runs_on_two_days_cannot_be_approved():
    assert history(runs(GOOD, hours_apart=6), Approval())[-1].status is Status.BUILDING


def test_w_is_valid_from_approval_only():
    standings = history(runs(GOOD), Approval())
    assert [s.status for s in standings[-2:]] == [Status.READY, Status.VALID]
    assert standings[-1].mean_j_c == 10001
    assert series.standing_at(standings, standings[-1].since - timedelta(seconds=1)).status is Status.READY
    assert series.standing_at(standings, START - timedelta(days=1)).status is Status.BUILDING


def test_the_days_count_over_the_whole_series_and_the_scatter_over_the_latest_six():
    early = Run(START - timedelta(days=2), 50, 10400)
    assert history([early, *runs(GOOD, hours_apart=1)])[-1].status is Status.READY
    assert history([early, *runs(GOOD, hours_apart=1)], Exclusion(50))[-1].status is Status.BUILDING


@pytest.mark.parametrize(("spread", "status"), [(15, Status.READY), (15.1, Status.BUILDING)])
def test_scatter_of_exactly_the_limit_passes(spread, status):
    # The squares sum to 2·15² + 2·5² = 500, so s = 10.
    assert history(runs([10000 + d for d in (spread, -spread, 5, -5, 0, 0)]))[-1].status is status


def test_checks_roll_w_forward_without_the_three_days():
    now = history(runs(GOOD), Approval(), *[10006] * 6)[-1]
    assert (now.status, now.mean_j_c) == (Status.VALID, 10006)


def test_a_bad_check_suspends_until_it_has_left_the_latest_six():
    standings = history(runs(GOOD), Approval(), 10080, *[10000] * 6)
    assert [s.status for s in standings[-7:]] == [Status.SUSPENDED] * 6 + [Status.VALID]


def test_an_exclusion_needs_one_passing_check_after_it():
    standings = history(runs(GOOD), Approval(), 10080, Exclusion(101), 10006)
    assert [s.status for s in standings[-3:]] == [Status.SUSPENDED, Status.SUSPENDED, Status.VALID]
    assert standings[-1].mean_j_c == 10002


def test_excluding_one_of_only_six_suspends():
    assert history(runs(GOOD), Approval(), Exclusion(2))[-1].status is Status.SUSPENDED


def test_nothing_revives_an_ended_calibration():
    assert history(runs(GOOD), Approval(), Ending(), 10000, Approval())[-1].status is Status.ENDED


def test_drift_is_the_trend_per_day():
    assert series.drift_j_c_per_day(runs([10000 + i for i in range(6)], hours_apart=12)) == pytest.approx(2)
    assert series.drift_j_c_per_day(runs(GOOD, hours_apart=1)) is None
