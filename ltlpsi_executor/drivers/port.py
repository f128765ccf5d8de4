"""What a driver is given when it is made."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from ltlpsi_model.robots import Action, Robot
from ltlpsi_ros import topics
from ltlpsi_ros.spin import Shell

Thing = TypeVar("Thing")


@dataclass(frozen=True)
class Port:
    """`action` is set for the driver of a timed action or a switch. All ports of one node have one `pool`."""

    node: Shell
    robot: Robot
    action: Action | None = None
    pool: dict[Any, Any] = field(default_factory=dict)

    def resolve(self, name: str) -> str:
        """A relative name lies in the namespace of this port's robot, which need not be the node's."""
        return name if name.startswith("/") else topics.of_robot(self.robot.name, name)

    def shared(self, make: Callable[..., Thing], *arguments: Any) -> Thing:
        """`make(node, *arguments)`, made once for all drivers that ask for it."""
        if (make, arguments) not in self.pool:
            self.pool[make, arguments] = make(self.node, *arguments)
        return self.pool[make, arguments]
