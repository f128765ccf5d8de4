# `robot` has a step upon the end of our `step`; if it `repeats`, in every round of our cycle.
string robot
int64 step
bool repeats
