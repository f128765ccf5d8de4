import math

import pytest

from ltlpsi_executor.navigation.tracker import Tracker


def true_pose(t):
    return 1 + 0.3 * t, 2.0, 0.0


def feed(tracker, start, end, source=true_pose):
    """Feeds at 50 Hz, and returns the times at which the tracker gave a pose."""
    trusted = []
    for tick in range(round(50 * start), round(50 * end)):
        if (pose := source(tick / 50)) is not None:
            tracker.update(tick / 50, pose)
        if tracker.pose(tick / 50) is not None:
            trusted.append(tick / 50)
    return trusted


FAULTS = {
    "silent": lambda t: None,
    "frozen": lambda t: true_pose(0.98),
    "zeros": lambda t: (0.0, 0.0, 0.0),
    "not a number": lambda t: (math.nan, 2.0, 0.0),
    "jumped": lambda t: (true_pose(t)[0], 4.0, 0.0),
}


def test_a_healthy_feed_is_trusted_from_its_first_pose():
    tracker = Tracker()
    assert (tracker.pose(0.0), tracker.problem(0.0)) == (None, "no pose yet")
    assert len(feed(tracker, 0, 2)) == 100


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_noticed_within_0_3_seconds_and_tracking_returns_after_it(fault):
    tracker = Tracker()
    feed(tracker, 0, 1)
    assert all(t < 0.98 + 0.3 for t in feed(tracker, 1, 1.8, FAULTS[fault]))
    assert fault in tracker.problem(1.8)
    assert tracker.last == true_pose(0.98)
    feed(tracker, 1.8, 3)
    assert tracker.pose(3.0) == true_pose(2.98)


def test_a_half_turn_between_two_poses_is_a_jump():
    tracker = Tracker()
    feed(tracker, 0, 1)
    assert feed(tracker, 1, 1.5, lambda t: (*true_pose(t)[:2], 3.0)) == []


def test_passing_from_pi_to_minus_pi_is_no_jump():
    assert len(feed(Tracker(), 0, 1, lambda t: (1.0, 2.0, math.remainder(3 + t, math.tau)))) == 50


def test_a_feed_that_flickers_between_two_bodies_stays_lost():
    tracker = Tracker()
    feed(tracker, 0, 1)
    assert feed(tracker, 1, 5, lambda t: (true_pose(t)[0], 2.0 if int(2 * t) % 2 else 4.0, 0.0)) == []


def test_a_robot_that_was_carried_is_believed_after_a_second():
    tracker = Tracker()
    feed(tracker, 0, 1)
    assert feed(tracker, 1, 3, FAULTS["jumped"])[0] == pytest.approx(2.0, abs=0.03)


def test_a_source_without_noise_may_rest_at_the_origin():
    assert len(feed(Tracker(frozen_after=None), 0, 2, FAULTS["zeros"])) == 100


def test_poses_that_arrive_in_bunches_are_no_jump():
    tracker = Tracker()
    for tick in range(100):
        tracker.update(tick // 8 * 0.16, true_pose(tick / 50))
        assert tracker.problem(tick // 8 * 0.16) is None
