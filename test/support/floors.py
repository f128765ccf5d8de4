"""Maps and robots for the driving tests."""

import math
from pathlib import Path

from ltlpsi_model.map import Door, Map, Region
from ltlpsi_model.mission_file import load_mission
from ltlpsi_model.robots import Robot, RobotState

WAREHOUSE = Path(__file__).parents[2] / "config" / "warehouse"


def box(x0, y0, x1, y1):
    return (x0, y0), (x1, y0), (x1, y1), (x0, y1)


def floor_plan(regions, doors, turned=0.0):
    """`doors` holds (region, region, at) or (region, region, at, width). All is `turned` about the origin."""

    def turn(point):
        x, y = point
        return x * math.cos(turned) - y * math.sin(turned), x * math.sin(turned) + y * math.cos(turned)

    return Map(
        {name: Region(name, tuple(map(turn, polygon))) for name, polygon in regions.items()},
        tuple(Door((a, b), at=turn(at), width=width[0] if width else 1.2) for a, b, at, *width in doors),
    )


def robot(name, start, pose=None, **fields):
    return Robot(name, RobotState(start), pose=pose, **fields)


def warehouse():
    return load_mission(WAREHOUSE / "task1.yaml").map


def two_rooms(width=1.2):
    return floor_plan({"west": box(0, 0, 4, 3), "east": box(4, 0, 8, 3)}, [("west", "east", (4, 1.5), width)])


def corridor(width=1.2):
    low, high = 2 - width / 2, 2 + width / 2
    regions = {"west": box(0, 0, 4, 4), "lane": box(4, low, 10, high), "east": box(10, 0, 14, 4)}
    return floor_plan(regions, [("west", "lane", (4, 2)), ("lane", "east", (10, 2))])


def comb(width=1.2, turned=0.0):
    """Three rooms along one corridor."""
    regions = {f"room{i}": box(4 * i, 0, 4 * i + 4, 3) for i in range(3)}
    doors = [("lane", f"room{i}", (4 * i + 2, 3)) for i in range(3)]
    return floor_plan({**regions, "lane": box(0, 3, 12, 3 + width)}, doors, turned)


def horseshoe(arm=2.0, turned=0.0):
    """A U whose ends lead into the room that it embraces, and an L that wraps around both."""
    u = (0, 0), (8, 0), (8, 6), (8 - arm, 6), (8 - arm, arm), (arm, arm), (arm, 6), (0, 6)
    ell = (8, 0), (10.5, 0), (10.5, 8.5), (0, 8.5), (0, 6), (8, 6)
    regions = {"u": u, "court": box(arm, arm, 8 - arm, 6), "ell": ell}
    doors = [("u", "court", (arm, 5)), ("u", "ell", (8, 5)), ("court", "ell", (4.5, 6))]
    return floor_plan(regions, doors, turned)


def grid(columns, rows, width=4.0, height=3.0, door=1.2, turned=0.0):
    cells = [(i, j) for i in range(columns) for j in range(rows)]
    regions = {f"r{i}_{j}": box(i * width, j * height, (i + 1) * width, (j + 1) * height) for i, j in cells}
    doors = [(f"r{i - 1}_{j}", f"r{i}_{j}", (i * width, (j + 0.5) * height), door) for i, j in cells if i]
    doors += [(f"r{i}_{j - 1}", f"r{i}_{j}", ((i + 0.5) * width, j * height), door) for i, j in cells if j]
    return floor_plan(regions, doors, turned)
