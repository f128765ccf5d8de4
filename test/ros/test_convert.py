"""What the logic says comes out of the wire as it went in."""

import math

import pytest
from rclpy.serialization import deserialize_message, serialize_message
from support import plans

from ltlpsi_executor.navigation.messages import Claim
from ltlpsi_model.messages import Assignment, Change, Fault, Order, PlanId, Progress, Report, Wait
from ltlpsi_model.robots import RobotState
from ltlpsi_model.roles import roles
from ltlpsi_ros.convert import from_message, to_message
from ltlpsi_ros.interfaces import msg

PLAN = PlanId("m", 3)
STATE = RobotState(
    "hall", frozenset({"dock"}), frozenset({"push"}), frozenset({"beep", "câmera"}), frozenset({"empty"})
)
ASSIGNMENTS = [
    Assignment(PLAN, robot, 1.5, 2, role, ("1",), (0, 4))
    for plan in (plans.TASK2, plans.BEEP, plans.PATROL)
    for robot, role in roles(plan).items()
]
REPORT = Report(
    PLAN,
    "green",
    1.0,
    2,
    3,
    4.0,
    STATE,
    "hold",
    waits=(Wait("pink", 7),),
    faults=(Fault("silent", "pink", "why", 2.0, 9),),
    history=(Change(3.0, STATE),),
)


@pytest.mark.parametrize(
    ("data", "kind"),
    [
        *((assignment, msg.Behavior) for assignment in ASSIGNMENTS),
        (Order(PLAN, "green", 4, "pause", 2, ((5, True), (6, False))), msg.Order),
        (Progress(PLAN, "green", 2**40, 4, {"pink": 2}, 7.25), msg.Progress),
        (REPORT, msg.Report),
        (Claim("green", 1, ("hall", "dock"), -math.inf, 1, True, "roomB", ((0, 1), (2.5, 3))), msg.Claim),
    ],
)
def test_data_survives_the_wire(data, kind):
    assert (
        from_message(deserialize_message(serialize_message(to_message(data, kind)), kind), type(data)) == data
    )


def test_a_behavior_has_the_plan_in_typed_fields():
    message = to_message(Assignment(PLAN, "green", 0.0, 0, roles(plans.TASK2)["green"]), msg.Behavior)
    pickup = message.role.behavior.prefix[3]
    assert (pickup.start, pickup.together) == (["pickup"], "lift")
    assert pickup.after == [msg.Count(robot="pink", count=3)]
    assert message.role.partners[3].members == [msg.Count(robot="orange", count=4)]


def test_a_type_and_a_message_that_have_drifted_apart_are_refused():
    with pytest.raises(TypeError, match="differ in"):
        to_message(Wait("pink", 7), msg.Count)
