"""Large missions are solved, and solved well. How fast is for the benchmarks to say."""

import pytest
import yaml
from support.corridor import corridor

from benchmarks.families import WAREHOUSE, patrols, task1, tour, watched_jobs
from ltlpsi_model.mission_file import mission_from_data
from ltlpsi_model.plan_file import plan_text
from ltlpsi_planner.planner import plan
from ltlpsi_planner.search import contest


def planned(case):
    found = plan(mission_from_data(case.data))
    assert (found.status, found.verdict, found.tight) == ("planned", "correct", False), found.reason
    return found


def test_every_robot_that_can_help_joins_and_the_plan_grows_linearly():
    sizes = []
    for count in (60, 240):
        case = task1(count, seed=1)
        robots = case.data["robots"]
        # A robot that starts in the dock is there unwatched at time 0, so it can only film.
        useful = {
            name for name, own in robots.items() if "camera" in own["capabilities"] or own["start"] != "dock"
        }
        found = planned(case)
        assert set(found.team) == useful
        sizes.append(len(plan_text(found)))
    assert sizes[1] < 6 * sizes[0]


def test_a_camera_takes_all_of_sixteen_bindings_but_the_first():
    assert {len(bindings) for bindings in planned(task1(12, 16)).team.values()} == {1, 15}


@pytest.mark.parametrize("chained", [False, True])
def test_watched_jobs_cost_little_more_than_the_matching_bound(chained):
    case = watched_jobs(20, 100, 40, seed=3, chained=chained)
    found = planned(case)
    assert case.bound <= found.lower_bound <= found.cost <= 1.15 * case.bound


def test_a_tour_of_twelve_regions_is_the_shortest():
    case = tour(12, seed=2)
    found = planned(case)
    assert (found.cost, found.optimal) == (case.bound, True)


def test_patrols_share_their_corridors():
    assert planned(patrols(8, seed=1)).cyclic


def test_a_thousand_conjuncts_meet_no_recursion_limit():
    names = [f"r{i}" for i in range(500)]
    data = {
        "task": " & ".join(f"F yard_c^{name} & G !shed_c^{name}" for name in names),
        "bindings": {name: {"robots": [name]} for name in names},
        "map": {"regions": ["hall", "yard", "shed"], "doors": [{"between": ["hall", "yard"]}]},
        "robots": {name: {"start": "hall", "capabilities": ["motion"]} for name in names},
    }
    assert plan(mission_from_data(data)).cost == 500


def test_task_2_takes_all_robots_that_the_better_choice_of_beeper_allows():
    data = task1(24, seed=2).data
    for robot in data["robots"].values():
        robot["start"] = "roomE"
    # Either all of 1 beep or all of 2 do. Bindings 1 and 3 need an arm, and 2 nothing else.
    data["task"] = yaml.safe_load((WAREHOUSE / "task2.yaml").read_text())["task"]
    assert any({"arm", "beep"} <= set(robot["capabilities"]) for robot in data["robots"].values())
    found = plan(mission_from_data(data))
    assert (found.verdict, len(found.team)) == ("correct", 24)


@pytest.fixture
def impatient(monkeypatch):
    """Without a useful bound the search would go on for seconds after it has found these plans."""
    monkeypatch.setattr(contest, "_PATIENCE", 10_000)


def test_a_crowd_with_a_choice_of_goals_sets_off(impatient):
    robots = {f"left{i}": "b" for i in range(6)} | {f"right{i}": "c" for i in range(6)}
    rules = {"1": {"robots": list(robots)[:6], "min": 6}, "2": {"robots": list(robots)[6:], "min": 6}}
    assert plan(corridor("F(e_c^1 | a_c^2)", robots, bindings=rules)).cost == 6 * 2


def test_each_choice_of_goals_goes_to_a_robot_that_is_next_to_one(impatient):
    rooms = [f"r{i}" for i in range(40)]
    task = " & ".join(f"(F r{5 * i + 1}_c^a{i} | F r{5 * i + 2}_c^b{i})" for i in range(8))
    robots = {f"at{i}": [f"r{5 * i}"] for i in reversed(range(8))}
    assert plan(corridor(task, robots, rooms)).cost == 8


def test_a_long_sequence_of_visits_is_walked_in_order():
    rooms = [f"r{i}" for i in range(26)]
    order = [i for pair in zip(range(25, 12, -1), range(13), strict=True) for i in pair]
    task = "".join(f"F(r{i}_c^1 & " for i in order[:-1]) + f"F r{order[-1]}_c^1" + ")" * 25
    found = plan(corridor(task, {"red": ["r25"]}, rooms))
    assert (found.cost, found.optimal) == (sum(range(26)), True)
