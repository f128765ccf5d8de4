"""`ltlpsi pause`."""

from functools import partial

from ltlpsi.commands import _operator

HELP = "stop the bases, and leave the switches as they are"
add_arguments = _operator.add_arguments
run = partial(_operator.control, "pause")
