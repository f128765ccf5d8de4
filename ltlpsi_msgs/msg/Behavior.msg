# A robot's role in a new plan. Outside the team it is empty.
PlanId plan
string robot
# The plan starts from the state that the robot reported with these two values. It refuses any other.
float64 born
int64 changes
Role role
string[] bindings
# Indices into the map's doors.
int64[] closed
