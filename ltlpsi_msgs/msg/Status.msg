# How the planner node sees its mission.
PlanId plan
# idle, gathering, planning, loading, ready, running, paused, stopping or over.
string stage
# Once it is over: completed, violated, infeasible, unknown, deadlock, aborted or failed.
string outcome
string reason
# It is over, and every robot that answers has stopped.
bool quiet
# The task's parts, and for each: pending, holding, met or violated.
string[] parts
string[] part_states
# The robots, and in words what each does or waits for.
string[] robots
string[] activities
string[] troubles
# The worst skew of a tight step so far, in seconds.
float64 skew
