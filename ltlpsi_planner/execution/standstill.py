"""Tells from the robots' reports that nothing more can happen.

The reports are of different moments. But marks only grow, and the first robot to go on would need a peer to
have gone on before it; so robots that wait for one another in their reports will always do so.
"""

from __future__ import annotations

from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter

from ltlpsi_model.messages import READY, STOPPING_FAULTS, Report, Role, Wait, mark


def at_rest(report: Report, present: Mapping[str, Report]) -> bool:
    """Whether a robot that obeys an order to hold will do nothing more, given the same of all `present`."""

    def endless(wait: Wait) -> bool:
        peer = present.get(wait.robot)
        if peer is None or peer.plan != report.plan or peer.mark < wait.mark:
            return True
        return wait.mark == 0 and (peer.mode == "end" or any(f.kind in STOPPING_FAULTS for f in peer.faults))

    return not report.busy and (not report.bound or any(map(endless, report.waits)))


def deadlock(reports: Mapping[str, Report], roles: Mapping[str, Role]) -> str | None:
    """Names robots of one plan that wait for ever: in a ring, or for a step that will never be taken."""
    waits: dict[str, list[str]] = {}
    for robot, report in reports.items():
        for wait in report.waits if report.phase <= READY else ():
            behavior = roles.get(wait.robot, Role()).behavior
            if not behavior.cycle and wait.mark > mark(len(behavior.prefix)):
                return (
                    f"{robot} waits at step {report.finished + 1} for a step that {wait.robot} does not have"
                )
            if wait.robot in reports and reports[wait.robot].mark < wait.mark:
                waits.setdefault(robot, []).append(wait.robot)
    if not any(peer in waits for peers in waits.values() for peer in peers):
        return None
    try:
        TopologicalSorter(waits).prepare()
    except CycleError as error:
        ring = error.args[1][::-1]
        pairs = zip(ring, ring[1:], strict=False)
        return "; ".join(f"{a} waits at step {reports[a].finished + 1} for {b}" for a, b in pairs)
    return None
