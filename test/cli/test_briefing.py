import io
from dataclasses import replace

import pytest
from support.user_files import CASES

from ltlpsi.briefing import briefing
from ltlpsi.terminal import Line, show
from ltlpsi_model.mission_file import load_mission
from ltlpsi_model.plan import Behavior, Plan, Step

FILM = Behavior((Step(start=("roomB",)), Step(on=("camera",))))
PLAN = Plan(team={"pink": ("1",)}, behaviors={"pink": FILM}, cost=12.5, verdict="correct")


def lines(case, plan, **changes):
    return [line[:2] for line in briefing(replace(load_mission(CASES / f"{case}.yaml"), **changes), plan)]


@pytest.mark.parametrize(
    ("objective", "changes", "words"),
    [
        ("cost", {"optimal": True, "lower_bound": 12.5}, "cost 12.5 (optimal)   safe under any delay"),
        ("cost", {"lower_bound": 10}, "cost 12.5 (lower bound 10)"),
        ("cost", {}, "cost 12.5 (not proved optimal)"),
        ("time", {"duration": 40, "lower_bound": 30}, "cost 12.5, time 40 s (lower bound 30 s)"),
        ("cost", {"verdict": None}, "not verified"),
        ("cost", {"verdict": "unknown"}, "not verified"),
    ],
)
def test_the_first_line_claims_only_what_was_proved(objective, changes, words):
    assert words in lines("true-at-the-start", replace(PLAN, **changes), objective=objective)[0][1]


def test_a_tight_plan_says_where_and_for_which_part():
    behaviors = {
        "blue": Behavior((Step(start=("dock",)),)),
        "orange": Behavior((Step(on=("beep",), upon={"blue": 1}),)),
    }
    plan = replace(PLAN, team={"blue": ("1",), "orange": ("2",)}, behaviors=behaviors)
    found = lines("beep-exactly-when", plan)
    assert "tight: exact up to latency" in found[0][1]
    assert found[-1] == (
        "Tight",
        "orange must turn beep on in the instant in which blue ends 'go to dock', for G(dock_c^1 <-> beep^2)",
    )


def test_a_barrier_names_all_who_meet_at_it():
    lift = Behavior((Step(start=("pickup",), together="a"),))
    plan = replace(PLAN, team={"green": ("1",), "orange": ("1",)}, behaviors={"green": lift, "orange": lift})
    words = "green and orange must pickup in the same instant, for F (pickup & storage_c)^1"
    assert lines("lift-together", plan)[-1] == ("Tight", words)


def test_a_wait_across_rounds_says_so():
    behaviors = {
        "green": Behavior(cycle=(Step(start=("hall",), after={"pink": 0}), Step(start=("roomD",)))),
        "pink": Behavior(cycle=(Step(start=("hall",), after={"green": 2}), Step(start=("roomB",)))),
    }
    plan = replace(PLAN, team={"green": ("1",), "pink": ("2",)}, behaviors=behaviors)
    words = "for ever: wait for pink (in roomB, a round earlier), go to hall, go to roomD"
    assert lines("patrol-one-lane-hall", plan)[1] == ("green", words)


def test_a_thousand_robots_fit_one_screen():
    team = {f"r{i}": (str(i),) for i in range(1000)}
    long = Behavior((Step(start=("hall",), together="a", after=dict.fromkeys(team, 1)), *FILM.prefix * 100))
    found = lines(
        "lift-together", replace(PLAN, team=team, behaviors=dict.fromkeys(team, long), notes=("a",) * 99)
    )
    assert found[0][1].startswith("1,000 robots hold 1,000 bindings")
    assert len(found) <= 24 and all(len(text) < 600 for _, text in found)


def test_a_name_is_never_taken_for_markup_or_a_terminal_command(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr("sys.stdout", terminal := Terminal())
    show([Line("[red]a", "[/b] :smile: \x1b[2J")])
    assert all(words in terminal.getvalue() for words in ("[red]a", "[/b] :smile: ?[2J"))
