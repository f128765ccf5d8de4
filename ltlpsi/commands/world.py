"""`ltlpsi world`: a Gazebo world from a mission."""

from __future__ import annotations

import argparse

from ltlpsi.arguments import add_mission, read_mission
from ltlpsi.cli import YES
from ltlpsi_model.errors import InputError

HELP = "write a Gazebo world for a mission with geometry"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_mission(parser)
    parser.add_argument("-o", "--output", metavar="F.sdf", required=True, help="the world to write")
    parser.add_argument(
        "--flavour",
        "--flavor",
        choices=("gz", "classic"),
        default="gz",
        help="gz (default): for gz-sim, with F.bridge.yaml for ros_gz_bridge; classic: for gazebo_ros",
    )


def run(args: argparse.Namespace) -> int:
    from ltlpsi_sim.gazebo.world import save_world

    mission = read_mission(args)
    if not mission.map.has_geometry:
        raise InputError(
            f"{args.mission}: a world needs geometry. Give each region a 'polygon' and each door an 'at'."
        )
    for path in save_world(mission, args.output, flavour=args.flavour, inputs=[args.mission]):
        print(path)
    return YES
