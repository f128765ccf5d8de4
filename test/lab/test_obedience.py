"""A sound base is never taken for one whose pose does not follow it."""

import math
import random

import pytest

from ltlpsi_executor.drivers.obedience import Obedience
from ltlpsi_executor.lab.platforms import PLATFORMS
from ltlpsi_model.robots import Robot, RobotState

TICK = 0.05


def verdict(base, delay, briskness, grip):
    """Five minutes of commands that jump about. They act `delay` ticks late, and move the base by `grip`."""
    chance, obedience = random.Random(delay), Obedience(base)
    x = y = yaw = v = w = 0.0
    sent = [(0.0, 0.0)] * (delay + 1)
    for tick in range(6000):
        jump = chance.uniform(-base.speed, base.speed), chance.uniform(-base.turn_rate, base.turn_rate)
        sent.append(base.within_limits(jump) if chance.random() < 0.03 else sent[-1])
        point = x + base.offset * math.cos(yaw), y + base.offset * math.sin(yaw)
        obedience.watch(tick * TICK, sent[-1], tuple(chance.gauss(value, 0.002) for value in (*point, yaw)))
        most = briskness * base.acceleration * TICK, briskness * base.turn_acceleration * TICK
        v += max(-most[0], min(most[0], sent[-1 - delay][0] - v))
        w += max(-most[1], min(most[1], sent[-1 - delay][1] - w))
        x, y = x + grip * v * TICK * math.cos(yaw), y + grip * v * TICK * math.sin(yaw)
        yaw = math.remainder(yaw + grip * w * TICK, math.tau)
    return obedience.problem


@pytest.mark.parametrize("platform", PLATFORMS)
def test_a_base_may_be_late_brisk_or_slip_a_little_but_not_stand(platform):
    base = PLATFORMS[platform].base(Robot("ada", RobotState(""), speed=0.5))
    for delay, briskness, grip in ((0, 1, 1), (9, 1, 0.8), (9, 4, 1), (2, 10, 0.6)):
        assert verdict(base, delay, briskness, grip) is None
    assert "its pose does not" in verdict(base, 2, 1, grip=0)
