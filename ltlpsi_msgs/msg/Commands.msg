# What an executor is about to ask of its robot, in one instant. A simulator learns from it where a move leads.
string robot
# Where the robot is.
string region
string[] start
string[] on
string[] off
# A move that it has given up, or empty.
string dropped
