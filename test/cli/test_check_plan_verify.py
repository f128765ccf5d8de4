import json

import pytest
from support.user_files import CASES, CLEAN, WAREHOUSE, edited, ltlpsi, written

TASK1 = WAREHOUSE / "task1.yaml"


def test_check_reads_the_task_and_the_rules_back(tmp_path):
    assert ltlpsi("check", written(tmp_path, CLEAN)) == (
        0,
        "Valid   2 robots, 2 regions, 1 door, 2 bindings; objective cost\n"
        "Part 1  F dock_c^1\n"
        "        At some time, every robot of binding 1 is in dock.\n"
        "Part 2  G(dock_c^1 -> (hall_c & camera)^2)\n"
        "        Whenever every robot of binding 1 is in dock, "
        "every robot of binding 2 is in hall and has camera on.\n"
        "Rule    Binding 2 is held by 1 to 2 robots.\n"
        "Rule    No robot holds more than one of the bindings 1 and 2.\n",
        "",
    )


@pytest.mark.parametrize("command", ["check", "plan"])
def test_a_bare_region_name_draws_a_warning_but_is_no_mistake(command, tmp_path):
    answer = ltlpsi(command, written(tmp_path, edited("F dock_c", "F dock")))
    assert answer.status == 0
    assert ":1:10: warning: 'dock' means \"moving towards dock\"" in answer.err


def test_plan_briefs_on_the_cheapest_team_for_the_first_task():
    assert ltlpsi("plan", TASK1, "--objective", "cost") == (
        0,
        "Team    blue {1}   pink {2, 3}        cost 7 (optimal)   safe under any delay\n"
        "pink    go to roomB, turn camera on\n"
        "blue    wait for pink (camera on), go to dock\n",
        "",
    )


def test_json_prints_just_what_is_written_to_the_file(tmp_path):
    answer = ltlpsi("plan", TASK1, "--json", "-o", tmp_path / "plan.json")
    assert answer == (0, (tmp_path / "plan.json").read_text(), "")
    assert json.loads(answer.out)["team"] == {
        "green": ["2", "3"],
        "pink": ["2", "3"],
        "blue": ["1"],
        "orange": ["1"],
    }


def test_the_plan_never_overwrites_its_mission(tmp_path):
    path = written(tmp_path, CLEAN)
    assert ltlpsi("plan", path, "-o", path).status == 2
    assert path.read_text() == CLEAN


def test_an_infeasible_mission_exits_1_with_a_reason_and_nothing_to_verify(tmp_path):
    mission, plan = CASES / "nobody-can.yaml", tmp_path / "plan.json"
    answer = ltlpsi("plan", mission, "-o", plan)
    assert (answer.status, answer.out.split()[0], "scan" in answer.out) == (1, "Infeasible", True)
    assert ltlpsi("verify", mission, plan).status == 2


def test_a_search_without_time_exits_3():
    answer = ltlpsi("plan", WAREHOUSE / "task2.yaml", "--json", "--time-limit", "1e-9")
    assert (answer.status, json.loads(answer.out)["status"]) == (3, "unknown")


def test_the_papers_method_keeps_the_chosen_robot():
    for choice, kept in (([], "blue"), (["--choose", "orange"], "orange")):
        team = json.loads(ltlpsi("plan", TASK1, "--json", "--method", "paper", *choice).out)["team"]
        assert set(team) == {"green", "pink", kept}


def test_a_plan_that_fails_verification_is_marked_and_exits_1():
    answer = ltlpsi("plan", TASK1, "--method", "instantaneous")
    assert (answer.status, "INCORRECT: do not run it" in answer.out) == (1, True)


@pytest.mark.parametrize(
    ("blue", "status", "words"),
    [
        ("{start: dock, after: {pink: 2}}", 0, "Correct"),
        ("{start: dock}", 1, "blue goes to dock"),
        ("{start: attic}", 1, "attic"),
        ("{start: dock, after: {purple: 2}}", 2, "another mission"),
    ],
)
def test_verify_tells_right_from_wrong_from_foreign(blue, status, words, tmp_path):
    plan = f"""
team: {{blue: 1, pink: [2, 3]}}
behaviors: {{pink: {{prefix: [start: roomB, on: camera]}}, blue: {{prefix: [{blue}]}}}}
"""
    answer = ltlpsi("verify", TASK1, written(tmp_path, plan))
    assert (answer.status, words in answer.out + answer.err) == (status, True)


def test_a_plan_for_another_task_of_the_same_robots_is_judged_with_a_warning(tmp_path):
    plan = tmp_path / "plan.json"
    ltlpsi("plan", WAREHOUSE / "task2.yaml", "-o", plan)
    assert ltlpsi("verify", WAREHOUSE / "task2.yaml", plan)[::2] == (0, "")
    answer = ltlpsi("verify", TASK1, plan)
    assert (answer.status, "made for a different task" in answer.err) == (1, True)
