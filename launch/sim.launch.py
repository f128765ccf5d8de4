"""A mission on one machine: simulated robots, the planner node and an executor for each robot."""

from ltlpsi.launching import actions, argument, config, description
from ltlpsi.nodes import simulation_nodes, view_node
from ltlpsi_model.mission_file import load_mission

ARGUMENTS = [
    argument("mission", config("warehouse/task1.yaml"), "The mission file."),
    argument("plan", "", "A plan file to verify and run. Without one the planner node plans."),
    argument("speed", "1", "How many times faster than the wall clock simulated time runs."),
    argument("laps", "0", "Rounds of a cyclic plan. 0 is for ever."),
    argument("trace", "", "Where to write the ground-truth trace."),
    argument("autostart", True, "Set off without waiting for 'ltlpsi start'."),
    argument("rviz", False, "Open RViz."),
]


def make(given):
    path = given.path("mission")
    nodes = simulation_nodes(
        path,
        load_mission(path).robots,
        speed=given.number("speed"),
        planner={
            "plan": given.path("plan"),
            "laps": given.integer("laps"),
            "autostart": given.flag("autostart"),
        },
        simulator={"trace": given.path("trace")},
    )
    return actions([*nodes, view_node(use_sim_time=True)], rviz=given.flag("rviz"), sim_time=True)


def generate_launch_description():
    return description(ARGUMENTS, make)
