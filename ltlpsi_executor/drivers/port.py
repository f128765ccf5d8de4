"""What a driver is given when it is made, and its ways to other nodes."""

from __future__ import annotations

import importlib
import os
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar

from rclpy.action import ActionClient
from rclpy.qos import QoSProfile

from ltlpsi_model.errors import InputError
from ltlpsi_model.names import suggestion
from ltlpsi_model.robots import Action, Robot
from ltlpsi_ros import topics
from ltlpsi_ros.polled import Polled
from ltlpsi_ros.spin import Shell

Thing = TypeVar("Thing")
Role = Literal["hears", "publishes", "serves", "performs"]


@dataclass(frozen=True)
class Peer:
    """A node that a driver needs: it hears or publishes a topic, serves a service or performs an action."""

    role: Role
    name: str
    kind: type
    advice: str
    present: Callable[[], object]

    def __str__(self) -> str:
        return f"nothing {self.role.replace('performs', 'serves')} {self.name}"


@dataclass
class Shared:
    """What all drivers of one node have in common. `speed` is the base's, as the pilot has it.

    `health` is told when a capability breaks down, and with None when it works again. `depth` is how many
    samples of a pose feed are kept between two looks. `emergency` names an emergency stop that is engaged.
    Each of `holds` takes the time, and may say why the base must stand.
    """

    health: Callable[[str, str | None], None] = lambda capability, why: None
    speed: float = 0.0
    depth: int = 1
    emergency: Callable[[], str | None] = lambda: None
    holds: list[Callable[[float], str | None]] = field(default_factory=list)
    things: dict[Any, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Port:
    """`action` is set for the driver of a timed action or a switch. `advice` says how to start a peer."""

    node: Shell
    robot: Robot
    action: Action | None = None
    shared: Shared = field(default_factory=Shared)
    peers: list[Peer] = field(default_factory=list)

    def resolve(self, name: str, namespace: str | None = None) -> str:
        """A relative name lies in the namespace of this port's robot, which need not be the node's."""
        if namespace is not None:
            name = f"{namespace.rstrip('/')}/{name}"
        return name if name.startswith("/") else topics.of_robot(self.robot.name, name)

    def once(self, key: Any, make: Callable[[], Thing]) -> Thing:
        """Made once for all drivers that ask for it."""
        if key not in self.shared.things:
            self.shared.things[key] = make()
        return self.shared.things[key]

    def publisher(self, kind: type, name: str, advice: str, qos: QoSProfile | None = None) -> Any:
        """Reliable, which suits a subscriber of either kind."""
        publisher = self.node.create_publisher(kind, self.resolve(name), qos or topics.reliable())
        self.peers.append(Peer("hears", self.resolve(name), kind, advice, publisher.get_subscription_count))
        return publisher

    def feed(self, kind: type, name: str, advice: str, depth: int = 1) -> Polled:
        """Best effort, which suits a publisher of either kind."""
        self.expect(kind, name, advice)
        return Polled(self.node, kind, self.resolve(name), topics.lossy(depth))

    def expect(self, kind: type, name: str, advice: str) -> None:
        name = self.resolve(name)
        self.peers.append(Peer("publishes", name, kind, advice, lambda: self.node.count_publishers(name)))

    def service(self, kind: type, name: str, advice: str) -> Any:
        name = self.resolve(name)
        client = self.once((kind, name), lambda: self.node.create_client(kind, name))
        self.peers.append(Peer("serves", name, kind, advice, client.service_is_ready))
        return client

    def server(self, kind: type, name: str, advice: str) -> ActionClient:
        name = self.resolve(name)
        client = self.once((kind, name), lambda: ActionClient(self.node, kind, name))
        self.peers.append(Peer("performs", name, kind, advice, client.server_is_ready))
        return client


def interface(name: str, kind: Literal["msg", "srv", "action"]) -> Any:
    """The type `package/Type` or `package/kind/Type`, imported now."""
    package, *_, short = name.split("/")
    try:
        module = importlib.import_module(f"{package}.{kind}")
    except ImportError as error:
        debian = f"ros-{os.environ.get('ROS_DISTRO') or '$ROS_DISTRO'}-{package.replace('_', '-')}"
        raise InputError(
            f"{package}/{kind}/{short} is not installed on this computer. "
            f"Run 'sudo apt install {debian}', or source the workspace that has it."
        ) from error
    if not isinstance(getattr(module, short, None), type):
        known = (each for each in dir(module) if each[0].isupper() and "_" not in each)
        raise InputError(f"{package}/{kind} has no type '{short}'. {suggestion(short, known)}")
    return getattr(module, short)
