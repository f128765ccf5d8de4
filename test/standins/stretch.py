"""A stand-in for stretch_driver as of February 2024, with its names below a prefix."""

from functools import partial

from sensor_msgs.msg import JointState
from standins.bases import STOP, Wheels
from standins.serving import Server
from std_msgs.msg import Bool, String
from std_srvs.srv import Trigger

SPEEDS = {"joint_lift": 0.15, "wrist_extension": 0.15, "joint_wrist_yaw": 2.0, "gripper_aperture": 0.1}


class Stretch(Wheels):
    """It starts in position mode, where it drops each Twist. In navigation mode it aborts each goal.

    As on the robot, a cancelled goal's joints go on to their targets unless `stop_the_robot` is called.
    `reached` lists the targets that it has got to. `began` is called for each goal that it takes on.
    """

    def __init__(self, room, name, prefix):
        from control_msgs.action import FollowJointTrajectory

        super().__init__(room, name, f"{prefix}/stretch/cmd_vel")
        self.mode, self.homed, self.dropped, self.calls, self.reached = "position", True, 0, [], []
        self.joints = dict(zip(SPEEDS, (0.2, 0.0, 3.4, 0.0), strict=True))
        self.targets, self.began, self.clock_error, self._then = {}, lambda: None, 0.0, 0.0
        node = room.node
        kinds = {"mode": String, "is_homed": Bool, "is_runstopped": Bool, "stretch/joint_states": JointState}
        self._publishers = [
            node.create_publisher(kind, f"{prefix}/{topic}", 1) for topic, kind in kinds.items()
        ]
        for service in ("switch_to_navigation_mode", "switch_to_position_mode", "stop_the_robot"):
            node.create_service(Trigger, f"{prefix}/{service}", partial(self._serve, service))
        action = f"{prefix}/stretch_controller/follow_joint_trajectory"
        self.arm = Server(node, FollowJointTrajectory, action, self._begin)

    def obey(self, now, command):
        if self.mode == "navigation":
            super().obey(now, command)
        else:
            self.dropped += 1

    def tick(self, now):
        super().tick(now)
        dt, self._then = now - self._then, now
        for name, target in () if self.stopped else self.targets.items():
            step = SPEEDS[name] * dt
            self.joints[name] = max(self.joints[name] - step, min(self.joints[name] + step, target))
        if self.arm.active() and self.targets and self.targets.items() <= self.joints.items():
            self.reached.append(self.targets)
            self.arm.end("succeed")
        state = JointState(name=list(self.joints), position=list(self.joints.values()))
        state.header.stamp = self.room.stamp(self.clock_error)
        mode = String(data="runstopped" if self.stopped else self.mode)
        messages = mode, Bool(data=self.homed), Bool(data=self.stopped), state
        for publisher, message in zip(self._publishers, messages, strict=True):
            publisher.publish(message)

    def _serve(self, service, request, response):
        self.calls.append(service)
        if service == "stop_the_robot":
            self.targets = {}
        else:
            self.mode = service.split("_")[2]
            Wheels.obey(self, self._then, STOP)
        response.success = True
        return response

    def _begin(self, request):
        names = request.trajectory.joint_names
        if self.mode != "position" or self.stopped:
            self.arm.end("abort", error_code=-100, error_string=f"in {self.mode} mode")
        elif not set(names) <= SPEEDS.keys():
            self.arm.end("abort", error_code=-2, error_string="unknown joints")
        else:
            self.targets = dict(zip(names, request.trajectory.points[-1].positions, strict=True))
            self.began()
