"""The planner's oracle: every team, every sequential run. It shares no code with the planner.

A loose plan exists exactly if some sequential run, one step of one robot at a time, satisfies the task
for every order in which the things that one step started may end. Tight plans are out of its sight:
"none" means "no loose plan".
"""

import heapq
import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count, product

import spot
from spot import buddy
from support.robot_graph import RobotGraph, subsets

from ltlpsi_model.plan import Behavior, Plan

OPERATORS = {"and": "&", "or": "|", "implies": "->", "iff": "<->", "U": "U", "R": "R", "W": "W"}


@dataclass(frozen=True)
class Answer:
    """`kind` is "finite", "cyclic" or "none". A finite answer has a cost and a `run` of (robot, Step)."""

    kind: str
    cost: float | None = None
    team: dict | None = None
    run: tuple = field(default=(), compare=False)

    def plan(self):
        """The finite run as a plan in which each step waits for the one before."""
        steps, previous = {robot: [] for robot in self.team}, None
        for robot, step in self.run:
            after = {} if previous in (None, robot) else {previous: len(steps[previous])}
            steps[robot].append(replace(step, after=after))
            previous = robot
        behaviors = {robot: Behavior(tuple(own)) for robot, own in steps.items()}
        return Plan(team=self.team, behaviors=behaviors, cost=self.cost)


def solve(mission):
    """The best loose answer for the mission's objective. `time` is answered as `cost`."""
    oracle = Oracle(mission)
    groups = {}
    for team in teams(mission):
        size = {"robots": (len(team),), "redundancy": (-len(team), -sum(map(len, team.values())))}
        groups.setdefault(size.get(mission.objective, ()), []).append(team)
    answers = (oracle.best(groups[size]) for size in sorted(groups))
    return next((answer for answer in answers if answer.kind != "none"), Answer("none"))


def solve_team(mission, team):
    """The best loose answer with exactly this team."""
    return Oracle(mission).best([team])


def solve_each_team(mission):
    """An answer for every team that the binding rules allow."""
    oracle = Oracle(mission)
    return [replace(oracle.best([team]), team=team) for team in teams(mission)]


def teams(mission):
    def may_hold(robot, held):
        rules = [mission.bindings[binding] for binding in held]
        return all(rule.robots is None or robot in rule.robots for rule in rules) and all(
            len(set(group) & set(held)) < 2 for group in mission.distinct
        )

    sets = subsets(list(mission.bindings))
    for choice in product(*([held for held in sets if may_hold(robot, held)] for robot in mission.robots)):
        counts = [(sum(b in held for held in choice), rule) for b, rule in mission.bindings.items()]
        if all(max(1, rule.min) <= n and (rule.max is None or n <= rule.max) for n, rule in counts):
            yield {robot: held for robot, held in zip(mission.robots, choice, strict=True) if held}


def needs_coordination(mission, answer):
    """Whether the answer's finite run can break the task once its robots no longer wait for each other."""
    if answer.kind != "finite":
        return False
    runs = TeamRuns(Oracle(mission), answer.team)
    choices = []
    for robot, graph in zip(answer.team, runs.graphs, strict=True):
        state, words = 0, [(graph.labels[0],)]
        for step in (step for name, step in answer.run if name == robot):
            edge = next(edge for edge in graph.edges[state] if edge.step == step)
            state, words = edge.target, [word + more for word in words for more in edge.words]
        choices.append(words)
    for words in product(*choices):
        reached = {}
        for place in product(*(range(len(word)) for word in words)):
            letter = sum(word[i] for word, i in zip(words, place, strict=True))
            earlier = product(*({i, max(0, i - 1)} for i in place))
            threats = (
                frozenset().union(*(reached[p] for p in earlier if p != place)) if reached else runs.first
            )
            reached[place] = runs.read(threats, letter)
        if not runs.may_stop(reached[place], letter):
            return True
    return False


