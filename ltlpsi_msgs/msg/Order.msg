# What a robot shall do with its plan. Of two orders in one mission the higher serial counts.
PlanId plan
string robot
int64 serial
# wait, run, pause, hold, halt or end.
string mode
# How many of its changes the robot may forget.
int64 stored
Ruling[] rulings
