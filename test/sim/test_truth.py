"""The ground truth of the simulated-robots node."""

import pytest
from support import plans

from ltlpsi_model.plan import Step
from ltlpsi_sim.robots.truth import Truth

MISSION = plans.mission("task1")


@pytest.fixture
def labels():
    return []


@pytest.fixture
def truth(labels):
    return Truth(MISSION.robots, lambda t, robot, label: labels.append((t, sorted(label))))


def announce(truth, t, step, region="roomD"):
    truth.announce(t, "green", region, step, MISSION.map.regions)


def test_the_commands_of_a_step_take_effect_when_the_last_has_come(truth, labels):
    announce(truth, 1.0, Step(("hall",), on=("camera",)))
    assert labels == []
    truth.command(1.2, "green", ("on", "camera"))
    assert labels == [(1.2, ["camera", "camera_c", "hall", "roomD_c"])]


def test_an_announced_command_that_never_comes_is_never_true(truth, labels):
    announce(truth, 1.0, Step(("hall",), on=("camera",)))
    truth.tick(60.0)
    assert labels == [(60.0, ["hall", "roomD_c"])]


def test_a_command_that_has_overtaken_its_announcement_is_not_waited_for(truth, labels):
    truth.command(1.0, "green", ("on", "camera"))
    announce(truth, 1.1, Step(("hall",), on=("camera",)))
    assert [t for t, _ in labels] == [1.0, 1.1]


def test_a_region_is_true_where_the_body_is_whatever_was_announced(truth, labels):
    truth.cross(5.0, "green", "hall")
    announce(truth, 6.0, Step(("hall",)))
    assert labels == [(5.0, ["hall_c"])]


def test_an_action_that_breaks_off_is_not_completed(truth, labels):
    truth.command(1.0, "green", ("start", "push"))
    truth.end(2.0, "green", "push", completed=False)
    assert labels == [(1.0, ["push", "roomD_c"]), (2.0, ["roomD_c"])]


def test_the_switches_of_a_lost_capability_fall(truth, labels):
    truth.command(1.0, "green", ("on", "camera"))
    truth.lose(2.0, "green", "arm")
    truth.lose(3.0, "green", "camera")
    assert labels[1:] == [(3.0, ["roomD_c"])]
