"""The lab file, its schema, and the wiring that it gives."""

import copy
import inspect
import json
import math
import random
from dataclasses import replace

import jsonschema
import pytest
import yaml
from support.user_files import ROOT, WAREHOUSE, edited, refusal, written

from ltlpsi_executor.lab.catalogue import ACTIONS, BASES, POSES
from ltlpsi_executor.lab.fit import misfits
from ltlpsi_executor.lab.lab import Choice, Completion
from ltlpsi_executor.lab.lab_file import load_lab
from ltlpsi_executor.lab.platforms import PLATFORMS
from ltlpsi_executor.lab.schema import lab_schema
from ltlpsi_executor.settings import Policy
from ltlpsi_executor.wiring import lab_wiring
from ltlpsi_model.errors import InputError
from ltlpsi_model.floor import Floor
from ltlpsi_model.mission_file import load_mission

LAB = ROOT / "config" / "lab.yaml"
TEXT = LAB.read_text()
TASK1, TASK2 = (load_mission(WAREHOUSE / f"task{number}.yaml") for number in (1, 2))
SCHEMA = json.loads((ROOT / "schemas" / "lab.schema.json").read_text())
VALIDATOR = jsonschema.Draft202012Validator(SCHEMA)


def changed(folder, *changes):
    return written(folder, edited(*changes, text=TEXT), "lab.yaml")


def test_the_shipped_file_wires_the_paper_s_four_robots():
    warnings = []
    lab = load_lab(LAB, TASK1, warn=warnings.append)
    assert not warnings and lab.mission == str(WAREHOUSE / "task1.yaml")
    assert {name: robot.base.driver for name, robot in lab.robots.items()} == {
        "green": "stretch",
        "pink": "stretch",
        "blue": "stretch",
        "orange": "boxer",
    }
    braking = {name: lab_wiring(lab, TASK1, name).limits.acceleration for name in ("green", "pink", "blue")}
    assert braking == {"green": 0.2, "pink": 0.2, "blue": 0.12}
    assert lab.robots["orange"].completions == {"push": Completion("cart", (6, 3), 1.2, leaves=True)}


def test_a_robot_is_wired_to_see_all_others_in_their_true_sizes():
    wiring = lab_wiring(load_lab(LAB, TASK2), TASK2, "green")
    assert set(wiring.poses) == {"green", "pink", "orange", "blue", "cart"}
    assert wiring.awaited == {"pink", "orange"}
    assert wiring.bodies["blue"].radius == 0.3 and wiring.poses["orange"].choice.options["ahead"] == 0.15


def test_the_boxer_s_disc_holds_its_footprint_and_fits_the_warehouse():
    limits = PLATFORMS["boxer"].limits
    corners = [(x, y) for x in (0.554, -0.254) for y in (0.303, -0.303)]
    assert all(math.dist(corner, (limits["offset"], 0)) <= limits["radius"] for corner in corners)
    for platform in PLATFORMS.values():
        assert not any(misfit.fatal for misfit in misfits(Floor(TASK1.map), TASK1.robots["orange"], platform))


def test_a_robot_that_is_too_wide_for_a_door_that_plans_may_use_is_refused(tmp_path):
    lab = load_lab(changed(tmp_path, "platform: boxer", "platform: boxer\n    limits: {radius: 0.63}"), TASK1)
    with pytest.raises(InputError, match="cannot drive from roomD to hall.*Give orange 'radius: 0.63'"):
        lab_wiring(lab, TASK1, "orange")


def test_the_larger_radius_and_the_lower_speed_count():
    robot, platform = replace(TASK1.robots["blue"], radius=0.4, speed=1.0), PLATFORMS["stretch_2"]
    assert (platform.radius(robot), platform.base(robot).speed) == (0.4, 0.3)
    (misfit,) = misfits(Floor(TASK1.map), robot, platform)
    assert not misfit.fatal and "'speed: 0.3'" in misfit.words


def test_a_pose_with_its_own_driver_takes_nothing_from_the_mocap(tmp_path):
    lab = load_lab(
        changed(tmp_path, "{body: 3, offset: [0.07, -0.13, 0]}", "{driver: odometry, topic: odom}")
    )
    assert lab.robots["blue"].pose == Choice("odometry", {"topic": "odom"})


