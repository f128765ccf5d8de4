# All that decides a robot's label.
string region
# Timed actions under way, and the region that a move leads to.
string[] running
# Timed actions whose _c is true.
string[] done
string[] on
# One for each capability that has states.
string[] states
