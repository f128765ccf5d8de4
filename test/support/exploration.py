"""Every run of the protocol class for a small plan, under every order of delivery.

Any message ever sent may arrive at any time, again and again or never. What is allowed is read from the plan
alone, against where the robots truly are.
"""

import copy
import math

from support.plans import do, plan

from ltlpsi_executor.protocol import Protocol
from ltlpsi_model.messages import ENDED, RUNNING, STARTING
from ltlpsi_model.roles import roles

_TEAM = {"a": ["1"], "b": ["1"], "c": ["1"]}
_X = "x"
_MEET = do(_X, together="t")
PLANS = {
    "chain": plan(
        _TEAM,
        a=[do(_X), do(_X, after={"c": 1})],
        b=[do(_X, after={"a": 1})],
        c=[do(_X, after={"a": 1, "b": 1})],
    ),
    "barrier of three": plan(_TEAM, a=[_MEET], b=[_MEET], c=[do(_X), _MEET]),
    "barriers of two": plan(
        _TEAM,
        a=[_MEET, do(_X, together="u")],
        b=[_MEET],
        c=[do(_X, together="u", after={"b": 1})],
    ),
    "upon": plan(
        _TEAM, a=[do(_X), do(_X, upon={"a": 1})], b=[do(_X, upon={"a": 1})], c=[do(_X, after={"a": 1})]
    ),
    "ring": plan(
        _TEAM,
        {"a": [do(_X, after={"c": 0})], "b": [do(_X, after={"a": 1})], "c": [do(_X, after={"b": 1})]},
    ),
}
LARGE_PLANS = {
    "upon in a barrier": plan(
        _TEAM, a=[do(_X)], b=[do(_X, upon={"a": 1}, together="t")], c=[do(_X, together="t", after={"a": 1})]
    ),
    "barrier of three, and one runs ahead": plan(
        _TEAM,
        a=[_MEET, do(_X)],
        b=[_MEET],
        c=[_MEET, do(_X, after={"a": 2})],
    ),
    "cycle with a barrier": plan(
        _TEAM,
        {
            "a": [do(_X, together="t", after={"c": 0})],
            "b": [_MEET],
            "c": [do(_X, after={"a": 1})],
        },
    ),
    "cycle with upon": plan(
        _TEAM, {"a": [do(_X, after={"c": 0})], "b": [do(_X, upon={"a": 1})], "c": [do(_X, after={"b": 1})]}
    ),
}


class Early(AssertionError):
    pass


class Stuck(AssertionError):
    pass


def explore(plan, *, rounds=2, protocol=Protocol):
    """The number of states. Raises Early or Stuck. At any time a robot may restart and forget all it heard.

    Robots affect one another only by what they have sent. So for each such history it is enough to keep the
    states that each robot can be in, and to take every combination of them for possible.
    """
    names = list(plan.behaviors)
    shares = roles(plan)
    goals = [len(b.prefix) + rounds * len(b.cycle) for b in plan.behaviors.values()]
    found, numbers, moves = [], {}, {}

    def number(robot, own, sent):
        """Lets a robot go as far as it may, and numbers its state together with all that it has sent."""
        if own.finished + (own.phase == ENDED) < goals[robot]:
            own.advance()
        elif own.phase == ENDED and not own.waits:
            own = protocol(names[robot], shares[names[robot]], goals[robot])
            own.step = None
        sent |= {(own.finished, own.phase, tuple(own.reacted.items()))}
        fields = [
            sorted(v.items()) if isinstance(v, dict) else v for k, v in vars(own).items() if k != "role"
        ]
        key = (robot, repr(fields), sent)
        if key not in numbers:
            numbers[key] = len(found)
            found.append((own, sent))
        return numbers[key]

    def after(robot, local, event):
        if (local, event) not in moves:
            own, sent = found[local]
            own = copy.deepcopy(own, {id(own.role): own.role, id(own.step): own.step})
            if event == "restart":
                own = protocol(names[robot], own.role, own.finished, own.phase)
            elif event == "driver":
                own.confirm() if own.phase == STARTING else own.end()
            else:
                own.hear(event[0], *event[1][:2], dict(event[1][2]))
            moves[local, event] = number(robot, own, sent)
        return moves[local, event]

    firsts = [number(i, protocol(name, shares[name]), frozenset()) for i, name in enumerate(names)]
    level, total = {tuple(found[local][1] for local in firsts): [{local} for local in firsts]}, 0
    while level:
        following = {}
        for history, locals_ in level.items():
            places = {name: max(sent)[:2] for name, sent in zip(names, history, strict=True)}
            _check(plan, places)
            exits, can_rest = {}, []
            for robot, states in enumerate(locals_):
                stack, rests = list(states), False
                while stack:
                    local = stack.pop()
                    own = found[local][0]
                    events = [(peer, sent) for peer in own.peers for sent in history[names.index(peer)]]
                    events += ["driver"] * (own.phase in (STARTING, RUNNING))
                    laters = {after(robot, local, event) for event in events}
                    rests = rests or laters <= {local}
                    for later in (laters | {after(robot, local, "restart")}) - states:
                        if found[later][1] == history[robot]:
                            states.add(later)
                            stack.append(later)
                        else:
                            exits.setdefault((robot, found[later][1]), set()).add(later)
                can_rest.append(rests)
            if all(can_rest) and [finished for finished, _ in places.values()] != goals:
                raise Stuck(places)
            total += math.prod(map(len, locals_))
            for (robot, sent), states in exits.items():
                merged = following.setdefault(
                    (*history[:robot], sent, *history[robot + 1 :]), [set() for _ in names]
                )
                for other, each in enumerate(merged):
                    each |= states if other == robot else locals_[other]
        level = following
    return total


def _check(plan, places):
    def reached(robot, number, phase):
        return places[robot] >= (number - 1, phase)

    def step_of(robot, number):
        return plan.behaviors[robot].step(number - 1, plan.cycle_lengths)

    def barrier(robot, number):
        label, lap = step_of(robot, number).together, plan.behaviors[robot].round(number - 1)
        return [(robot, number)] + [
            (other, n)
            for other, behavior in plan.behaviors.items()
            for n in range(1, len(behavior.prefix) + ((lap or 0) + 1) * len(behavior.cycle) + 1)
            if label and step_of(other, n).together == label and behavior.round(n - 1) == lap
        ]

    for robot, (finished, phase) in places.items():
        if phase < STARTING:
            continue
        for member, number in barrier(robot, finished + 1):
            step = step_of(member, number)
            for peer, count in [(member, number - 1), *step.after.items(), *step.upon.items()]:
                if count and not reached(peer, count, ENDED):
                    raise Early(f"{robot} began step {finished + 1} before {peer} ended step {count}")
            for peer, count in [(member, number - 1), *step.after.items()]:
                if count and not all(reached(*each, RUNNING) for each in barrier(peer, count)):
                    raise Early(f"{robot} overtook the barrier of {peer}'s step {count}")
