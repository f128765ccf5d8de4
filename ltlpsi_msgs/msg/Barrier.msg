# The other members of a step's barrier, each with the number of its own step.
Count[] members