class Oracle:
    """What all teams of one mission share. Proposition i of robot r is `p<bit>`, and that bit of a letter."""

    def __init__(self, mission):
        self.mission = mission
        names = mission.task.formula.propositions
        self.numbers = {
            robot: {name: r * len(names) + i for i, name in enumerate(names)}
            for r, robot in enumerate(mission.robots)
        }
        self.graphs = {
            name: RobotGraph(mission.map, robot, {p: 1 << n for p, n in self.numbers[name].items()})
            for name, robot in mission.robots.items()
        }

    def best(self, candidates):
        best, tried = Answer("none"), []
        for team in candidates:
            tried.append(TeamRuns(self, team))
            best = tried[-1].cheapest(math.inf if best.cost is None else best.cost) or best
        if best.kind == "finite":
            return best
        return next((Answer("cyclic", team=runs.team) for runs in tried if runs.has_cycle()), best)

    def expand(self, formula, team, robot=None):
        """The plain LTL that a formula means for a team."""
        if formula.op in ("true", "false"):
            return formula.op
        if formula.op == "prop":
            return f"p{self.numbers[robot][formula.name]}"
        if formula.op == "all":
            holders = [name for name, held in team.items() if formula.name in held]
            return "(" + " & ".join(self.expand(formula.args[0], team, name) for name in holders) + ")"
        args = [self.expand(arg, team, robot) for arg in formula.args]
        if formula.op in OPERATORS:
            return "(" + f" {OPERATORS[formula.op]} ".join(args) + ")"
        return f"{'!' if formula.op == 'not' else formula.op}({args[0]})"


