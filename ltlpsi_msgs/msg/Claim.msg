# The floor that a robot is about to drive over. Robots with a later (ticket, depth, robot) keep off its route.
string robot
float64 stamp
string[] regions
float64 ticket
int64 depth
# It will not give way.
bool fixed
# The region that it means to enter from the last of `regions`, or empty.
string exit
Point[] route
