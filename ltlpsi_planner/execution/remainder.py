"""What remains of a mission, as a mission of its own."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from ltlpsi_model.mission import Mission
from ltlpsi_model.plan import Behavior, Plan, Team
from ltlpsi_model.robots import MOTION, Capability, Robot, RobotState
from ltlpsi_model.task import TRUE, Formula, Part, Task, binding_order, conjunction, disjunction, prop
from ltlpsi_planner.execution.progression import PAID, Progression

# States that no mission file can name. The first kind is true of one robot, the second of none.
_WAS = "[was {}]"
_NEVER = "[working]"


@dataclass(frozen=True)
class Request:
    """A call for a plan. `keep` is the team to change least."""

    mission: Mission
    keep: Team | None = None

    def solve(self, time_limit: float | None = None) -> Plan:
        from ltlpsi_planner.planner import plan

        if self.mission.task.bindings:
            return plan(self.mission, time_limit=time_limit, keep=self.keep)
        return Plan(cost=0, optimal=True, verdict="correct")


def present(
    mission: Mission,
    states: Mapping[str, RobotState],
    broken: Collection[tuple[str, str]],
    closed: Collection[int],
) -> Mission:
    """The mission for the robots in `states`, from those states, without what is broken or closed."""
    robots = {
        name: _able(replace(robot, initial=states[name], pose=None), {c for r, c in broken if r == name})
        for name, robot in mission.robots.items()
        if name in states
    }
    rules = {
        binding: rule
        if rule.robots is None
        else replace(rule, robots=tuple(r for r in rule.robots if r in robots))
        for binding, rule in mission.bindings.items()
    }
    doors = tuple(door for index, door in enumerate(mission.map.doors) if index not in closed)
    return replace(mission, robots=robots, bindings=rules, map=replace(mission.map, doors=doors))


def remaining(mission: Mission, progression: Progression) -> Request:
    """`mission` is the present one. Each part keeps the user's words, so a reason for failure is in them."""
    marked: set[str] = set()

    def spell(binding: str, owed: Mapping[str, Formula]) -> Formula:
        """Where the holders owe different things, each is told apart by a state that only it has."""
        inherited = conjunction(owed[robot] for robot in sorted(owed))
        holders = [r for r, held in progression.team.items() if binding in held and r in mission.robots]
        cases: dict[Formula, list[Formula]] = {}
        for robot in holders:
            if owed.get(robot, TRUE) != inherited:
                marked.add(robot)
                cases.setdefault(owed.get(robot, TRUE), []).append(prop(_WAS.format(robot)))
        # A holder owes a part of what a newcomer inherits, so one that owes it all needs no exception.
        exceptions = [conjunction([disjunction(marks), own]) for own, marks in cases.items()]
        return Formula("all", (disjunction([*exceptions, inherited]),), binding)

    task = Task(
        tuple(
            Part(part.text, progression.formula(debt, spell))
            for part, debt in zip(mission.task.parts, progression.debts, strict=True)
            if debt != PAID
        )
    )
    bindings = task.bindings
    distinct = (tuple(b for b in group if b in bindings) for group in mission.distinct)
    held = {r: tuple(b for b in own if b in bindings) for r, own in progression.team.items()}
    rest = replace(
        mission,
        task=task,
        robots={name: _marked(robot) if name in marked else robot for name, robot in mission.robots.items()},
        bindings={binding: mission.bindings[binding] for binding in bindings},
        distinct=tuple(group for group in distinct if len(group) > 1),
    )
    return Request(rest, {robot: own for robot, own in held.items() if own and robot in mission.robots})


def with_retired(plan: Plan, request: Request, former: Team, mission: Mission) -> Plan:
    """Leaves the bindings of which nothing more is asked with their holders, as far as `distinct` allows."""
    team = {robot: set(bindings) for robot, bindings in plan.team.items()}
    for robot, bindings in former.items():
        for binding in bindings if robot in request.mission.robots else ():
            rivals = {other for group in mission.distinct if binding in group for other in group}
            if binding not in request.mission.bindings and rivals.isdisjoint(team.get(robot, ())):
                team.setdefault(robot, set()).add(binding)
    members = [robot for robot in mission.robots if robot in team]
    return replace(
        plan,
        team={robot: tuple(sorted(team[robot], key=binding_order)) for robot in members},
        behaviors={robot: plan.behaviors.get(robot, Behavior()) for robot in members},
    )


def _able(robot: Robot, broken: Collection[str]) -> Robot:
    """A broken capability keeps its state and its `_c`, which are still true, but does nothing."""
    true = robot.initial.done | robot.initial.on

    def idle(capability: Capability) -> Capability:
        actions = (replace(a, from_states=(_NEVER,)) for a in capability.actions if a.name in true)
        return replace(capability, actions=tuple(actions))

    capabilities = tuple(idle(c) if c.name in broken else c for c in robot.capabilities)
    return replace(robot, capabilities=capabilities, mobile=robot.mobile and MOTION not in broken)


def _marked(robot: Robot) -> Robot:
    state = _WAS.format(robot.name)
    return replace(
        robot,
        capabilities=(*robot.capabilities, Capability(state, states=(state,))),
        initial=robot.initial._replace(states=robot.initial.states | {state}),
    )
