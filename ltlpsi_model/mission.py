"""A mission: a task, and the map and robots that are there to do it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from ltlpsi_model.map import Map
from ltlpsi_model.robots import Capability, Robot
from ltlpsi_model.task import Task

Objective = Literal["cost", "time", "robots", "redundancy"]


@dataclass(frozen=True)
class BindingRule:
    """How many robots hold a binding, and which may. None is no limit."""

    min: int = 1
    max: int | None = None
    robots: tuple[str, ...] | None = None


@dataclass(frozen=True)
class Mission:
    """`bindings` has a rule for every binding of the task, in binding order."""

    task: Task
    map: Map
    robots: Mapping[str, Robot]
    bindings: Mapping[str, BindingRule]
    capabilities: Mapping[str, Capability] = field(default_factory=dict)
    distinct: tuple[tuple[str, ...], ...] = ()
    objective: Objective = "cost"
