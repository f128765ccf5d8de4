"""`ltlpsi abort`."""

from functools import partial

from ltlpsi.commands import _operator

HELP = "end the planner node's mission"
add_arguments = _operator.add_arguments
run = partial(_operator.control, "abort")