class TeamRuns:
    """The sequential runs of one team, watched by a Büchi automaton of the task's negation.

    `threats` are the states in which that automaton may be, over all its choices and all orders of ends.
    """

    def __init__(self, oracle, team):
        self.team = team
        self.graphs = [oracle.graphs[robot] for robot in team]
        self.formula = oracle.expand(oracle.mission.task.formula, team)
        self.broken = spot.translate(f"!({self.formula})", "buchi", "sbacc", "low")
        self.arcs = [[(e.cond, e.dst) for e in self.broken.out(q)] for q in range(self.broken.num_states())]
        self.accepting = {q for q in range(len(self.arcs)) if self.broken.state_is_accepting(q)}
        self.lost = {q for q in self.accepting if (buddy.bddtrue, q) in self.arcs[q]}
        self.first = frozenset([self.broken.get_init_state_number()])
        self.start = (0,) * len(team)
        self._successors, self._doomed, self._read = {}, {}, {}

    def letter(self, states):
        return sum(graph.labels[state] for graph, state in zip(self.graphs, states, strict=True))

    def successors(self, letter):
        if letter not in self._successors:
            cube = cube_of(self.broken, letter)
            self._successors[letter] = [
                {q for condition, q in arcs if buddy.bdd_implies(cube, condition)} for arcs in self.arcs
            ]
        return self._successors[letter]

    def read(self, threats, letter):
        return frozenset().union(*(self.successors(letter)[q] for q in threats))

    def may_stop(self, threats, letter):
        """Whether the task holds if this letter lasts for ever."""
        if letter not in self._doomed:
            arcs, alive, before = self.successors(letter), set(range(len(self.arcs))), None
            while alive != before:
                before, alive, goal = alive, set(), alive & self.accepting
                while more := {q for q in before - alive if arcs[q] & goal}:
                    alive |= more
                    goal |= more
            self._doomed[letter] = alive
        return not threats & self._doomed[letter]

    def steps(self, states, threats):
        """Each step that keeps the task alive: robot, edge, the others' labels, states, threats."""
        letter = self.letter(states)
        for r, graph in enumerate(self.graphs):
            others = letter - graph.labels[states[r]]
            for edge in graph.edges[states[r]]:
                key = (threats, others, edge.words)
                if key not in self._read:
                    ends = []
                    for word in edge.words:
                        ends.append(threats)
                        for label in word:
                            ends[-1] = self.read(ends[-1], others + label)
                    self._read[key] = frozenset().union(*ends)
                if self.lost.isdisjoint(self._read[key]):
                    yield r, edge, others, (*states[:r], edge.target, *states[r + 1 :]), self._read[key]

    def cheapest(self, limit):
        """The cheapest finite run, then the one with the fewest commands, if it costs less than `limit`."""
        robots, order = list(self.team), count()
        first = (self.start, self.read(self.first, self.letter(self.start)))
        queue, known = [((0, 0), next(order), first, ())], {first: (0, 0)}
        while queue and queue[0][0][0] < limit:
            (cost, commands), _, node, run = heapq.heappop(queue)
            if (cost, commands) > known[node]:
                continue
            if self.may_stop(node[1], self.letter(node[0])):
                return Answer("finite", cost, self.team, run)
            for r, edge, _, states, threats in self.steps(*node):
                step = edge.step
                price = (cost + edge.cost, commands + len(step.start + step.on + step.off))
                if price < known.get((states, threats), (math.inf,)):
                    known[states, threats] = price
                    heapq.heappush(queue, (price, next(order), (states, threats), (*run, (robots[r], step))))
        return None

    @cached_property
    def endless_steps(self):
        """The graph of all steps that keep the task alive, as (source, words, target). 0 is the start."""
        nodes = [(self.start, self.read(self.first, self.letter(self.start)))]
        numbers, arcs = {nodes[0]: 1}, {(0, frozenset([(self.letter(self.start),)]), 1)}
        for node in nodes:
            for _, edge, others, *target in self.steps(*node):
                if numbers.setdefault(tuple(target), len(nodes) + 1) > len(nodes):
                    nodes.append(tuple(target))
                words = frozenset(tuple(others + label for label in word) for word in edge.words)
                arcs.add((numbers[node], words, numbers[tuple(target)]))
        return arcs

    def has_cycle(self):
        """Whether some endless run satisfies the task. The first two tests save the third."""
        kept = spot.translate(self.formula, "low")
        if not self._some_word_is_in(kept, self.endless_steps):
            return False
        certain = [arc for arc in self.endless_steps if len(arc[1]) == 1]
        return self._some_word_is_in(kept, certain) or self._some_run_has_no_broken_word()

    def _some_word_is_in(self, automaton, arcs):
        runs = spot.make_twa_graph(automaton.get_dict())
        runs.copy_ap_of(automaton)
        runs.new_states(1 + max(target for _, _, target in arcs))
        cubes, inner = {}, {}
        for source, words, target in arcs:
            for word in words:
                here = target
                for i, letter in reversed(list(enumerate(word))):
                    if letter not in cubes:
                        cubes[letter] = cube_of(automaton, letter)
                    if i == 0:
                        runs.new_edge(source, here, cubes[letter])
                    elif (letter, here) not in inner:
                        inner[letter, here] = runs.new_state()
                        runs.new_edge(inner[letter, here], here, cubes[letter])
                    here = inner.get((letter, here))
        return runs.intersects(automaton)

    def _some_run_has_no_broken_word(self):
        """With whole steps as letters: is some run not among those that can break the task?"""
        runs, broken = (spot.make_twa_graph(self.broken.get_dict()) for _ in range(2))
        effects = {words: self._effect(words) for words in {words for _, words, _ in self.endless_steps}}
        numbers = {effect: n for n, effect in enumerate(set(effects.values()))}
        for bit in range(len(numbers).bit_length()):
            broken.register_ap(f"s{bit}")
        runs.copy_ap_of(broken)
        cubes = {effect: cube_of(broken, n) for effect, n in numbers.items()}
        broken.set_buchi()
        broken.new_states(len(self.arcs))
        broken.set_init_state(self.broken.get_init_state_number())
        for effect, cube in cubes.items():
            for source, target, accepting in effect:
                broken.new_edge(source, target, cube, [0] if accepting else [])
        broken.merge_edges()
        runs.new_states(1 + max(target for _, _, target in self.endless_steps))
        for source, words, target in self.endless_steps:
            runs.new_edge(source, target, cubes[effects[words]])
        return runs.intersects(spot.complement(broken))

    def _effect(self, words):
        """Each (source, target, passes an accepting state) that the automaton can do over one step."""
        effect = set()
        for word in words:
            paths = {(q, q, False) for q in range(len(self.arcs))}
            for letter in word:
                arcs = self.successors(letter)
                paths = {(p, r, passed or r in self.accepting) for p, q, passed in paths for r in arcs[q]}
            effect |= paths
        return frozenset(effect)


def cube_of(automaton, letter):
    """A letter as a BDD over the automaton's propositions, each named by a character and its bit."""
    cube = buddy.bddtrue
    for proposition in automaton.ap():
        literal = buddy.bdd_ithvar if letter >> int(proposition.ap_name()[1:]) & 1 else buddy.bdd_nithvar
        cube &= literal(automaton.get_dict().varnum(proposition))
    return cube
