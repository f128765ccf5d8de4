from dataclasses import replace
from math import nan

import pytest
from support.plans import TASK1, do, mission, plan

from ltlpsi_executor.executor import Executor
from ltlpsi_executor.history import KEPT, SENT
from ltlpsi_executor.memory import Memory
from ltlpsi_executor.settings import Policy, Settings
from ltlpsi_model.errors import InputError
from ltlpsi_model.journal import Journal
from ltlpsi_model.messages import WAITING, Assignment, Order, PlanId, Progress
from ltlpsi_model.roles import roles

PLAN = PlanId("m", 5)
WAREHOUSE = mission("task1")


class Bench:
    """One executor, with drivers and links that only take notes."""

    def __init__(self, robot="green", *, journal=None, now=0.0, **settings):
        self.commands, self.cancelled, self.lines, self.sent, self.reports = [], [], [], [], []
        self.paused, self.next, self.name = True, None, robot
        self.executor = Executor(
            WAREHOUSE.robots[robot],
            WAREHOUSE.map,
            self,
            self,
            now,
            settings=Settings(**settings),
            memory=journal and journal.load(),
            save=journal and journal.save,
        )
        self.executor.tick(now)

    def load(self, *steps, whole=None, mode="run"):
        whole = whole or plan({self.name: ["1"], "pink": ["2"]}, **{self.name: list(steps)})
        self.assignment = Assignment(PLAN, self.name, 0.0, 0, roles(whole)[self.name])
        self.executor.assign(self.assignment, 0.0)
        self.order(mode, 1)
        return self

    def order(self, mode, serial, now=0.0, **more):
        self.executor.order(Order(PLAN, self.name, serial, mode, **more), now)

    def faults(self):
        return {(fault.kind, fault.subject) for fault in self.reports[-1].faults}

    def names(self):
        return [command.name for command in self.commands]

    def start(self, commands):
        self.commands += commands

    def cancel(self, command):
        self.cancelled.append(command.name)

    def approach(self, region):
        self.next = region

    def pause(self, paused):
        self.paused = paused

    def send_progress(self, progress):
        self.sent.append(progress)

    def send_report(self, report):
        self.reports.append(report)

    def listen(self, robots):
        self.peers = robots

    def log(self, text):
        self.lines.append(text)


def test_nothing_moves_before_the_order_to_run():
    bench = Bench().load(do("hall"), mode="wait")
    assert (bench.commands, bench.paused, bench.next) == ([], True, None)
    bench.order("run", 2)
    assert (bench.names(), bench.paused) == (["hall"], False)


def test_a_robot_that_is_not_fit_begins_its_step_only_once_it_is():
    bench = Bench().load(do("push"), mode="wait")
    bench.executor.fit = False
    bench.order("run", 2)
    assert bench.names() == []
    bench.executor.fit = True
    bench.executor.tick(1.0)
    assert bench.names() == ["push"]


def test_a_step_finishes_only_when_every_driver_has_confirmed():
    bench = Bench().load({"start": ["hall"], "on": ["camera"]}, do("roomB"))
    move, switch = bench.commands
    bench.executor.started(move.ticket, 1)
    bench.executor.ended(move.ticket, 2)
    assert (bench.reports[-1].finished, bench.executor.state.label) == (0, {"hall_c"})
    bench.executor.ended(switch.ticket, 3)
    assert (bench.reports[-1].finished, bench.names()[-1]) == (1, "roomB")


def test_the_commands_of_one_step_are_reported_as_one_change():
    bench = Bench().load({"start": ["hall"], "on": ["camera"]})
    bench.executor.ended(bench.commands[1].ticket, 1)
    bench.executor.started(bench.commands[0].ticket, 2)
    assert [c.state.label for c in bench.reports[-1].history] == [{"roomD_c", "hall", "camera", "camera_c"}]


def test_a_driver_may_answer_from_inside_its_call():
    class Prompt(Bench):
        def start(self, commands):
            super().start(commands)
            self.executor.ended(commands[0].ticket, 1)

    assert Prompt().load(do("hall"), do("roomB"), {"on": ["camera"]}).reports[-1].finished == 3


def test_a_waiting_robot_names_its_next_region_and_whom_it_waits_for():
    bench = Bench("blue").load(whole=TASK1)
    assert (bench.next, set(bench.peers)) == ("dock", {"green", "pink"})
    bench.executor.hear(Progress(PLAN, "pink", 2), 1)
    bench.executor.tick(4)
    assert [wait.robot for wait in bench.reports[-1].waits] == ["green"]
    assert (bench.reports[-1].waiting_since, bench.faults()) == (0, {("silent", "green")})
    bench.executor.hear(Progress(PLAN, "green", 3), 5)
    assert (bench.names(), bench.next, bench.faults()) == (["dock"], None, set())


