import pytest
from support.exploration import PLANS, Early, Stuck, explore
from support.plans import do, plan

from ltlpsi_executor.protocol import Protocol
from ltlpsi_model.messages import ENDED, READY, RUNNING, WAITING
from ltlpsi_model.roles import roles

TEAM = {"a": ["1"], "b": ["1"], "c": ["1"]}


@pytest.mark.parametrize("name", PLANS)
def test_no_order_of_delivery_starts_a_step_early_or_deadlocks(name):
    assert explore(PLANS[name]) > 1000


def test_the_exploration_catches_a_barrier_that_opens_on_the_first_ready_partner():
    class Hasty(Protocol):
        def _has_begun(self, robot):
            return robot in self.partners and self._marks[robot] >= READY

    with pytest.raises(Early):
        explore(PLANS["barrier of three"], protocol=Hasty)


def test_the_exploration_catches_a_robot_that_needs_to_hear_the_ready_message_itself():
    class Literal(Protocol):
        def hear(self, robot, finished, phase, reacted):
            return phase == READY and super().hear(robot, finished, phase, reacted)

    with pytest.raises(Stuck):
        explore(PLANS["barrier of three"], protocol=Literal)


def test_a_robot_listens_only_to_those_it_waits_for():
    shares = roles(plan(TEAM, a=[do("x")], b=[do("x", after={"a": 1})], c=[do("x")]))
    assert {name: Protocol(name, role).peers for name, role in shares.items()} == {
        "a": (),
        "b": ("a",),
        "c": (),
    }
    assert [name for name, role in shares.items() if role.heard] == ["a"]


def test_a_barrier_opens_when_a_partner_is_heard_to_have_run_ahead():
    own = Protocol("a", roles(PLANS["barrier of three"])["a"])
    assert own.advance() is None
    own.hear("b", 1, WAITING, {})
    assert own.advance() is not None


def test_a_promise_is_kept_but_not_made_by_an_unwilling_robot():
    own = Protocol("a", roles(PLANS["barriers of two"])["a"])
    own.hear("b", 0, READY, {})
    assert own.advance(willing=False) is None and own.phase == WAITING
    promised = Protocol("a", own.role, 0, READY)
    promised.hear("b", 0, READY, {})
    assert promised.advance(willing=False) is not None


def test_a_leader_does_not_finish_before_its_follower_has_reacted():
    shares = roles(plan(TEAM, a=[do("x")], b=[{"on": ["y"], "upon": {"a": 1}}]))
    leader, follower = Protocol("a", shares["a"], 0, RUNNING), Protocol("b", shares["b"])
    leader.end()
    follower.hear("a", 0, ENDED, {})
    assert follower.advance(willing=False) is not None
    for finished in 0, 1:
        leader.hear("b", follower.finished, follower.phase, follower.reacted)
        leader.advance()
        assert leader.finished == finished
        follower.end()
