import math
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
import shapely.affinity
import yaml
from support.sights import MARKUP_REGION, MARKUP_ROBOT, ROOT, TASK1, bent_mission, task1

from ltlpsi.cli import main
from ltlpsi_sim.gazebo.plugins import bridge_config
from ltlpsi_sim.gazebo.world import world_sdf

FLAVOURS = ["gz", "classic"]


def world(mission, flavour="gz"):
    return ElementTree.fromstring(world_sdf(mission, flavour=flavour)).find("world")


def numbers(element, path):
    return [float(word) for word in element.findtext(path).split()]


def walls(mission):
    boxes = []
    for collision in world(mission).find("model").iterfind("link/collision/geometry/box/../.."):
        (x, y, *_, yaw), (length, thickness, _) = numbers(collision, "pose"), numbers(collision, ".//size")
        box = shapely.box(x - length / 2, y - thickness / 2, x + length / 2, y + thickness / 2)
        boxes.append(shapely.affinity.rotate(box, yaw, use_radians=True))
    return shapely.union_all(boxes)


@pytest.mark.skipif(not shutil.which("ign"), reason="needs the packages libsdformat-dev and ignition-tools")
@pytest.mark.parametrize("flavour", FLAVOURS)
@pytest.mark.parametrize(
    "mission", [task1(), bent_mission(MARKUP_ROBOT, MARKUP_REGION)[0]], ids=["task1", "markup"]
)
def test_gazebos_own_parser_accepts_the_world(tmp_path, mission, flavour):
    (tmp_path / "world.sdf").write_text(world_sdf(mission, flavour=flavour))
    done = subprocess.run(["ign", "sdf", "-k", tmp_path / "world.sdf"], capture_output=True, text=True)
    # It exits with 0 after some errors.
    complaints = [line for line in done.stderr.splitlines() if "backtrace" not in line]
    assert (done.returncode, done.stdout.strip(), complaints) == (0, "Valid.", [])


def test_walls_stand_on_every_border_but_for_the_doors():
    mission = task1()
    solid = walls(mission)
    for region in mission.map.regions.values():
        border = shapely.LinearRing(region.polygon)
        for n in range(round(border.length * 10)):
            point = border.interpolate(n / 10 + 0.05)
            in_a_door = any(
                math.dist(point.coords[0], door.at) < door.width / 2 for door in mission.map.doors
            )
            assert solid.contains(point) != in_a_door, point


def test_each_region_has_its_own_outline_and_tint():
    mission, _ = bent_mission()
    floors = world(mission).findall("model/link/visual/geometry/polyline/../..")
    outlines = [{tuple(numbers(p, ".")) for p in floor.iter("point")} for floor in floors]
    assert outlines == [set(region.polygon) for region in mission.map.regions.values()]
    assert len({floor.findtext("material/diffuse") for floor in floors}) == 3


def test_a_robot_has_its_size_and_pose_and_nothing_of_it_sticks_out():
    _, big, small, _ = world(bent_mission()[0]).findall("model")
    assert numbers(big, "pose") == [0.5, 4, 0, 0, 0, 1]
    for model, radius in ((big, 0.3), (small, 0.12)):
        reaches = []
        for link in model.iter("link"):
            origin = numbers(link, "pose") if link.find("pose") is not None else [0, 0]
            for collision in link.iter("collision"):
                x, y, *_ = numbers(collision, "pose")
                reaches.append(math.hypot(x + origin[0], y + origin[1]) + numbers(collision, ".//radius")[0])
        assert max(reaches) == pytest.approx(radius)


@pytest.mark.parametrize("flavour", FLAVOURS)
def test_the_drive_is_told_the_wheels_that_the_model_has(flavour):
    model = world(bent_mission()[0], flavour).find("model[@name='small']")
    drive = model.find("plugin")
    left, right = (
        model.find(f"""link[@name='{model.findtext(f"joint[@name='{drive.findtext(side)}']/child")}']""")
        for side in ("left_joint", "right_joint")
    )
    assert numbers(left, "pose")[1] - numbers(right, "pose")[1] == numbers(drive, "wheel_separation")[0]
    told = numbers(drive, "wheel_radius")[0] if flavour == "gz" else numbers(drive, "wheel_diameter")[0] / 2
    assert told == numbers(left, "collision//radius")[0] == numbers(left, "pose")[2]


@pytest.mark.parametrize("flavour", FLAVOURS)
def test_a_robot_without_motion_is_static_and_has_no_drive(flavour):
    mast = world(bent_mission()[0], flavour).find("model[@name='mast']")
    assert (mast.findtext("static"), mast.find("plugin"), mast.find("joint")) == ("true", None, None)


def test_the_bridge_carries_the_clock_and_just_the_topics_of_the_world():
    mission, _ = bent_mission()
    plugins = world(mission).findall("model/plugin")
    expected = {("/clock", "gz.msgs.Clock", "GZ_TO_ROS")}
    expected |= {(t.text, "gz.msgs.Twist", "ROS_TO_GZ") for p in plugins for t in p.iter("topic")}
    expected |= {(t.text, "gz.msgs.Odometry", "GZ_TO_ROS") for p in plugins for t in p.iter("odom_topic")}
    entries = yaml.safe_load(bridge_config(mission))
    assert {(e["gz_topic_name"], e["gz_type_name"], e["direction"]) for e in entries} == expected
    assert len(entries) == 5


def test_the_systems_have_the_names_that_gz_sim_gives_them():
    plugins = {(p.get("filename"), p.get("name")) for p in world(task1()).iter("plugin")}
    assert plugins == {
        ("gz-sim-physics-system", "gz::sim::systems::Physics"),
        ("gz-sim-user-commands-system", "gz::sim::systems::UserCommands"),
        ("gz-sim-scene-broadcaster-system", "gz::sim::systems::SceneBroadcaster"),
        ("gz-sim-diff-drive-system", "gz::sim::systems::DiffDrive"),
        ("gz-sim-odometry-publisher-system", "gz::sim::systems::OdometryPublisher"),
    }


@pytest.mark.parametrize("flavour", FLAVOURS)
def test_names_add_no_element_and_the_world_names_no_other_file(flavour):
    plain, markup = (
        world(m, flavour) for m, _ in (bent_mission(), bent_mission(MARKUP_ROBOT, MARKUP_REGION))
    )
    tags = [element.tag for element in markup.iter()]
    assert tags == [element.tag for element in plain.iter()]
    assert not {"uri", "include"} & set(tags)


@pytest.mark.parametrize(("flavour", "files"), [("gz", ["w.sdf", "w.bridge.yaml"]), ("classic", ["w.sdf"])])
def test_the_command_writes_and_names_its_files(tmp_path, capsys, flavour, files):
    assert main(["world", str(TASK1), "-o", str(tmp_path / "w.sdf"), "--flavour", flavour]) == 0
    assert capsys.readouterr().out.split() == [str(tmp_path / name) for name in files]
    assert sorted(path.name for path in tmp_path.iterdir()) == sorted(files)


def test_a_mission_without_geometry_is_refused_and_nothing_is_written(tmp_path, capsys):
    mission = ROOT / "test/missions/cases/no-way-back.yaml"
    assert main(["world", str(mission), "-o", str(tmp_path / "w.sdf")]) == 2
    assert "polygon" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
