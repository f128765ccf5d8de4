"""Large missions are solved, and solved well. How fast is for the benchmarks to say."""

import pytest

from benchmarks.families import patrols, task1, tour, watched_jobs
from ltlpsi_model.mission_file import mission_from_data
from ltlpsi_model.plan_file import plan_text
from ltlpsi_planner.planner import plan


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
