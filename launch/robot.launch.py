"""One robot's executor, in the robot's namespace, with the drivers that the lab file gives it."""

from ltlpsi.launching import actions, argument, config, description
from ltlpsi.nodes import executor_node
from ltlpsi_executor.lab.lab_file import load_lab

ARGUMENTS = [
    argument("robot", None, "The robot's name in the mission and in the lab file."),
    argument("lab", config("lab.yaml"), "The lab file."),
    argument("mission", "", "The mission file, if not the one that the lab file names."),
    argument(
        "journal", "", "A file from which a restarted executor goes on, without waiting for the operator."
    ),
    argument("use_sim_time", False, "Take the time from /clock."),
    argument("rviz", False, "Open RViz."),
]


def make(given):
    lab, sim_time = given.path("lab"), given.flag("use_sim_time")
    node = executor_node(
        given.path("mission") or load_lab(lab).mission_path(),
        given.text("robot"),
        lab=lab,
        journal=given.path("journal"),
        use_sim_time=sim_time,
    )
    return actions([node], rviz=given.flag("rviz"), sim_time=sim_time)


def generate_launch_description():
    return description(ARGUMENTS, make)
