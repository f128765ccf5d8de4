"""What a step does to a robot. Planner, verifier and simulators all take its meaning from here."""

from __future__ import annotations

from ltlpsi_model.errors import IllegalStep
from ltlpsi_model.map import Map
from ltlpsi_model.plan import Step
from ltlpsi_model.robots import MAIN_LANE, Action, Robot, RobotState


def lane(robot: Robot, name: str) -> str:
    """The lane of a timed action, or of the move into the region of that name."""
    return robot.actions[name].lane if name in robot.actions else MAIN_LANE


def begin(world: Map, robot: Robot, state: RobotState, step: Step) -> RobotState:
    """The state in the instant in which the commands take effect. Raises IllegalStep with the cause."""
    _check(world, robot, state, step)
    return applied(robot, state, step)


def applied(robot: Robot, state: RobotState, step: Step) -> RobotState:
    """As `begin`, for commands that are known to be legal."""
    lanes = {lane(robot, name) for name in step.start}
    states = state.states
    for name in step.on:
        if name not in state.on:
            states = _changed_states(robot, states, robot.actions[name])
    done = frozenset(name for name in state.done if lane(robot, name) not in lanes)
    on = state.on.union(step.on).difference(step.off)
    return RobotState(state.region, state.running.union(step.start), done, on, states)


def end(robot: Robot, state: RobotState, name: str) -> RobotState:
    """The state once the running move or timed action `name` has ended."""
    running = state.running - {name}
    action = robot.actions.get(name)
    if action is None:
        return state._replace(region=name, running=running)
    states = _changed_states(robot, state.states, action)
    return state._replace(running=running, done=state.done | {name}, states=states)


def abandon(state: RobotState, name: str) -> RobotState:
    """The state once the running move or timed action `name` has failed or been cancelled."""
    return state._replace(running=state.running - {name})


def finish(world: Map, robot: Robot, state: RobotState, step: Step) -> RobotState:
    """The state once the whole step has finished."""
    state = begin(world, robot, state, step)
    for name in step.start:
        state = end(robot, state, name)
    return state


def cost(world: Map, robot: Robot, state: RobotState, step: Step) -> float:
    """What a legal step costs."""
    exits = world.exits(state.region, robot.radius)
    started = sum((robot.actions.get(name) or exits[name]).cost for name in step.start)
    return started + sum(robot.actions[name].cost for name in step.on if name not in state.on)


def _changed_states(robot: Robot, states: frozenset[str], action: Action) -> frozenset[str]:
    if action.to_state is None:
        return states
    capability = next(c for c in robot.capabilities if c.name == action.capability)
    return states.difference(capability.states) | {action.to_state}


def _check(world: Map, robot: Robot, state: RobotState, step: Step) -> None:
    for name in (*step.on, *step.off):
        if name not in robot.actions or not robot.actions[name].instant:
            raise IllegalStep(f"{robot.name} has no switch '{name}'")
        if name in step.on and name in step.off:
            raise IllegalStep(f"{robot.name} turns {name} on and off in one step")
    busy = {lane(robot, name): name for name in state.running}
    for name in step.start:
        _check_start(world, robot, state, name)
        if lane(robot, name) in busy:
            raise IllegalStep(
                f"{robot.name} cannot do {busy[lane(robot, name)]} and {name} at once: one lane"
            )
        busy[lane(robot, name)] = name
    changing: dict[str, str] = {}
    for name in (*step.start, *step.on):
        if name in robot.actions and name not in state.on:
            action = robot.actions[name]
            _check_conditions(robot, state, action)
            if action.to_state is not None and changing.setdefault(action.capability, name) != name:
                other = changing[action.capability]
                raise IllegalStep(
                    f"{other} and {name} both change the state of {robot.name}'s {action.capability}"
                )


def _check_start(world: Map, robot: Robot, state: RobotState, name: str) -> None:
    if name in robot.actions:
        if robot.actions[name].instant:
            raise IllegalStep(f"{name} is a switch: turn it 'on', do not 'start' it")
    elif name not in world.regions:
        raise IllegalStep(f"{robot.name} has no action '{name}', and no region has that name")
    elif not robot.mobile:
        raise IllegalStep(f"{robot.name} has no motion, so it cannot go to {name}")
    elif name not in world.exits(state.region, robot.radius):
        if name in world.exits(state.region, 0.0):
            raise IllegalStep(f"{robot.name} does not fit the door from {state.region} to {name}")
        raise IllegalStep(f"{robot.name} is in {state.region}, and no door leads from there to {name}")


def _check_conditions(robot: Robot, state: RobotState, action: Action) -> None:
    if action.where and state.region not in action.where:
        raise IllegalStep(
            f"{robot.name} is in {state.region}, and {action.name} needs {' or '.join(action.where)}"
        )
    if action.from_states and state.states.isdisjoint(action.from_states):
        needed = " or ".join(action.from_states)
        raise IllegalStep(f"{action.name} needs {robot.name}'s {action.capability} to be {needed}")
