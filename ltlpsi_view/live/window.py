"""RViz's configuration, with its camera over a mission's map."""

from __future__ import annotations

import yaml

from ltlpsi_model.mission import Mission
from ltlpsi_view.live.scene import Scene
from ltlpsi_view.live.situation import Situation

_PANELS = 440, 150
"""Pixels of the window's width and height that panels and margins take."""


def fitted_config(config: str, mission: Mission) -> str:
    """`config` is the text of config/ltlpsi.rviz. RViz cannot fit its view to markers by itself."""
    data = yaml.safe_load(config)
    shapes = Scene(mission).shapes(Situation(mission, headline="running"))
    xs, ys = zip(*(point for shape in shapes for point in shape.points), strict=True)
    window = data["Window Geometry"]
    across, down = window["Width"] - _PANELS[0], window["Height"] - _PANELS[1]
    data["Visualization Manager"]["Views"]["Current"].update(
        X=float(min(xs) + max(xs)) / 2,
        Y=float(min(ys) + max(ys)) / 2,
        Scale=float(min(across / (max(xs) - min(xs)), down / (max(ys) - min(ys)))),
    )
    return yaml.safe_dump(data, sort_keys=False)
