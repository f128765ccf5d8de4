"""`ltlpsi start`."""

from functools import partial

from ltlpsi.commands import _operator

HELP = "let the robots of the planner node's mission set off"
add_arguments = _operator.add_arguments
run = partial(_operator.control, "start")
