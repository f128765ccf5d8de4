"""How much room a robot keeps, in metres between its rim and the other thing."""

# From walls: routes keep the first of these that leaves every way open, and the brakes keep half of that.
WALL_MARGINS = (0.08, 0.04, 0.02)
# Routes keep this much more where it costs little.
COMFORT = 0.15

# From robots: the brakes keep ROBOT_BRAKE and routes ROBOT_ROUTE. A robot gives way when it is within
# ROBOT_ASKED of a claimed route, and goes on to ROBOT_REST so that noise does not ask again.
ROBOT_BRAKE = 0.05
ROBOT_ASKED = 0.085
ROBOT_ROUTE = 0.11
ROBOT_REST = 0.2
# A robot waits this far short of one that is on its route, to leave it room to get off.
STANDOFF = 0.45

# From the reference point to a border: it keeps BORDER from one that it may not cross. A crossing counts at
# CROSSED beyond, and within SILL of the border a robot only goes on.
BORDER = 0.1
CROSSED = 0.04
SILL = 0.15
