"""Stand-ins for bases. Their names and limits are the vendors', and are not taken from ltlpsi."""

import math

from geometry_msgs.msg import Twist
from standins.serving import Server
from std_msgs.msg import Bool

from ltlpsi_ros import topics
from ltlpsi_ros.polled import Polled

STOP = (0.0, 0.0)


class Wheels:
    """`heard` has each velocity with its time. The last holds for `watchdog` seconds, unless `stopped`."""

    watchdog = 0.5

    def __init__(self, room, name, topic, kind=Twist):
        self.room, self.name, self.heard, self.stopped = room, name, [], False
        self.feed = Polled(room.node, kind, topic, topics.reliable())
        self._last = -math.inf, STOP

    def listen(self, now):
        if (message := self.feed.newest()) is not None:
            self.message, twist = message, getattr(message, "twist", message)
            self.heard.append((now, (twist.linear.x, twist.angular.z)))
            self.obey(*self.heard[-1])

    def obey(self, now, command):
        self._last = now, command

    def tick(self, now):
        self.listen(now)
        since, command = self._last
        self.room.world.command(self.name, STOP if self.stopped or now - since > self.watchdog else command)


class Boxer(Wheels):
    watchdog = 0.25

    def __init__(self, room, name, prefix):
        super().__init__(room, name, f"{prefix}/platform_control/cmd_vel")
        self.something_near = False
        self._stops = [
            room.node.create_publisher(Bool, f"{prefix}/platform/{kind}_stop", topics.lossy())
            for kind in ("emergency", "safety")
        ]

    def tick(self, now):
        super().tick(now)
        self._stops[0].publish(Bool(data=self.stopped))
        self._stops[1].publish(Bool(data=self.something_near))


class Nav2:
    """It knows nothing of regions. It drives straight at its goal, after the points of `detour`."""

    TOLERANCE = 0.25

    def __init__(self, room, name):
        from nav2_msgs.action import NavigateToPose

        self.room, self.name, self.detour, self.fails = room, name, [], False
        self.server = Server(room.node, NavigateToPose, f"/{name}/navigate_to_pose")

    def tick(self, now):
        self.room.world.command(self.name, self._command() if self.server.active() else STOP)

    def _command(self):
        x, y, yaw = self.room.world.pose(self.name)
        goal = self.server.goal.request.pose.pose.position
        aim = self.detour[0] if self.detour else (goal.x, goal.y)
        if self.fails or math.dist((x, y), aim) < self.TOLERANCE:
            if self.detour:
                self.detour.pop(0)
            else:
                self.server.end("abort" if self.fails else "succeed")
            return STOP
        error = math.remainder(math.atan2(aim[1] - y, aim[0] - x) - yaw, math.tau)
        return 0.26 * (abs(error) < 0.3), max(-1.0, min(1.0, 2 * error))
