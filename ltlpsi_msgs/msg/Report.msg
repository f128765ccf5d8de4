# What a robot tells the planner, and anyone who watches.
PlanId plan
string robot
# When its executor first started without a journal, and how often it has restarted since.
float64 born
int64 boots
# Counts the reports of this boot.
int64 serial
float64 stamp
RobotState state
string mode
# The serial of the order in force.
int64 obeyed
int64 finished
# See Progress.
uint8 phase
# A command is under way.
bool busy
# It goes on once its waits are over, even when told to hold.
bool bound
Wait[] waits
float64 waiting_since
Fault[] faults
# It has had so many changes of state. `history` holds those from number `first` that the planner has not stored.
int64 changes
int64 first
Change[] history