def test_policies_are_kept_apart_from_a_driver_s_options(tmp_path):
    lab = load_lab(
        changed(tmp_path, "base: {", "base: {timeout: 90, ", "beep: beep", "beep: {driver: beep, retries: 2}")
    )
    assert lab.robots["orange"].policies["motion"] == Policy(timeout=90)
    assert lab.robots["blue"].policies["beep"] == Policy(retries=2)
    assert lab.robots["blue"].actions["beep"] == Choice("beep")


@pytest.mark.parametrize(
    "encode",
    [
        lambda text: b"\xef\xbb\xbf" + text.replace("\n", "\r\n").encode(),
        lambda text: text.encode("utf-16"),
        lambda text: json.dumps(yaml.safe_load(text)),
        lambda text: text.replace("platform: boxer", "Platform: Boxer").replace("0.07", '"0.07"'),
        lambda text: text.replace("body: 3,", "body: 3.0,"),
    ],
)
def test_the_file_may_be_saved_in_other_ways(tmp_path, encode):
    assert load_lab(written(tmp_path, encode(TEXT), "lab.yaml")).robots == load_lab(LAB).robots


SWITCH = "{driver: service, service: buzz, type: std_srvs/srv/SetBool"
MISTAKES = [
    ("platform: boxer", "platform: bxoer", "bxoer", "Did you mean 'boxer'?"),
    ("  up: y ", "  up: x ", "x", "Known: z and y"),
    ("frame: map", "farme: map", "farme", "Did you mean 'frame'?"),
    ("origin: [6, 4.5, 0]", "origin: [6, 4.5]", "[6, 4.5]", "[x, y, yaw]"),
    ("topic: /rigid_bodies", "topic: /rigid bodies", "/rigid bodies", "a ROS name"),
    (
        "{body: 4,",
        "{body: 1,",
        "{body: 1, offset: [-0.2, 0, 0]}",
        "green has body 1 on /rigid_bodies already",
    ),
    (
        "sequence: stretch_pickup}",
        "sequence: strech_pickup}",
        "strech_pickup",
        "Did you mean 'stretch_pickup'?",
    ),
    ("{lift: 0.5, gripper: 0}", "{lift: 1.5, gripper: 0}", "1.5", "up to 1.1"),
    ("wrist_yaw: 0}\n    - {arm: 0, wrist_yaw: 3.4}", "wrist_yaw: 0}", "0.5", "the arm stays out"),
    ("[0, 1.0, 3.0, -1.0,", "[0, 2.5, 3.0, -1.0,", "2.5", "joint 2 cannot reach 2.5"),
    ("[0, 1.0, 3.0, -1.0, 0, 0.45, 1.57]", "[0, 1, -1, 0, 0, 1]", "[0, 1, -1, 0, 0, 1]", "7 angles"),
    ("object: cart", "object: kart", "kart", "Did you mean 'cart'?"),
    ("leaves: [6, 3], ", "", "until", "either 'leaves' or 'reaches'"),
    ("scan: {driver: camera,", "scan: {driver: camrea,", "camrea", "Did you mean 'camera'?"),
    ("scan: {driver: camera,", "scan: {", "scan", "'driver' is missing"),
    ("scan: {", "scna: {", "scna", "Did you mean 'scan' here?"),
    ("  blue:", "  bleu:", "bleu", "Did you mean 'blue' here?"),
    ("    pose: {body: 3, offset: [0.07, -0.13, 0]}\n", "", "blue", "has no 'pose'"),
    ("beep: beep\n\n", "beep: wait\n\n", "wait", "has beep as a switch"),
    ("beep: beep\n\n", "beep: service\n\n", "service", "'type' is missing"),
    ("beep: beep\n\n", f"beep: {SWITCH}, on: {{}}}}\n\n", f"{SWITCH}, on: {{}}}}", "'off' is missing"),
    ("scan: {driver: camera,", "scan: {timeout: 3, driver: camera,", "timeout", "is for timed actions"),
    ("radius: 0.3", "radius: -1", "-1", "above 0"),
    ("radius: 0.3", "radius: 0.3\n    radius: 0.4", "radius", "twice"),
    ("  cart:\n", "  pink: {pose: {body: 9}}\n  cart:\n", "pink", "is a robot too"),
    ("format: 1", "format: 2", "2", "Upgrade ltlpsi"),
    ("origin: [6, 4.5, 0]", "origin: [6, 4.5, 90]", "90", "If these are degrees, write 1.5708"),
    ("[-0.2, 0, 0]", "[-0,2, 0,15, 0,0]", "15", "an angle in radians"),
    (
        "{namespace: /cpr_platform_api/v1_3/A31_0123456789}",
        "{namespace: /pink}",
        "{namespace: /pink}",
        "pink has the base",
    ),
    (
        "{driver: stretch_arm, sequence: stretch_pickup}",
        "{driver: gen3, namespace: /, sequence: gen3_push}",
        "{driver: gen3, namespace: /, sequence: gen3_pickup}",
        "green has the gen3 at / already",
    ),
    ("beep: beep\n\n", f"beep: {SWITCH}, on: 1, off: {{}}}}\n\n", "1", "like {data: true}"),
    ("{lift: 0.7}\n    - {arm: 0, ", "{}\n    - {arm: 0, ", "{}", "this waypoint is empty"),
]


