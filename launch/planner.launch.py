"""The base station: the planner node, which waits for 'ltlpsi start', and the node that feeds RViz."""

from ltlpsi.launching import actions, argument, config, description, plan_arguments
from ltlpsi.nodes import base_station_nodes
from ltlpsi_executor.lab.lab_file import load_lab

ARGUMENTS = [
    argument("lab", config("lab.yaml"), "The lab file."),
    argument("mission", "", "The mission file, if not the one that the lab file names."),
    *plan_arguments(),
    argument("journal", "", "A file from which a restarted planner node picks its mission up."),
    argument("use_sim_time", False, "Take the time from /clock."),
    argument("rviz", False, "Open RViz."),
]


def make(given):
    sim_time = given.flag("use_sim_time")
    nodes = base_station_nodes(
        given.path("mission") or load_lab(given.path("lab")).mission_path(),
        plan=given.path("plan"),
        laps=given.integer("laps"),
        journal=given.path("journal"),
        use_sim_time=sim_time,
    )
    return actions(nodes, rviz=given.flag("rviz"), sim_time=sim_time)


def generate_launch_description():
    return description(ARGUMENTS, make)
