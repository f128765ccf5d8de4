"""Runs a Classic world of `ltlpsi world` in the chroot of setup.sh, and stands in for gazebo_ros.

    python -m gazebo.classic --ros-args -p root:=CHROOT -p world:=WORLD

Each gazebo_ros drive is swapped for Gazebo's own DiffDrivePlugin, and gets the topics that gazebo_ros would
give it: `cmd_vel`, which never times out, and the true pose on `odom`. Simulated time goes to `/clock`.
"""

import math
import signal
import subprocess
import tempfile
import threading
from pathlib import Path
from xml.etree import ElementTree

import rclpy
from gazebo.transport import LOOPBACK, MASTER_PORT, Transport
from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from rclpy.signals import SignalHandlerOptions
from rosgraph_msgs.msg import Clock

ENVIRONMENT = {
    "PATH": "/usr/sbin:/usr/bin:/sbin:/bin",
    "HOME": "/tmp",
    "GAZEBO_IP": LOOPBACK,
    "GAZEBO_MASTER_URI": f"http://{LOOPBACK}:{MASTER_PORT}",
    "GAZEBO_MODEL_DATABASE_URI": "",
    "GAZEBO_RESOURCE_PATH": "/usr/share/gazebo-11",
    "IGN_IP": LOOPBACK,
}


def swap_drives(world):
    """Change the world in place. Returns each driven model's ROS namespace."""
    namespaces = {}
    for model in world.iter("model"):
        for plugin in model.findall("plugin[@filename='libgazebo_ros_diff_drive.so']"):
            plugin.set("filename", "libDiffDrivePlugin.so")
            namespaces[model.get("name")] = plugin.findtext("ros/namespace")
    return namespaces


def relay_commands(node, gazebo, topic, namespace):
    send = gazebo.advertise(topic, "Pose")

    def relay(twist):
        # The plugin reads the turn rate from a yaw, and turns clockwise for a positive one.
        half = -twist.angular.z / 2
        position = {"x": twist.linear.x, "y": 0, "z": 0}
        turn = {"x": 0, "y": 0, "z": math.sin(half), "w": math.cos(half)}
        send(gazebo.type("Pose")(position=position, orientation=turn))

    node.create_subscription(Twist, f"{namespace}/cmd_vel", relay, 10)


def relay_poses(node, gazebo, topic, namespaces):
    clock = node.create_publisher(Clock, "/clock", 10)
    publishers = {name: node.create_publisher(Odometry, f"{ns}/odom", 10) for name, ns in namespaces.items()}
    for poses in gazebo.subscribe(topic, "PosesStamped"):
        now = Clock()
        now.clock.sec, now.clock.nanosec = poses.time.sec, poses.time.nsec
        clock.publish(now)
        for pose in poses.pose:
            if pose.name in publishers:
                odometry = Odometry()
                odometry.header.stamp, odometry.header.frame_id = now.clock, "map"
                for part, axes in (("position", "xyz"), ("orientation", "xyzw")):
                    for axis in axes:
                        setattr(getattr(odometry.pose.pose, part), axis, getattr(getattr(pose, part), axis))
                publishers[pose.name].publish(odometry)


def main():
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    node = rclpy.create_node("gazebo")
    root, path = (Path(node.declare_parameter(name, "").value) for name in ("root", "world"))
    tree = ElementTree.parse(path)
    world = tree.find("world")
    namespaces, prefix = swap_drives(world), f"/gazebo/{world.get('name')}"
    with tempfile.NamedTemporaryFile(suffix=".sdf", dir=root / "tmp") as copy:
        tree.write(copy.name)
        command = ["chroot", root, "gzserver", "--verbose", f"/tmp/{Path(copy.name).name}"]
        server = subprocess.Popen(command, env=ENVIRONMENT)
        try:
            gazebo = Transport(root / "gazebo.descriptors")
            for name, namespace in namespaces.items():
                relay_commands(node, gazebo, f"{prefix}/{name}/vel_cmd", namespace)
            threading.Thread(target=rclpy.spin, args=(node,), daemon=True).start()
            relay_poses(node, gazebo, f"{prefix}/pose/info", namespaces)
        except KeyboardInterrupt:
            pass
        finally:
            server.kill()
            server.wait()


if __name__ == "__main__":
    main()
