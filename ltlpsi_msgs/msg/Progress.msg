# What a robot tells its peers. It only grows, so any copy may be lost or repeated.
uint8 WAITING=0
uint8 READY=1
uint8 STARTING=2
uint8 RUNNING=3
uint8 ENDED=4

PlanId plan
string robot
int64 finished
# Of the step after those.
uint8 phase
# For each robot that it follows, up to which step's end it has done what it had to.
Count[] reacted
# Seconds of ROS time, as all times in this package.
float64 stamp
