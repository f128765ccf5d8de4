"""A long patrol, with a count of what its nodes hold in memory."""

import gc
import types

from support.campaign import planned
from support.plans import mission

from ltlpsi_sim.virtual.conditions import Conditions
from ltlpsi_sim.virtual.run import judged
from ltlpsi_sim.virtual.simulation import Simulation

NAME = "patrol-one-lane-hall"


def patrol(rounds, samples=40):
    """The run, and the number of objects in the executors and the coordinator at times spread over it."""
    simulation = Simulation(mission(NAME), 0, Conditions(loss=0.3, delay=1))
    simulation.submit(planned(NAME), laps=rounds)
    sizes, period = [], len(planned(NAME).behaviors["green"].cycle)
    simulation.run(until=1)
    coordinator = simulation.planner.coordinator
    while not coordinator.quiet and not simulation.hung:
        simulation.run(until=simulation.clock.now + 50)
        if coordinator.reports["green"].finished > len(sizes) * period * rounds / samples:
            hosts = list(simulation.robots.values())
            outside = [simulation.planner, *hosts, *(host.body for host in hosts)]
            sizes.append(_objects([coordinator, *(host.executor for host in hosts)], outside))
    return judged(simulation, planned(NAME)), sizes


def _objects(roots, outside):
    """The references that lead on from the roots, so that a growing list of one object counts too."""
    seen, stack, count = set(map(id, outside)), list(roots), 0
    while stack:
        each = stack.pop()
        count += 1
        if id(each) not in seen and not isinstance(each, type | types.ModuleType | types.FunctionType):
            seen.add(id(each))
            stack.extend(gc.get_referents(each))
    return count
