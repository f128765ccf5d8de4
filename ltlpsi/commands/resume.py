"""`ltlpsi resume`."""

from functools import partial

from ltlpsi.commands import _operator

HELP = "go on after a pause"
add_arguments = _operator.add_arguments
run = partial(_operator.control, "resume")