@pytest.mark.parametrize(
    "stray",
    [
        Progress(PlanId("m", 4), "pink", 9),
        Progress(PlanId("other", 5), "pink", 9),
        Progress(PLAN, "pink", 9, phase=77),
        Progress(PLAN, "pink", 9, stamp=nan),
    ],
)
def test_old_foreign_or_malformed_progress_is_ignored_and_logged_once(stray):
    bench = Bench().load(do("hall", after={"pink": 1}))
    bench.executor.hear(stray, 1)
    bench.executor.hear(stray, 2)
    assert (bench.commands, len(bench.lines)) == ([], 1)


@pytest.mark.parametrize(
    "order",
    [
        Order(PlanId("other", 5), "green", 9, "run"),
        Order(PlanId("m", 4), "green", 9, "run"),
        Order(PLAN, "green", 9, "go"),
        Order(PLAN, "pink", 9, "run"),
    ],
)
def test_a_stray_order_is_ignored_and_logged(order):
    bench = Bench().load(do("hall"), mode="wait")
    bench.executor.order(order, 1)
    assert (bench.commands, len(bench.lines)) == ([], 1)


def test_an_overtaken_order_does_not_undo_a_pause():
    bench = Bench().load(do("hall"))
    bench.order("pause", 3)
    bench.order("run", 2)
    assert bench.paused


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"plan": PlanId("m", 4)}, "old"),
        ({"plan": PlanId("other", 6)}, "has not ended"),
        ({"changes": 3}, "has left"),
        ({"born": 7.0}, "has left"),
        ({"closed": (99,)}, "door"),
    ],
)
def test_a_plan_that_does_not_fit_is_refused(change, cause):
    bench = Bench().load(do("hall"), mode="hold")
    bench.executor.assign(replace(bench.assignment, **{"plan": PlanId("m", 6), **change}), 1)
    assert bench.executor.assignment.plan == PLAN and cause in bench.lines[0]


def test_an_action_is_retried_as_often_as_configured_and_then_reported():
    bench = Bench(actions={"push": Policy(retries=2)}).load(do("push"), do("hall"))
    for now in 1, 2, 3:
        bench.executor.failed(bench.commands[-1].ticket, "jammed", now)
    assert (bench.names(), bench.faults(), bench.paused) == (["push"] * 3, {("failed", "push")}, True)
    assert bench.reports[-1].faults[0].text == "push failed 3 times: jammed"


def test_an_overrun_is_reported_and_a_timeout_cancels():
    bench = Bench(actions={"push": Policy(overrun=20, timeout=60)}).load(do("push"))
    bench.executor.started(1, 0)
    bench.executor.tick(21)
    assert (bench.faults(), bench.cancelled) == ({("overrun", "push")}, [])
    bench.executor.tick(61)
    bench.executor.failed(1, "cancelled", 62)
    assert (bench.faults(), bench.cancelled) == ({("failed", "push")}, ["push"])


@pytest.mark.parametrize(("step", "name"), [({"on": ["camera"]}, "camera"), (do("push"), "push")])
def test_a_driver_that_never_answers_is_a_failure(step, name):
    bench = Bench(confirm=10).load(step)
    bench.executor.tick(11)
    bench.executor.tick(22)
    assert bench.faults() == {("failed", name)} and bench.executor.state.label == {"roomD_c"}


def test_a_paused_move_does_not_time_out():
    bench = Bench(actions={"motion": Policy(timeout=60)}).load(do("hall"))
    bench.executor.started(1, 0)
    bench.order("pause", 2, now=10)
    bench.executor.tick(500)
    bench.order("run", 3, now=1000)
    bench.executor.tick(1040)
    assert bench.cancelled == []
    bench.executor.tick(1051)
    assert bench.cancelled == ["hall"]


def test_a_robot_in_the_wrong_region_stops_and_says_so():
    bench = Bench().load(do("hall"), do("roomB"))
    bench.executor.started(1, 0)
    bench.executor.located("hall", 1)
    assert bench.faults() == set()
    bench.executor.located("storage", 2)
    assert (bench.faults(), bench.cancelled, bench.paused) == ({("astray", "storage")}, ["hall"], True)
    assert bench.executor.state.label == {"storage_c"}


def test_a_capability_that_is_back_before_the_planner_hears_still_leaves_a_fault():
    bench = Bench().load(do("push"))
    bench.executor.lose("arm", "no power", 1)
    bench.executor.failed(1, "cancelled", 2)
    bench.executor.regain("arm", 3)
    assert bench.faults() == {("failed", "push")}


