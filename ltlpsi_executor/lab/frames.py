"""From a tracked body's pose to the robot's place on the map."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ltlpsi_model.plane import Pose

try:
    from tf_transformations import euler_matrix, quaternion_matrix

    def _turn(roll: float, pitch: float, yaw: float) -> Any:
        return euler_matrix(roll, pitch, yaw)[:3, :3]

    def _attitude(x: float, y: float, z: float, w: float) -> Any:
        return quaternion_matrix((x, y, z, w))[:3, :3]

except ImportError:
    from transforms3d.euler import euler2mat
    from transforms3d.quaternions import quat2mat

    def _turn(roll: float, pitch: float, yaw: float) -> Any:
        return euler2mat(roll, pitch, yaw)

    def _attitude(x: float, y: float, z: float, w: float) -> Any:
        return quat2mat((w, x, y, z))


NOWHERE = (0.0, 0.0, 0.0)


class Frame:
    """`origin` and `offset` are as in the lab file. The reference point lies `ahead` of the axle."""

    def __init__(
        self,
        up: str = "z",
        origin: Sequence[float] = NOWHERE,
        offset: Sequence[float] = NOWHERE,
        ahead: float = 0.0,
    ) -> None:
        # Y-up turns the axes of the room and those of each body alike.
        upright = _placement((0, 0, 0, math.pi / 2 if up == "y" else 0, 0, 0))
        self._before = _placement(origin) @ upright
        self._after = upright.T @ _placement(offset) @ _placement((ahead, 0, 0))

    def place(self, position: Sequence[float], quaternion: Sequence[float]) -> Pose:
        """The quaternion is x, y, z, w. What is no pose gives NaN."""
        if not all(abs(value) < 1e9 for value in position) or not 0.5 < math.hypot(*quaternion) < 2:
            return math.nan, math.nan, math.nan
        matrix = self._on_map(position, quaternion)
        return float(matrix[0, 3]), float(matrix[1, 3]), math.atan2(matrix[1, 0], matrix[0, 0])

    def tilt(self, position: Sequence[float], quaternion: Sequence[float]) -> float:
        """How far the robot leans, in radians. On a floor that is next to nothing."""
        return math.acos(max(-1.0, min(1.0, self._on_map(position, quaternion)[2, 2])))

    def _on_map(self, position: Sequence[float], quaternion: Sequence[float]) -> Any:
        return self._before @ _matrix(position, _attitude(*quaternion)) @ self._after


def _placement(values: Sequence[float]) -> Any:
    if len(values) == 3:
        values = (values[0], values[1], 0, 0, 0, values[2])
    return _matrix(values[:3], _turn(*values[3:]))


def _matrix(position: Sequence[float], rotation: Any) -> Any:
    matrix = np.identity(4)
    matrix[:3, :3], matrix[:3, 3] = rotation, position
    return matrix
