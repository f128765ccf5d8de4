"""The straight lanes through a door."""

from __future__ import annotations

from dataclasses import dataclass

from ltlpsi_executor.navigation.clearances import COMFORT, SILL, WALL_MARGINS
from ltlpsi_executor.navigation.obstacles import Obstacle, is_clear
from ltlpsi_executor.navigation.roadmap import wall_margin
from ltlpsi_model.floor import Floor, Opening
from ltlpsi_model.map import Door, Point
from ltlpsi_model.plane import Segment

LANE_SPACING = 0.2
MOST_LANES = 11


@dataclass(frozen=True)
class Passage:
    """Each lane runs square to the border, from a gate in one region to a landing in the other.

    The middle one comes first. There is none if the robot cannot drive through. `margin` is what they keep
    from the walls.
    """

    near: Opening
    far: Opening
    lanes: tuple[Segment, ...]
    margin: float

    def on_sill(self, point: Point) -> bool:
        """Whether the point is so near the border that turning back could cross it twice."""
        within = abs(self.near.aside(point)) < self.near.width / 2
        return within and self.near.depth(point) < SILL and self.far.depth(point) < SILL


def passage(floor: Floor, door: Door, region: str, to: str, radius: float) -> Passage:
    near, far = floor.opening(door, region), floor.opening(door, to)
    walls = [Obstacle(wall, radius) for name in (region, to) for wall in floor.walls_of(name)]
    margins = {name: wall_margin(floor, name, radius) for name in (region, to)}

    def end(name: str, opening: Opening, aside: float) -> Point | None:
        least = max(radius, SILL) + margins[name]
        points = (opening.point(least + extra, aside) for extra in (COMFORT, COMFORT / 2, 0.0))
        return next((p for p in points if floor.depth(name, p) >= radius + margins[name] - 1e-6), None)

    spacing = max(LANE_SPACING, near.width / MOST_LANES)
    for margin in WALL_MARGINS:
        play = near.width / 2 - radius - margin
        asides = sorted((index * spacing for index in range(-MOST_LANES, MOST_LANES + 1)), key=abs)
        lanes = []
        for aside in asides:
            if abs(aside) <= play + 1e-6:
                gate, landing = end(region, near, aside), end(to, far, -aside)
                if gate and landing and is_clear((gate, landing), walls, margin - 1e-3):
                    lanes.append((gate, landing))
        if lanes:
            break
    return Passage(near, far, tuple(lanes), min(margin, *margins.values()))
