"""An executor's times (seconds) and its policy for each action."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Policy:
    """A command that fails is given again `retries` times. After `timeout` it is cancelled and counts as
    failed.

    After `overrun` it is reported and goes on; by default that is three times its nominal duration, plus 10
    s.
    """

    retries: int = 0
    timeout: float | None = None
    overrun: float | None = None


@dataclass(frozen=True)
class Settings:
    """State is sent at each change, again after `repeat` (`urgent_repeat` in a tight step), then ever more
    slowly down to the `heartbeat`. A peer that is waited for is reported after `silence`. A driver has
    `confirm` to accept a command, set a switch or cancel. `actions` is keyed by action, and by `motion` for
    moves.
    """

    heartbeat: float = 0.5
    repeat: float = 0.1
    urgent_repeat: float = 0.025
    silence: float = 3.0
    confirm: float = 10.0
    actions: Mapping[str, Policy] = field(default_factory=dict)