@pytest.mark.parametrize("old, new, marked, words", MISTAKES, ids=[case[3] for case in MISTAKES])
def test_a_mistake_is_marked_and_says_what_to_do(tmp_path, old, new, marked, words):
    path = changed(tmp_path, old, new)
    mistake = next(m for m in refusal(load_lab, path, TASK1) if words in m.message)
    line = path.read_text().splitlines()[mistake.line - 1]
    assert (mistake.file, line[mistake.column - 1 :][: mistake.width]) == (str(path), marked)


def test_all_mistakes_are_told_at_once_and_each_only_once(tmp_path):
    cases = [MISTAKES[index] for index in (0, 2, 7, 9, 11, 15, 22)]
    mistakes = refusal(load_lab, changed(tmp_path, *(text for case in cases for text in case[:2])), TASK1)
    assert len(mistakes) == len(cases)
    assert all(any(case[3] in mistake.message for mistake in mistakes) for case in cases)


def test_a_mission_is_not_taken_for_a_lab_file():
    assert "this is a mission" in refusal(load_lab, WAREHOUSE / "task1.yaml")[0].message


def test_the_schema_file_is_the_one_that_the_reader_s_tables_give():
    jsonschema.Draft202012Validator.check_schema(SCHEMA)
    assert lab_schema() == SCHEMA, "python -m ltlpsi_executor.lab.schema > schemas/lab.schema.json"
    VALIDATOR.validate(yaml.safe_load(TEXT))
    for old, new, *_ in (MISTAKES[index] for index in (0, 1, 2, 3, 4, 7, 12, 13, 14, 19, 22, 25, 26, 27, 31)):
        assert not VALIDATOR.is_valid(yaml.safe_load(edited(old, new, text=TEXT))), new


def test_each_option_is_an_argument_of_its_driver_and_is_in_the_manual():
    manual = (ROOT / "docs" / "lab-file.md").read_text()
    for name, entry in (POSES | BASES | ACTIONS).items():
        taken = {key for kind in entry.classes for key in inspect.signature(entry.load(kind)).parameters}
        assert entry.options.keys() - {"timeout"} <= taken, name
        assert all(f"`{key}`" in manual for key in (name, *entry.options)), name


def test_no_value_anywhere_gives_a_traceback(tmp_path):
    clean, chance = json.loads(json.dumps(yaml.safe_load(TEXT))), random.Random(0)
    odd = [
        None,
        "",
        "x",
        "{body}",
        0,
        -1,
        1e30,
        True,
        [],
        {},
        [None],
        [[1]],
        [{}],
        {"driver": []},
        {"on": 1},
        "gen3",
    ]

    def places(value):
        keys = value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
        return [place for key in keys for place in [(value, key), *places(value[key])]]

    outcomes = set()
    for _ in range(250):
        data = copy.deepcopy(clean)
        for holder, key in chance.sample(places(data), 2):
            holder[key] = copy.deepcopy(chance.choice(odd))
        try:
            lab = load_lab(written(tmp_path, json.dumps(data), "lab.json"), TASK2)
            lab_wiring(lab, TASK2, "orange", strict=False)
            outcomes.add("read")
        except InputError:
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}
