# A number of steps of a robot.
string robot
int64 count
