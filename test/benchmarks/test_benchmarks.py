"""The benchmark's missions, bounds and judgement. Nothing here is timed."""

import itertools
import re

import networkx as nx
import pytest
from support.brute_force import solve

from benchmarks.families import patrols, task1, tour, watched_jobs
from benchmarks.measure import Measurement, measure
from benchmarks.plots import PLOTS, draw
from benchmarks.table import ROWS, markdown, misses
from ltlpsi_model.mission_file import mission_from_data

ROW = {row.name: row for row in ROWS}
GOOD = Measurement(1.0, 80, "planned", "correct", cost=110, bound=100)


@pytest.mark.parametrize(
    ("case", "robots", "bindings"),
    [
        (task1(7, 5), 7, 5),
        (watched_jobs(10, 12, 8), 12, 8),
        (tour(30), 1, 1),
        (patrols(20), 20, 20),
        (patrols(3, every_pair=True), 3, 3),
    ],
)
def test_a_family_gives_a_valid_mission_of_the_size_asked_for(case, robots, bindings):
    mission = mission_from_data(case.data)
    assert (len(mission.robots), len(mission.bindings)) == (robots, bindings)


@pytest.mark.parametrize(("chained", "waits"), [(False, 5), (True, 9)])
def test_every_other_job_waits_or_all_but_the_first(chained, waits):
    assert watched_jobs(10, 30, 20, chained=chained).data["task"].count(" U ") == waits


@pytest.mark.parametrize("own_cell", [False, True])
def test_the_bound_on_watched_jobs_is_the_cheapest_of_all_matchings(own_cell):
    case = watched_jobs(5, 6, 4, seed=3, own_cell=own_cell)
    task, robots = case.data["task"], case.data["robots"].values()
    distance = dict(nx.shortest_path_length(nx.Graph(door["between"] for door in case.data["map"]["doors"])))
    jobs = [("arm", [site], 1) for site in re.findall(r"(\w+)_c & lift_c", task)]
    jobs += [("camera", cells, 0) for cells in re.findall(r"(\w+)_c & film\S+ & F (\w+)_c", task)]

    def price(robot, needs, cells, action):
        walks = ((robot["start"], *order) for order in itertools.permutations(cells))
        shortest = min(sum(distance[a][b] for a, b in itertools.pairwise(walk)) for walk in walks)
        return shortest + action if needs in robot["capabilities"] else 1000

    assert case.bound == min(
        sum(price(robot, *job) for robot, job in zip(team, jobs, strict=True))
        for team in itertools.permutations(robots, 4)
    )


def test_the_optimum_of_a_tour_is_the_oracles():
    case = tour(5, side=4, seed=1)
    assert case.bound == solve(mission_from_data(case.data)).cost


@pytest.mark.parametrize(
    ("change", "missed"),
    [
        ({}, []),
        ({"seconds": 10.1}, ["time"]),
        ({"cost": 116}, ["cost"]),
        ({"megabytes": 3000}, ["memory"]),
        ({"verdict": "unknown"}, ["not verified"]),
        ({"status": "unknown", "cost": None}, ["unknown"]),
    ],
)
def test_one_bad_seed_misses_the_target(change, missed):
    assert list(misses(ROW["jobs-40"], {"jobs-40": [GOOD, GOOD._replace(**change), GOOD]})) == missed


@pytest.mark.parametrize(("seconds", "ending"), [(99, "| no: ratio |"), (101, "| yes |")])
def test_the_papers_method_is_held_against_ours_in_the_same_run(seconds, ending):
    results = {"bindings-16": [GOOD], "bindings-16-paper": [GOOD._replace(seconds=seconds)]}
    assert markdown([ROW[name] for name in results], results).endswith(ending)


def test_a_measurement_reads_the_plan_of_a_real_process_and_can_be_drawn(tmp_path):
    case = tour(3, side=3)
    run = measure(case, tmp_path / "tour.yaml")
    assert (run.status, run.verdict, run.cost, run.optimal) == ("planned", "correct", case.bound, True)
    draw(PLOTS[0], {"ours": {4: [run, GOOD], 10: [run._replace(status="unknown")]}}, tmp_path / "plot.png")
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
