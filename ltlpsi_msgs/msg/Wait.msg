# For `robot` to reach `mark`: five times its finished steps, plus its phase. 0 stands for a follower's reaction.
string robot
int64 mark
