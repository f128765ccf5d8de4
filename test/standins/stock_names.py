"""A node with the names that stretch_driver's source gives, relative or absolute. It does nothing."""

import sys

from control_msgs.action import FollowJointTrajectory
from geometry_msgs.msg import Twist
from standins.serving import Server
from std_msgs.msg import String
from std_srvs.srv import Trigger

from ltlpsi_ros.spin import Shell, spin

SERVICES = (
    *(f"/switch_to_{mode}_mode" for mode in ("navigation", "position", "trajectory")),
    *(f"/{verb}_the_robot" for verb in ("stop", "home", "stow")),
    "/runstop",
    "/get_joint_states",
    "/self_collision_avoidance",
)


def driver():
    node = Shell("stretch_driver")
    node.create_subscription(Twist, "cmd_vel", print, 1)
    node.arm = Server(node, FollowJointTrajectory, "/stretch_controller/follow_joint_trajectory")
    for name in SERVICES:
        node.create_service(Trigger, name, print)
    for name in ("mode", "is_homed", "is_runstopped", "odom", "joint_states", "/tf"):
        node.create_publisher(String, name, 1)
    # Whoever sees this one has seen the others.
    node.create_service(Trigger, "last", print)
    return node


if __name__ == "__main__":
    sys.exit(spin(driver))
