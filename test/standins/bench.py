"""Real drivers, executors and a coordinator with stand-in hardware, on one node and in stepped time."""

import json
from contextlib import contextmanager, suppress
from types import SimpleNamespace

import rclpy
from rclpy.executors import SingleThreadedExecutor, TimeoutException
from rclpy.signals import SignalHandlerOptions
from standins.room import Room
from standins.sensors import Mocap
from support.fleet import two_rooms, wait_for

import ltlpsi
from ltlpsi_executor.drivers.rig import Rig
from ltlpsi_executor.executor import Executor
from ltlpsi_executor.lab.lab_file import load_lab
from ltlpsi_executor.settings import Settings
from ltlpsi_executor.wiring import lab_wiring
from ltlpsi_model.mission_file import mission_from_data
from ltlpsi_planner.execution.coordinator import Coordinator
from ltlpsi_ros.spin import Shell

MOCAP = {"driver": "pose_stamped", "topic": "/vrpn_mocap/{body}/pose", "up": "y", "origin": [6, 4.5, 0]}


def ada(task, *capabilities, pose=(2.5, 1.5, 0), **more):
    """Two rooms, with their door at (4, 1.5). `arm` has the action lift, and `light` the switch lamp."""
    robot = {"start": "west", "capabilities": ["motion", *capabilities], "pose": list(pose)}
    return mission_from_data(two_rooms(task, {"ada": robot, **more}))


class Bench(Shell):
    """Its time is the room's, and passes only in `step`."""

    def __init__(self, context, folder):
        super().__init__("bench", context=context, start_parameter_services=False, enable_rosout=False)
        self._spinner, self._folder = SingleThreadedExecutor(context=context), folder
        self._spinner.add_node(self)
        self.rigs, self.coordinator, self.faults, self._mail = {}, None, [], []

    def now(self):
        return self.room.now

    def furnish(self, mission, builds, mocap="pose_stamped", outsiders=(), things=None):
        """A room with a mocap, whose bodies have their names as IDs and their markers at their centres."""
        self.mission = mission
        self.room = Room(self, mission.map, {**mission.robots, **{r.name: r for r in outsiders}}, builds)
        self.room.things.update(things or {})
        self.mocap = self.add(Mocap(self.room, {n: (n, 0, 0) for n in (*builds, *self.room.things)}, mocap))
        return self.room

    def add(self, device):
        self.room.devices[len(self.room.devices)] = device
        return device

    def read(self, lab):
        (self._folder / "lab.json").write_text(json.dumps({"mocap": MOCAP, **lab}, indent=1))
        return load_lab(self._folder / "lab.json", self.mission)

    def wire(self, lab, *names):
        lab = self.read(lab)
        for name in names or self.mission.robots:
            self.rigs[name] = Rig(self, self.mission, name, lab_wiring(lab, self.mission, name))

    def problems(self, name="ada"):
        return "; ".join(self.rigs[name].problems(self.now()))

    def load(self):
        """As the executor node and the planner node do. The mission then waits for `start`."""
        self.until(lambda: not any(map(self.problems, self.rigs)), seconds=1e6)
        post, now = self._mail.append, self.now
        for name, rig in self.rigs.items():
            links = SimpleNamespace(
                send_progress=lambda p: post(lambda: [r.executor.hear(p, now()) for r in self.rigs.values()]),
                send_report=lambda report, rig=rig: post(lambda: self._hear(rig, report)),
                listen=lambda robots: None,
                log=print,
            )
            # Drivers that wait for a thread or a process do so by the wall clock.
            settings = Settings(confirm=1e6, actions=rig._wiring.policies)
            rig.born = now()
            rig.executor = Executor(
                self.mission.robots[name], self.mission.map, rig, links, now(), settings=settings
            )
        links = SimpleNamespace(
            send_assignment=lambda a: post(lambda: self.rigs[a.robot].executor.assign(a, now())),
            send_order=lambda order: post(lambda: self.rigs[order.robot].executor.order(order, now())),
            plan=lambda request: post(lambda: self.coordinator.planned(request, request.solve(), now())),
            record=lambda row: None,
            log=print,
        )
        self.coordinator = Coordinator(self.mission, "bench", links, now(), plan=ltlpsi.plan(self.mission))
        self.until(lambda: self.coordinator.stage == "ready")

    def start(self, lab=None):
        if lab is not None:
            self.wire(lab)
        if self.coordinator is None:
            self.load()
        self.coordinator.start(self.now())

    def finish(self, seconds=90):
        self.until(lambda: self.coordinator.outcome, seconds)
        return self.coordinator.outcome.status

    def label(self, name="ada"):
        return self.rigs[name].executor.state.label

    def said(self, words):
        return any(words in text for text in self.faults)

    def speed_of(self, name="ada"):
        return self.room.world.velocity(name)[0]

    def step(self):
        self.room.step()
        self.settle()
        for rig in self.rigs.values():
            if hasattr(rig, "executor"):
                rig.tick(self.now())
                rig.executor.tick(self.now())
            else:
                rig.sense(self.now())
        if self.coordinator and self.now() >= self.coordinator.due:
            self.coordinator.tick(self.now())
        while self._mail:
            self._mail.pop(0)()

    def settle(self):
        with suppress(TimeoutException):
            while True:
                handler, _, _ = self._spinner.wait_for_ready_callbacks(timeout_sec=0)
                handler()
                handler.result()

    def run(self, seconds):
        end = self.now() + seconds
        while self.now() < end - 1e-9:
            self.step()

    def until(self, condition, seconds=60):
        """Returns how long it took."""
        start = self.now()

        def step():
            assert self.now() - start < seconds, (
                f"not in {seconds} s: {list(map(self.problems, self.rigs))}, {self.faults}"
            )
            self.step()

        wait_for(condition, "the bench", step)
        return self.now() - start

    def _hear(self, rig, report):
        rig.motion.finished = report.finished
        self.faults += [fault.text for fault in report.faults if fault.text not in self.faults]
        self.coordinator.hear(report, self.now())


@contextmanager
def bench(folder):
    context = rclpy.Context()
    rclpy.init(args=[], context=context, signal_handler_options=SignalHandlerOptions.NO)
    node = Bench(context, folder)
    try:
        yield node
    finally:
        for rig in node.rigs.values():
            rig.close()
        node.settle()
        node.destroy_node()
        context.try_shutdown()
