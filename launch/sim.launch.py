"""A mission on one machine: simulated robots, the planner node and an executor for each robot."""

from ltlpsi.launching import description, simulation, simulation_arguments


def generate_launch_description():
    return description(simulation_arguments(), simulation)