def test_the_loss_of_a_capability_that_the_robot_never_had_is_ignored_and_logged():
    bench = Bench().load(do("hall"))
    bench.executor.lose("wings", "clipped", 1.0)
    assert bench.faults() == set() and "'wings'" in bench.lines[0]


@pytest.mark.parametrize(("mode", "faults"), [("run", {("silent", "pink")}), ("halt", set())])
def test_a_silent_peer_is_no_trouble_to_a_robot_that_has_been_stopped(mode, faults):
    bench = Bench().load(do("hall", after={"pink": 1}), mode=mode)
    bench.executor.tick(60.0)
    assert bench.faults() == faults


def test_no_barrier_is_entered_with_a_partner_that_has_fallen_silent():
    both = plan(
        {"green": ["1"], "pink": ["1"]},
        green=[do("hall"), do("push", together="t")],
        pink=[do("hall", together="t")],
    )
    bench = Bench().load(whole=both)
    bench.executor.hear(Progress(PLAN, "pink", 0, 1), 1)
    bench.executor.ended(1, 60)
    assert (bench.names(), bench.reports[-1].phase) == (["hall"], WAITING)
    bench.executor.hear(Progress(PLAN, "pink", 0, 1), 61)
    assert bench.names() == ["hall", "push"]


def test_a_change_is_stamped_after_its_cause_however_slow_the_clock():
    bench = Bench().load({"on": ["camera"], "after": {"pink": 1}})
    bench.executor.hear(Progress(PLAN, "pink", 1, stamp=3600.0), 1)
    bench.executor.ended(1, 2)
    assert bench.reports[-1].history[0].stamp > 3600


def test_changes_are_kept_until_stored_and_never_without_bound():
    blink = plan({"green": ["1"]}, {"green": [{"on": ["camera"]}, {"off": ["camera"]}]})
    bench = Bench().load(whole=blink)
    for ticket in range(1, KEPT + 11):
        bench.executor.ended(ticket, ticket)
    assert (bench.reports[-1].first, len(bench.reports[-1].history)) == (10, SENT)
    bench.order("run", 1, stored=KEPT + 7)
    assert len(bench.executor.report(KEPT + 20).history) == 3


def test_a_cycle_of_empty_steps_does_not_spin():
    bench = Bench().load(whole=plan({"green": ["1"]}, {"green": [{}]}))
    assert 0 < bench.reports[-1].finished < 10 and bench.executor.due > 0


def test_a_restart_repeats_no_finished_action_and_resumes_the_move(tmp_path):
    journal = Journal(tmp_path / "green.json", Memory)
    Bench(journal=journal).load(do("push"), do("hall")).executor.ended(1, 5)
    again = Bench(journal=journal, now=9)
    assert (again.names(), again.paused, again.reports[-1].finished) == (["hall"], False, 1)


@pytest.mark.parametrize(("done", "then"), [(True, "hall"), (False, "push")])
def test_a_restart_does_not_guess_about_a_running_action(tmp_path, done, then):
    journal = Journal(tmp_path / "green.json", Memory)
    Bench(journal=journal).load(do("push"), do("hall")).executor.started(1, 1)
    again = Bench(journal=journal, now=9)
    again.executor.tick(999)
    assert (again.commands, again.faults()) == ([], {("interrupted", "push")})
    for _ in range(2):
        again.order("run", 1, rulings=((1, done),))
    assert (again.names(), again.faults()) == ([then], set())


def test_the_journal_is_written_before_a_command_goes_out(tmp_path):
    journal, seen = Journal(tmp_path / "green.json", Memory), []

    class Peeking(Bench):
        def start(self, commands):
            seen.extend(job.command.name for job in journal.load().jobs)

    Peeking(journal=journal).load(do("push"))
    assert seen == ["push"]


def test_another_robots_journal_is_refused(tmp_path):
    journal = Journal(tmp_path / "green.json", Memory)
    Bench(journal=journal)
    with pytest.raises(InputError, match="green's, not pink's"):
        Bench("pink", journal=journal)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda text: text[:50], "cannot read"),
        (lambda text: text.replace('"format": 1', '"format": 2'), "format 2"),
        (lambda text: text.replace('"finished": 0', '"finished": "x"'), "x stands where"),
        (lambda text: "[]", "not a journal"),
    ],
)
def test_a_spoilt_journal_is_an_input_error(tmp_path, spoil, cause):
    journal = Journal(tmp_path / "green.json", Memory)
    Bench(journal=journal)
    journal.path.write_text(spoil(journal.path.read_text()))
    with pytest.raises(InputError, match=cause):
        journal.load()
