"""Real nodes for tests: a small mission, processes that can be killed and restarted, and an ear on DDS."""

import json
import signal
import time
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from ltlpsi.nodes import simulation_nodes
from ltlpsi_model.mission_file import mission_to_data
from ltlpsi_model.plan_file import plan_to_data
from ltlpsi_model.trace import EventRow, LabelRow
from ltlpsi_ros.processes import Processes

PATIENCE = 120.0


def two_rooms(task, robots=None):
    """The data of a mission in which a robot needs some ten simulated seconds from `west` to `east`."""
    return {
        "task": task,
        "map": {
            "regions": {
                "west": {"polygon": [[0, 0], [4, 0], [4, 3], [0, 3]]},
                "east": {"polygon": [[4, 0], [8, 0], [8, 3], [4, 3]]},
            },
            "doors": [{"between": ["west", "east"], "at": [4, 1.5], "width": 1.2}],
        },
        "capabilities": {
            "arm": {"actions": {"lift": {"duration": 4}}},
            "light": {"actions": {"lamp": {"instant": True}}},
        },
        "robots": robots or {"ada": {"start": "west", "capabilities": ["motion", "arm", "light"]}},
    }


def written(folder, data, name="mission.json"):
    (folder / name).write_text(json.dumps(data))
    return str(folder / name)


def journalled(mission, plan, folder, speed):
    """The nodes of a run that starts by itself, each with a journal. The trace goes to `folder`."""
    nodes = simulation_nodes(
        written(folder, mission_to_data(mission)),
        mission.robots,
        speed=speed,
        planner={
            "plan": written(folder, plan_to_data(plan), "plan.json"),
            "autostart": True,
            "lost_after": PATIENCE,
        },
        simulator={"trace": str(folder / "trace"), "feed": str(folder / "feed")},
    )
    return [
        replace(n, parameters={**n.parameters, "journal": str(folder / f"{n.label}.journal")}) for n in nodes
    ]


def wait_for(condition, what, pause=lambda: time.sleep(0.02)):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        pause()
    return value


def alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def regions_visited(trace, mission, robot):
    labels = [row.true for row in trace.rows if isinstance(row, LabelRow) and row.robot == robot]
    places = [name for label in labels for name in mission.map.regions if f"{name}_c" in label]
    return [place for before, place in zip([None, *places], places, strict=False) if place != before]


def check_floor(trace, mission, plan):
    """No collision, and each robot has been in just the regions that the plan names, in that order."""
    assert not [row for row in trace.rows if isinstance(row, EventRow) and "collision" in row.data]
    for name, robot in mission.robots.items():
        steps = plan.behaviors[name].prefix if name in plan.behaviors else ()
        moves = [to for step in steps for to in step.start if to in mission.map.regions]
        assert regions_visited(trace, mission, name) == [robot.start, *moves]


class Fleet(Processes):
    """`wrap` may put a node's command into a network namespace, and add to its environment."""

    def __init__(self, nodes, environment, folder, wrap=lambda node: ([], {})):
        super().__init__(environment, folder)
        self.nodes, self._wrap, self._feed = {node.label: node for node in nodes}, wrap, folder / "feed"
        self._feed.touch()

    def launch(self, *labels):
        for label in labels or self.nodes:
            prefix, environment = self._wrap(self.nodes[label])
            self.start(label, [*prefix, *self.nodes[label].command()], environment)

    def kill(self, label):
        self.stop(label, number=signal.SIGKILL)

    def rows(self):
        assert not self.ended(), "\n".join(self.log(name) for name in self.ended())
        return [json.loads(line) for line in self._feed.read_text().split("\n")[:-1]]

    def row(self, **wanted):
        """Waits for the first row of the feed with these values; `...` stands for any."""

        def fits(row):
            return all(key in row and value in (..., row[key]) for key, value in wanted.items())

        return wait_for(lambda: next(filter(fits, self.rows()), None), wanted, lambda: time.sleep(0.05))


class Ear:
    """A node in this process, on the domain that the environment names."""

    def __init__(self, node, executor):
        self.node, self._executor = node, executor

    def listen(self, kind, topic, qos):
        heard = []
        self.node.create_subscription(kind, topic, heard.append, qos)
        return heard

    def spin(self, seconds=0.02):
        self._executor.spin_once(timeout_sec=seconds)

    def wait_for(self, condition, what):
        return wait_for(condition, what, self.spin)


@contextmanager
def ear(domain=None):
    import rclpy
    from rclpy.executors import SingleThreadedExecutor
    from rclpy.signals import SignalHandlerOptions

    context = rclpy.Context()
    rclpy.init(args=[], context=context, domain_id=domain, signal_handler_options=SignalHandlerOptions.NO)
    node, executor = rclpy.create_node("ear", context=context), SingleThreadedExecutor(context=context)
    executor.add_node(node)
    try:
        yield Ear(node, executor)
    finally:
        executor.shutdown()
        node.destroy_node()
        context.try_shutdown()
